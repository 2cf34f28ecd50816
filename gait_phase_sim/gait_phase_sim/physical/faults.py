"""What can be made to go wrong in a trial, and when."""

import math
import re
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSample
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_sim.physical.rig import Readings

KINDS = (*(f"lost-{segment}" for segment in SEGMENTS), "gap", "delay", "stop", "trip")
GAP_S, DELAY_S = 0.3, 0.05
_TRIP_S, _TRIP_N = 0.08, 150.0


class Fault(NamedTuple):
    kind: str
    time_s: float


def parse_fault(text: str) -> Fault:
    match = re.fullmatch(r"([a-z-]+)@(\d+(?:\.\d*)?)", text.strip())
    if not match or match[1] not in KINDS:
        raise InputError(f"cannot read the fault {text!r}; write KIND@SECONDS, where KIND is one of {', '.join(KINDS)}")
    return Fault(match[1], float(match[2]))


class Faults:
    """The link from the IMUs loses, stalls and delays their samples; the device's own readings come another way."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        self._faults = faults
        self._on_the_way: deque[tuple[float, str, ImuSample]] = deque()

    def _holds(self, kind: str, time_s: float, lasts_s: float = math.inf) -> bool:
        return any(fault.kind == kind and 0 <= time_s - fault.time_s < lasts_s for fault in self._faults)

    def stops(self, time_s: float) -> bool:
        return self._holds("stop", time_s)

    def toe_force_n(self, time_s: float) -> float:
        return _TRIP_N * self._holds("trip", time_s, _TRIP_S)

    def arrivals(self, readings: Readings, sensors: Sequence[str]) -> Iterator[tuple[str, ImuSample]]:
        time_s = readings.time_s
        due_s = time_s + DELAY_S * self._holds("delay", time_s)
        if not self._holds("gap", time_s, GAP_S):
            kept = [name for name in SEGMENTS if name in sensors and not self._holds(f"lost-{name}", time_s)]
            self._on_the_way.extend((due_s, name, readings.imus[name]) for name in kept)
        while self._on_the_way and self._on_the_way[0][0] <= time_s + 1e-9:
            yield self._on_the_way.popleft()[1:]

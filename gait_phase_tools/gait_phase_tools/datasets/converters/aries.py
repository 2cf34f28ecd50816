"""Tables of the gyros and the accelerometers of the left leg, then of the right. Events are model-labelled."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import SIDES, Event
from gait_phase_recordings import ReferenceEvent
from gait_phase_tools.datasets.converters.signals import Signals
from gait_phase_tools.datasets.listing import Entry

_THIGH, _LOWEST = slice(3, 6), slice(9, 12)  # of four sensors; the header calls the lowest Foot
_SWING_RAD_PER_S = 3.0
_SHORTEST_SWING_S = 0.2
_TOE_OFF_LEAD_S = 0.05


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    time_s = _table(files[0])[0]
    sensors, events = {}, []
    for side, gyros, accels in zip(SIDES, files[::2], files[1::2], strict=True):
        gyro, accel = np.radians(_table(gyros)[1]), _table(accels)[1]
        sensors[f"{side}_thigh"] = gyro[:, _THIGH], accel[:, _THIGH]
        events += _events(time_s, gyro[:, _LOWEST], side)
    return Signals(time_s, sensors, events)


def _table(file: bytes) -> tuple[Array, Array]:
    rows = [line.split() for line in file.decode().splitlines()[1:]]
    clock_s = np.array([row[0].split(":") for row in rows], float) @ [3600, 60, 1]
    return clock_s - clock_s[0], np.array([row[1:] for row in rows], float)


def _events(time_s: Array, gyro: Array, side: str) -> list[ReferenceEvent]:
    """A swing is a long, fast turn about the main axis, in the direction that takes the lesser share of the time."""
    rate = gyro @ np.linalg.svd(gyro, full_matrices=False)[2][0]
    rate *= -np.sign(np.median(rate))
    events = []
    for start, end in pairwise(np.flatnonzero(np.diff(rate > 0)) + 1):
        if rate[start:end].max() > _SWING_RAD_PER_S and time_s[end] - time_s[start] > _SHORTEST_SWING_S:
            events.append(ReferenceEvent(time_s[start] - _TOE_OFF_LEAD_S, side, Event.TOE_OFF))
            events.append(ReferenceEvent(time_s[end], side, Event.HEEL_STRIKE))
    return events

"""The estimator of one leg, as nodes and files both use it."""

import math
from collections import Counter
from functools import partial
from typing import NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array, ImuSample
from gait_phase_common.vocabulary import SIDES
from gait_phase_estimator.calibration import SensorCalibration
from gait_phase_estimator.estimates import GaitEvent, LegUpdate
from gait_phase_estimator.leg.setup import load_setups
from gait_phase_estimator.leg.timekeeping import GAP, JUMP, OUT_OF_ORDER, Timekeeper
from gait_phase_estimator.leg.timeline import Timeline
from gait_phase_estimator.parameters import LegParameters, optional_path
from gait_phase_estimator.remembering import MountingMemory
from gait_phase_estimator.segments import describe
from gait_phase_estimator.sensor.health import WRONG_RATE, Problem
from gait_phase_estimator.sensor.mounting.finder import Trust

# No sensor reads this much in any unit, and sums of such numbers stay finite.
_LARGEST_READING = 1e6
_GAPS_OF_A_SLOW_SENSOR = 5
_NOTHING = LegUpdate()

DROPS_IN_WORDS = {
    "not_finite": "samples dropped as not finite",
    OUT_OF_ORDER: "samples dropped for a repeated or backward time",
    GAP: "gaps after which it started afresh",
    JUMP: "jumps of time after which the leg started afresh",
}


class SensorReport(NamedTuple):
    """`standing` is the mounting's: provisional, confirmed or stated. `counts` has the keys of DROPS_IN_WORDS."""

    last_sample_s: float
    rate_hz: float
    counts: dict[str, int]
    rotation: Array
    standing: str
    trusted: bool
    calibration: SensorCalibration


class LegEstimator:
    """Give it every sample of any of the leg's shoe, shank and thigh, in the sensors' own axes.

    A sample that is not finite, or whose stamp repeats or steps back a little, is dropped and counted. When time
    jumps back or leaps ahead, as in a looped bag or when a clock is set, the leg starts as if new.
    With `live`, a slow detector works beside `update` and not in it, so its results depend on the machine's pace.
    """

    def __init__(self, side: str = "left", parameters: LegParameters | None = None, *, live: bool = False) -> None:
        if side not in SIDES:
            raise InputError(f"the side is {side!r}; it must be left or right")
        parameters = parameters or LegParameters()
        folder = optional_path(parameters.mounting_memory)
        self._memory = MountingMemory(folder, side) if folder else None
        self._setups = load_setups(side, parameters, live, self._memory.rotations if self._memory else {})
        self._longest_gap_s = parameters.longest_gap_s
        self.reset()

    def reset(self) -> None:
        self._counts: Counter[tuple[str, str]] = Counter()
        self._keeper = Timekeeper(partial(Timeline, self._setups, self._longest_gap_s), self._longest_gap_s)

    def update(self, segment: str, sample: ImuSample) -> LegUpdate:
        """`segment` is "shoe", "shank" or "thigh"."""
        if segment not in self._setups:
            describe(segment)  # which names the choices
        time_s, (wx, wy, wz), (ax, ay, az), quat = sample
        if not (math.hypot(wx, wy, wz, ax, ay, az) < _LARGEST_READING and abs(time_s) < 1e12):
            self._counts[segment, "not_finite"] += 1
            return _NOTHING
        if quat is not None and not 0.5 < math.hypot(*quat) < 2:
            sample = sample._replace(quat=None)
        if fault := self._keeper.admit(segment, time_s):
            self._counts[segment, fault] += 1
            if fault == OUT_OF_ORDER:
                return _NOTHING
        return self._keeper.timeline.update(segment, sample)

    def finish(self) -> tuple[GaitEvent, ...]:
        """At the end of a recording: the events that a detector which looks back had not yet settled."""
        return self._keeper.timeline.finish()

    def remember_mountings(self) -> None:
        """Saves those that were found and are trusted, if `mounting_memory` is set. It may wait for the disk."""
        if self._memory:
            sensors = self._keeper.timeline.sensors.values()
            found = [each for each in sensors if each.trusted and each.mounting.trust is Trust.CONFIRMED]
            self._memory.keep({each.name: each.mounting.rotation for each in found})

    def problems(self) -> list[Problem]:
        """What limits the estimate now, each with its likely cause."""
        gaps = self._keeper.gaps_in_a_row
        too_slow = [Problem(segment, WRONG_RATE, True) for segment in gaps if gaps[segment] >= _GAPS_OF_A_SLOW_SENSOR]
        return too_slow or self._keeper.timeline.problems()

    def moves_like(self, segment: str) -> str:
        """The segment whose gait this sensor shows; empty until it has walked, and where that is not checked."""
        return self._keeper.timeline.sensors[describe(segment).name].placement.verdict

    def sensor_report(self, segment: str) -> SensorReport:
        timeline = self._keeper.timeline
        sensor = timeline.sensors[describe(segment).name]
        rotation = sensor.mounting.rotation
        return SensorReport(
            sensor.time_s,
            sensor.health.rate_hz,
            {kind: self._counts[segment, kind] for kind in DROPS_IN_WORDS},
            rotation,
            sensor.mounting.trust.value,
            sensor.trusted,
            SensorCalibration(rotation, sensor.bias.rad_per_s, timeline.strides.scales[segment]),
        )

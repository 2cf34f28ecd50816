"""The estimator of one leg, as nodes and files both use it."""

import math
from collections import Counter
from typing import NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_estimator.calibration import SensorCalibration
from gait_phase_estimator.leg.health import WRONG_RATE, Problem
from gait_phase_estimator.leg.parameters import LegParameters
from gait_phase_estimator.leg.timeline import LegUpdate, Setup, Timeline
from gait_phase_estimator.types import SIDES, Array, GaitEvent, ImuSample

_JUMP_BACK_S = 0.5
_LEAP_S = 5.0
_STRANDED_S = 1.0
_SHORTEST_STEP_S = 1e-5
# No sensor reads this much in any unit, and sums of such numbers stay finite.
_LARGEST_READING = 1e6
_NOTHING = LegUpdate()

DROPS_IN_WORDS = {
    "not_finite": "samples dropped as not finite",
    "out_of_order": "samples dropped for a repeated or backward time",
    "gaps": "gaps after which it started afresh",
    "time_jumps": "jumps of time after which the leg started afresh",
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
    """Give it every sample of the leg's shoe, thigh or both, in the sensors' own axes.

    A sample that is not finite, or whose stamp repeats or steps back a little, is dropped and counted. When time
    jumps back or leaps ahead, as in a looped bag or when a clock is set, the leg starts as if new.
    With `live`, a slow detector works beside `update` and not in it, so its results depend on the machine's pace.
    """

    def __init__(self, side: str = "left", parameters: LegParameters | None = None, *, live: bool = False) -> None:
        if side not in SIDES:
            raise InputError(f"the side is {side!r}; it must be left or right")
        self._setup = Setup.load(side, parameters or LegParameters(), live)
        self.reset()

    def reset(self) -> None:
        self._counts: Counter[tuple[str, str]] = Counter()
        self._timeline = Timeline(self._setup)
        self._gaps_in_a_row: Counter[str] = Counter()
        self._behind = ("", 0.0)
        self._before_jump: dict[str, Timeline] = {}

    def update(self, segment: str, sample: ImuSample) -> LegUpdate:
        """`segment` is "shoe" or "thigh"."""
        time_s, gyro, accel, quat = sample
        if not (math.hypot(*gyro, *accel) < _LARGEST_READING and abs(time_s) < 1e12):
            self._counts[segment, "not_finite"] += 1
            return _NOTHING
        if quat is not None and not 0.5 < math.hypot(*quat) < 2:
            sample = ImuSample(time_s, gyro, accel)
        longest_gap_s = self._setup.parameters.longest_gap_s
        if self._before_jump and (earlier := self._before_jump.pop(segment, None)):
            # One wild stamp is no jump: what was learnt of the mounting is worth keeping.
            resumes = 0 < time_s - earlier.channels[segment].time_s <= longest_gap_s
            self._timeline = earlier if resumes else self._timeline
        step_s = time_s - self._timeline.channels[segment].time_s
        self._gaps_in_a_row[segment] = self._gaps_in_a_row[segment] + 1 if step_s > longest_gap_s else 0
        if time_s >= self._timeline.time_s or self._behind[0] != segment:
            self._behind = (segment, time_s)
        # The other sensor set the leg's time far ahead, and then fell silent.
        stranded = self._timeline.time_s - time_s > _JUMP_BACK_S and time_s - self._behind[1] > _STRANDED_S
        if stranded or step_s < -_JUMP_BACK_S or _LEAP_S < time_s - self._timeline.time_s < math.inf:
            self._counts[segment, "time_jumps"] += 1
            self._before_jump = {} if stranded else {segment: self._timeline}
            self._behind = (segment, time_s)
            self._timeline = Timeline(self._setup)
        elif step_s < _SHORTEST_STEP_S:
            self._counts[segment, "out_of_order"] += 1
            return _NOTHING
        elif longest_gap_s < step_s < math.inf:
            self._counts[segment, "gaps"] += 1
        return self._timeline.update(segment, sample)

    def finish(self) -> tuple[GaitEvent, ...]:
        """At the end of a recording: the events that a detector which looks back had not yet settled."""
        return self._timeline.finish()

    def problems(self) -> list[Problem]:
        """What limits the estimate now, each with its likely cause."""
        too_slow = [Problem(segment, WRONG_RATE, True) for segment, gaps in self._gaps_in_a_row.items() if gaps >= 5]
        return too_slow or self._timeline.problems()

    def sensor_report(self, segment: str) -> SensorReport:
        channel = self._timeline.channels[segment]
        mounting = channel.mounting
        scale = self._timeline.strides.thigh_scale if segment == "thigh" else 1.0
        return SensorReport(
            channel.time_s,
            channel.health.rate_hz,
            {kind: self._counts[segment, kind] for kind in DROPS_IN_WORDS},
            mounting.rotation,
            mounting.standing.value,
            mounting.trusted,
            SensorCalibration(mounting.rotation, channel.bias.rad_per_s, scale),
        )

"""The estimator of one leg, as nodes and files both use it."""

import math
from collections import Counter

from gait_phase_common.errors import InputError
from gait_phase_estimator.leg.health import Problem
from gait_phase_estimator.leg.parameters import LegParameters
from gait_phase_estimator.leg.timeline import LegUpdate, Setup, Timeline
from gait_phase_estimator.types import SIDES, GaitEvent, ImuSample

_JUMP_BACK_S = 0.5
_LEAP_S = 5.0
_SHORTEST_STEP_S = 1e-5
# No sensor reads this much in any unit, and sums of such numbers stay finite.
_LARGEST_READING = 1e6
_NOTHING = LegUpdate()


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
        self.counts: Counter[tuple[str, str]] = Counter()
        self._timeline = Timeline(self._setup)
        self._before_jump: dict[str, Timeline] = {}

    def update(self, segment: str, sample: ImuSample) -> LegUpdate:
        """`segment` is "shoe" or "thigh"."""
        time_s, gyro, accel, quat = sample
        if not (math.hypot(*gyro, *accel) < _LARGEST_READING and abs(time_s) < 1e12):
            self.counts[segment, "not_finite"] += 1
            return _NOTHING
        if quat is not None and not 0.5 < math.hypot(*quat) < 2:
            sample = ImuSample(time_s, gyro, accel)
        longest_gap_s = self._setup.parameters.longest_gap_s
        if self._before_jump and (earlier := self._before_jump.pop(segment, None)):
            # One wild stamp is no jump: what was learnt of the mounting is worth keeping.
            resumes = 0 < time_s - earlier.channels[segment].time_s <= longest_gap_s
            self._timeline = earlier if resumes else self._timeline
        step_s = time_s - self._timeline.channels[segment].time_s
        if step_s < -_JUMP_BACK_S or _LEAP_S < time_s - self._timeline.time_s < math.inf:
            self.counts[segment, "time_jumps"] += 1
            self._before_jump = {segment: self._timeline}
            self._timeline = Timeline(self._setup)
        elif step_s < _SHORTEST_STEP_S:
            self.counts[segment, "out_of_order"] += 1
            return _NOTHING
        elif longest_gap_s < step_s < math.inf:
            self.counts[segment, "gaps"] += 1
        return self._timeline.update(segment, sample)

    def finish(self) -> tuple[GaitEvent, ...]:
        """At the end of a recording: the events that a detector which looks back had not yet settled."""
        return self._timeline.finish()

    def problems(self) -> list[Problem]:
        """What limits the estimate now, each with its likely cause."""
        return self._timeline.problems()

    @property
    def _now(self) -> Timeline:
        return self._timeline

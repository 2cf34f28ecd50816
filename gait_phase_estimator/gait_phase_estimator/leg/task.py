"""The one place that decides a leg's contact and task."""

import math
from collections.abc import Sequence

from gait_phase_common.vocabulary import Task
from gait_phase_estimator import tuning
from gait_phase_estimator.leg.activity import ActivityJudge
from gait_phase_estimator.leg.contact import Footsteps, contact_chance
from gait_phase_estimator.leg.ground import GroundJudge
from gait_phase_estimator.leg.posture import PostureJudge
from gait_phase_estimator.leg.witness import Witness, comparable

CHAIR = (Task.SITTING, Task.SITTING_DOWN, Task.STANDING_UP)


class TaskJudge:
    def __init__(self) -> None:
        self.contact, self.task = math.nan, Task.UNKNOWN
        self.ground = GroundJudge()
        self._footsteps, self._posture = Footsteps(), PostureJudge()
        self._gait_s = -math.inf

    def update(
        self, time_s: float, step_s: float, witnesses: Sequence[Witness], activity: ActivityJudge, undecided: bool
    ) -> None:
        """`witnesses` include those whose mounting is in doubt."""
        self.contact = contact = contact_chance(witnesses, undecided)
        if not witnesses:
            self.task = Task.UNKNOWN
            return
        steps, stepping = self._footsteps, activity.stepping
        if stepping:
            self._gait_s = time_s
        elif time_s - self._gait_s > tuning.GROUND_MEMORY_S > time_s - step_s - self._gait_s:
            self.ground.forget(witnesses)
        if (step := steps.update(time_s, contact)) and self._gait_s > step[0]:
            self.ground.judge(*step, [each for each in witnesses if comparable(each, time_s)], activity.running)
        posture = Task.STANDING
        if witnesses[-1].segment.shows_posture:
            self._posture.update(step_s, witnesses[-1].sensor, stepping, contact)
            posture = self._posture.posture
        if posture in CHAIR:
            self.task = posture
            # On a chair a thigh turns as far as a shoe does in a step, and lies as if its sensor had slipped.
            witnesses[-1].sensor.placement.skip()
            witnesses[-1].sensor.mounting.excuse()
        elif (stepping and not steps.is_overdue(time_s)) or time_s - steps.landing_s < tuning.STEP_HOLDS_S:
            self.task = self.ground.ground if stepping or self._gait_s > steps.lift_s else Task.OTHER
        else:
            self.task = Task.STANDING

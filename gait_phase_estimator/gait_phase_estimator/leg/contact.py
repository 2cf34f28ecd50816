"""Whether the foot is on the ground, and the steps that this shows. Neither needs a mounting, or gait."""

import math
from collections.abc import Sequence

from gait_phase_common.vocabulary import Phase
from gait_phase_estimator import tuning
from gait_phase_estimator.leg.witness import Witness


def contact_chance(witnesses: Sequence[Witness], undecided: bool) -> float:
    """While the sensors disagree, any of them may say that the leg is loaded."""
    total = weights = most = 0.0
    for _, segment, estimate, _, walking, running, _ in witnesses:
        contact = estimate.contact
        if contact != contact:  # an early model, which knows only the phases of gait
            contact = 1.0 - (walking + running) * (estimate.phase is Phase.SWING)
        total, weights = total + segment.contact_weight * contact, weights + segment.contact_weight
        most = contact if contact > most else most
    return math.nan if not weights else most if undecided else total / weights


class Footsteps:
    """`lift_s` and `landing_s` are those of the last step; `landing_s` is infinite while the foot is in the air."""

    def __init__(self) -> None:
        self.lift_s = self.landing_s = -math.inf
        self._due_s = math.inf
        self._stance_s = 0.0

    def is_overdue(self, time_s: float) -> bool:
        """The foot has stood for clearly longer than it did last time."""
        return time_s - self.landing_s > min(
            max(tuning.OVERDUE_STANCES * self._stance_s, tuning.OVERDUE_S[0]), tuning.OVERDUE_S[1]
        )

    def update(self, time_s: float, contact: float) -> tuple[float, float] | None:
        """Returns a step's lift and landing once, when enough of the stance after it has been seen to judge it."""
        step = self.lift_s, self.landing_s
        if self.landing_s == math.inf:
            if contact > tuning.AIRBORNE[1]:
                self.landing_s, swing_s = time_s, time_s - self.lift_s
                if swing_s >= tuning.SHORTEST_SWING_S:
                    soonest_s, latest_s = tuning.JUDGED_AFTER_S
                    self._due_s = time_s + min(max(tuning.JUDGED_AFTER_SWINGS * swing_s, soonest_s), latest_s)
            return None
        due = time_s >= self._due_s
        if contact < tuning.AIRBORNE[0]:
            self._stance_s = time_s - self.landing_s
            bounced = self._due_s < math.inf and time_s - self.landing_s < tuning.SHORTEST_SWING_S
            due = self._due_s < math.inf and not bounced
            self.lift_s, self.landing_s, self._due_s = self.lift_s if bounced else time_s, math.inf, math.inf
        if not due:
            return None
        self._due_s = math.inf
        return step

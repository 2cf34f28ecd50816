"""The cycles of any number of sensors, and the clock's, as one."""

from collections import defaultdict
from collections.abc import Sequence

from gait_phase_estimator import tuning
from gait_phase_estimator.leg.rhythm import Rhythm
from gait_phase_estimator.leg.tracker import CycleTracker, signed_difference
from gait_phase_estimator.leg.witness import Witness


class CycleFusion:
    """The first witness leads. Each other's usual offset from it is learnt, and holds once the leader is gone."""

    def __init__(self) -> None:
        self.tracker = CycleTracker()
        self.rhythm = Rhythm()
        self.certainty = 0.0
        self._offsets: dict[str, float] = defaultdict(float)

    def aim(self, time_s: float, step_s: float, witnesses: Sequence[Witness], blend: bool) -> None:
        """Call it once a tick in gait."""
        lead = witnesses[0]
        cycle, error = lead.cycle + self._offsets[lead.segment.name], lead.estimate.error
        if blend and len(witnesses) > 1:
            cycle = self._joined(step_s, cycle, witnesses)
        self.tracker.aim(time_s, *self.rhythm.refine(time_s, cycle, lead.estimate.rate_hz, error))
        self.certainty = 1 / (1 + (error / tuning.HALF_CONFIDENCE_ERROR) ** 2)

    def _joined(self, step_s: float, cycle: float, witnesses: Sequence[Witness]) -> float:
        """The mean by the inverse of their variances, of those that do not disagree with the leader."""
        lead, *others = witnesses
        learning = (lead.walking + lead.running) * step_s / tuning.OFFSET_MEMORY_S
        weights, pull = _weight(lead), 0.0
        for other in others:
            name, weight = other.segment.name, _weight(other)
            apart = signed_difference(other.cycle + self._offsets[name], cycle)
            if abs(apart - self._offsets[name]) < tuning.DISAGREEMENT[1]:
                self._offsets[name] -= apart * (other.walking + other.running) * learning
            if abs(apart) < tuning.DISAGREEMENT[0]:
                weights, pull = weights + weight, pull + weight * apart
        return cycle + pull / weights


def _weight(witness: Witness) -> float:
    return (witness.segment.error_factor * witness.estimate.error + 1e-12) ** -2

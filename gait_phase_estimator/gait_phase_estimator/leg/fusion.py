"""The cycles of any number of sensors, and the clock's, as one."""

import math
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

    def aim(self, step_s: float, witnesses: Sequence[Witness], blend: bool) -> None:
        lead = self._lead = witnesses[0]
        self._cycle = lead.cycle + self._offsets[lead.segment.name]
        if len(witnesses) > 1:
            self._cycle = self._joined(step_s, self._cycle, witnesses, blend)

    def update(self, step_s: float, gait: float) -> float | None:
        """`gait` is its chance. Returns how long ago the cycle passed through zero, if it has in this step."""
        lead, cycle = self._lead, self._cycle
        error = lead.estimate.error
        rate_hz = lead.estimate.rate_hz
        wrapped_s = self.tracker.update(
            step_s, *self.rhythm.refine(cycle, rate_hz, error / max(gait, tuning.LEAST_GAIT_IN_ERROR))
        )
        if wrapped_s is not None:
            self.rhythm.mark_stride(wrapped_s)
        self.certainty = 1 / (
            1 + (math.hypot(error, tuning.LAG_WEIGHT * self.tracker.lag) / tuning.HALF_CONFIDENCE_ERROR) ** 2
        )
        return wrapped_s

    def _joined(self, step_s: float, cycle: float, witnesses: Sequence[Witness], blend: bool) -> float:
        """The mean by the inverse of their variances."""
        lead, *others = witnesses
        learning = (lead.walking + lead.running) * min(step_s / tuning.OFFSET_MEMORY_S, 1.0)
        weights, pull = (lead.segment.error_factor * lead.estimate.error + 1e-12) ** -2, 0.0
        for other in others:
            name, apart = other.segment.name, signed_difference(other.cycle, cycle)
            if abs(apart) < tuning.DISAGREEMENT[1]:
                self._offsets[name] -= (apart + self._offsets[name]) * (other.walking + other.running) * learning
            if blend and abs(apart) < tuning.BLEND_WITHIN:
                weight = (other.segment.error_factor * other.estimate.error + 1e-12) ** -2
                weights, pull = weights + weight, pull + weight * (apart + self._offsets[name])
        return cycle + pull / weights

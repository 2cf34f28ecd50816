"""The readings of a leg's sensors as one activity, cycle and confidence."""

import math

from gait_phase_common.vocabulary import Activity
from gait_phase_estimator.leg.rhythm import Rhythm
from gait_phase_estimator.leg.tracker import CycleTracker, signed_difference
from gait_phase_estimator.sensor.network import SensorEstimate

_GAIT_FROM, _GAIT_UNTIL = 0.55, 0.15
_RUNNING_FROM, _RUNNING_UNTIL = 0.6, 0.4
_RUNNING_MEMORY_S = 0.15
_THIGH_VOTE = 0.25
# A thigh's errors run larger on new people than its network expects, and are not independent from stride to stride.
_THIGH_ERROR_FACTOR = 2.5
# The expected error of the cycle at which the confidence is a half.
_HALF_CONFIDENCE_ERROR = 0.06
_DISAGREEMENT_MEMORY_S = 0.5
_DISAGREEMENT_FROM, _DISAGREEMENT_UNTIL = 0.2, 0.12
_OFFSET_MEMORY_S = 5.0

# A reading, and how long ago it was made.
AgedReading = tuple[SensorEstimate, float]


class Fusion:
    def __init__(self) -> None:
        self.tracker = CycleTracker()
        self._rhythm = Rhythm()
        self.activity = Activity.UNKNOWN
        self.in_gait = self.disagreeing = False
        self.confidence = 0.0
        self._running = self._disagreement = self._thigh_offset = 0.0

    def update(self, step_s: float, shoe: AgedReading | None, thigh: AgedReading | None) -> float | None:
        """Returns how long ago the cycle passed through zero, if it has in this step."""
        self._rhythm.advance(step_s)
        if not (lead := shoe or thigh):
            self.activity, self.in_gait, self.confidence = Activity.UNKNOWN, False, 0.0
            self.tracker.reset()
            return None
        reading, age_s = lead
        still, walking, running, _, cycle, rate_hz, error = reading[:7]
        cycle += rate_hz * age_s + (0 if shoe else self._thigh_offset)
        if shoe and thigh:
            second = thigh[0]
            apart = signed_difference(second.cycle + second.rate_hz * thigh[1], cycle)
            self._compare(step_s, reading, second, apart)
            still += _THIGH_VOTE * (second.still - still)
            walking += _THIGH_VOTE * (second.walking - walking)
            running += _THIGH_VOTE * (second.running - running)
            if abs(apart) < _DISAGREEMENT_FROM and not self.disagreeing:
                cycle += (
                    (apart + self._thigh_offset) * error**2 / (error**2 + (_THIGH_ERROR_FACTOR * second.error) ** 2)
                )
        else:
            # Which of the two was right is unknown, so a quarrel outlasts a brief silence.
            self._disagreement *= 1 - min(step_s / _OFFSET_MEMORY_S, 1.0)
        self.disagreeing = self._disagreement > (_DISAGREEMENT_UNTIL if self.disagreeing else _DISAGREEMENT_FROM)

        gait = walking + running
        was_in_gait = self.in_gait
        # A slow walker's foot lies flat for longer than the network waits; the last strides say how long.
        lingering = was_in_gait and still + gait > 0.7 and self._rhythm.expects_a_step
        self.in_gait = lingering or gait > (_GAIT_UNTIL if was_in_gait else _GAIT_FROM)
        if not self.in_gait:
            self.activity = Activity.STILL if still > 0.5 else Activity.OTHER
            self.confidence = still if still > 0.5 else 0.0
            self.tracker.reset()
            return None
        self._running += (running / (gait + 1e-9) - self._running) * (
            min(step_s / _RUNNING_MEMORY_S, 1.0) if was_in_gait else 1
        )
        runs = self._running > (_RUNNING_UNTIL if self.activity is Activity.RUNNING else _RUNNING_FROM)
        self.activity = Activity.RUNNING if runs else Activity.WALKING
        wrapped_s = self.tracker.update(step_s, *self._rhythm.refine(cycle, rate_hz, error / max(gait, 0.2)))
        if wrapped_s is not None:
            self._rhythm.mark_stride(wrapped_s)
        self.confidence = gait / (1 + (math.hypot(error, self.tracker.lag) / _HALF_CONFIDENCE_ERROR) ** 2)
        return wrapped_s

    def _compare(self, step_s: float, shoe: SensorEstimate, thigh: SensorEstimate, apart: float) -> None:
        shoe_gait, thigh_gait = shoe.walking + shoe.running, thigh.walking + thigh.running
        both = shoe_gait * thigh_gait
        # One sensor at rest while the other walks: it has fallen off, or lies on a table.
        lone = shoe_gait * thigh.still + thigh_gait * shoe.still
        share = min(step_s / _DISAGREEMENT_MEMORY_S, 1.0)
        self._disagreement += share * (both * (abs(apart) - self._disagreement) + lone * (0.25 - self._disagreement))
        if abs(apart) < _DISAGREEMENT_UNTIL:
            self._thigh_offset -= (apart + self._thigh_offset) * both * min(step_s / _OFFSET_MEMORY_S, 1.0)

"""A segment that has hardly swung is not walking, whatever its network guesses from so little."""

from gait_phase_estimator.sensor.network import SensorEstimate
from gait_phase_estimator.sensor.ticks import TICK_S

_LEAST_SWING_RAD = {"shoe": 0.03, "thigh": 0.1}
_SWING_MEMORY_S, _REACH_MEMORY_S = 1.0, 3.0


class SwingGate:
    def __init__(self, segment: str) -> None:
        self._least_rad = _LEAST_SWING_RAD[segment]
        self._swing_rad = self._reach_rad = 0.0

    def update(self, pitch_rate_rad_per_s: float, reading: SensorEstimate) -> SensorEstimate:
        """Call it once a tick."""
        self._swing_rad += (pitch_rate_rad_per_s - self._swing_rad / _SWING_MEMORY_S) * TICK_S
        self._reach_rad = max(abs(self._swing_rad), self._reach_rad * (1 - TICK_S / _REACH_MEMORY_S))
        if self._reach_rad > self._least_rad:
            return reading
        return reading._replace(still=1 - reading.other, walking=0.0, running=0.0)

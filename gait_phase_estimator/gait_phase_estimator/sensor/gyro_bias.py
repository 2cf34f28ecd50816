"""The gyro's reading while the sensor is at rest."""

from math import dist

from gait_phase_common.samples import Vector
from gait_phase_estimator import tuning
from gait_phase_estimator.sensor.ticks import Six

_REST_TICKS = 40
_STEADY_RAD_PER_S = 0.06
_STEADY_MPS2 = 0.5


class GyroBias:
    def __init__(self, initial: Vector = (0.0, 0.0, 0.0)) -> None:
        self.rad_per_s = initial
        self._rests = 0
        self._ticks: list[Six] = []

    def update(self, tick: Six) -> None:
        if self._ticks and not self._is_like_first(tick):
            self._ticks.clear()
        self._ticks.append(tick)
        if len(self._ticks) < _REST_TICKS:
            return
        mean = [sum(tick[axis] for tick in self._ticks) / _REST_TICKS for axis in range(3)]
        self._ticks.clear()
        if max(map(abs, mean)) < tuning.LARGEST_BIAS_RAD_PER_S:
            self._rests = min(self._rests + 1, 10)
            x, y, z = (old + (new - old) / self._rests for old, new in zip(self.rad_per_s, mean, strict=True))
            self.rad_per_s = (x, y, z)

    def _is_like_first(self, tick: Six) -> bool:
        first = self._ticks[0]
        return dist(tick[:3], first[:3]) < _STEADY_RAD_PER_S and dist(tick[3:], first[3:]) < _STEADY_MPS2

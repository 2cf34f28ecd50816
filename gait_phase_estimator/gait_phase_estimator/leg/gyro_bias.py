"""The gyro's reading while the sensor is at rest."""

from gait_phase_estimator.types import Vector

_REST_TICKS = 40
_STEADY_RAD_PER_S = 0.04
_STEADY_MPS2 = 0.4
_LARGEST_BIAS_RAD_PER_S = 0.2  # anything steadier and faster is a slow turn


class GyroBias:
    def __init__(self, initial: Vector = (0.0, 0.0, 0.0)) -> None:
        self.rad_per_s = initial
        self._rests = 0
        self._ticks: list[list[float]] = []

    def update(self, tick: list[float]) -> None:
        if self._ticks and not self._is_like_first(tick):
            self._ticks.clear()
        self._ticks.append(tick)
        if len(self._ticks) < _REST_TICKS:
            return
        mean = [sum(tick[axis] for tick in self._ticks) / _REST_TICKS for axis in range(3)]
        self._ticks.clear()
        if max(map(abs, mean)) < _LARGEST_BIAS_RAD_PER_S:
            self._rests = min(self._rests + 1, 10)
            x, y, z = (old + (new - old) / self._rests for old, new in zip(self.rad_per_s, mean, strict=True))
            self.rad_per_s = (x, y, z)

    def _is_like_first(self, tick: list[float]) -> bool:
        first = self._ticks[0]
        return all(abs(tick[i] - first[i]) < (_STEADY_RAD_PER_S if i < 3 else _STEADY_MPS2) for i in range(6))

"""The ground's incline, from how a flat foot lies against how it lies on the level."""

import math

from gait_phase_common.samples import Array, Vector
from gait_phase_estimator import tuning


class Slope:
    """Gravity shows a change of incline to within a degree, but not what is level. The foot's path shows that, roughly.

    Directions are in the sensor's own axes, so that refining the mounting changes nothing.
    """

    def __init__(self) -> None:
        self._level: Vector | None = None
        self._steps = 0
        self._was_level = self._was_tilted = False

    def incline_rad(self, up: Vector, left: Array) -> float:
        if not self._level:
            return math.nan
        (a, b, c), (x, y, z), (p, q, r) = self._level, up, left.tolist()
        return math.atan2(p * (b * z - c * y) + q * (c * x - a * z) + r * (a * y - b * x), a * x + b * y + c * z)

    def learn(self, up: Vector, left: Array, path_slope_rad: float, on_ramp: bool) -> None:
        """`up` is of a flat foot. A poor accelerometer tilts the path too, so only a step like a ramp's is believed."""
        # The step onto a ramp, or off it, has a level path too.
        was_level, self._was_level = self._was_level, abs(path_slope_rad) < tuning.LEVEL_PATH_RAD
        tilted, was_tilted = abs(self.incline_rad(up, left)) > tuning.RAMP_RAD[1], self._was_tilted
        self._was_tilted = tilted
        if on_ramp and abs(path_slope_rad) > tuning.RAMP_RAD[0]:
            (a, b, c), (p, q, r), cosine, sine = up, left.tolist(), math.cos(path_slope_rad), math.sin(path_slope_rad)
            x, y, z = (
                a * cosine - (q * c - r * b) * sine,
                b * cosine - (r * a - p * c) * sine,
                c * cosine - (p * b - q * a) * sine,
            )
        elif not self._level or (self._was_level and (not tilted or (was_level and was_tilted))):
            x, y, z = up
        else:
            return
        self._steps = steps = min(self._steps + 1, tuning.LEVEL_STEPS)
        a, b, c = self._level or (x, y, z)
        self._level = a + (x - a) / steps, b + (y - b) / steps, c + (z - c) / steps

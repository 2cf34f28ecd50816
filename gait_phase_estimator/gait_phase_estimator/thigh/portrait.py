"""The adaptive shift and scale that make the thigh's orbit round."""

# The orbit assumed before any has been seen, about the resting angle: that of a short first step.
_FIRST_EXTENSION_RAD = 0.1
_FIRST_FLEXION_RAD = 0.2
_FIRST_RATE_RAD_PER_S = 0.6

_SMALLEST_AMPLITUDE_RAD = 0.05
_SMALLEST_RADIUS_RAD_PER_S = 0.25

# An extreme counts once the thigh has come back from it by a share of its range. The dip between the two peaks
# around heel strike is smaller. The threshold fades, so that small steps after large ones are still seen.
_REVERSAL_SHARE = 0.35
_REVERSAL_LIMITS_RAD = (0.06, 0.3)
_REVERSAL_FADING_S = 3.0


class Portrait:
    """Keeps the extremes of angle and rate over the last half strides.

    `flexing` is true from a confirmed minimum of the angle to a confirmed maximum. `reversal` is how near the next
    confirmation is, from 0 to 1.
    """

    def __init__(self, angle_rad: float) -> None:
        self.flexing = False
        self.reversal = 0.0
        self.centre_on(angle_rad)

    def centre_on(self, angle_rad: float) -> None:
        """Forget the orbit, and expect a first step from this angle."""
        self._low_rad, self._high_rad = angle_rad - _FIRST_EXTENSION_RAD, angle_rad + _FIRST_FLEXION_RAD
        self._low_rate, self._high_rate = -_FIRST_RATE_RAD_PER_S, _FIRST_RATE_RAD_PER_S
        self._furthest_rad, self._fastest = angle_rad, 0.0
        self._reversal_rad = _REVERSAL_LIMITS_RAD[0]
        self._rescale()

    def set_off(self, angle_rad: float, rate: float) -> None:
        """After a stop, the leg may go either way."""
        self.flexing, self.reversal = rate > 0, 0.0
        self._furthest_rad, self._fastest = angle_rad, rate

    def _rescale(self) -> None:
        self.amplitude_rad = max((self._high_rad - self._low_rad) / 2, _SMALLEST_AMPLITUDE_RAD)
        self.radius_rad_per_s = max((self._high_rate - self._low_rate) / 2, _SMALLEST_RADIUS_RAD_PER_S)
        self.middle_rad = (self._high_rad + self._low_rad) / 2
        self.middle_rad_per_s = (self._high_rate + self._low_rate) / 2
        self._scale = self.radius_rad_per_s / self.amplitude_rad

    def update(self, step_s: float, angle_rad: float, rate: float) -> tuple[float, float]:
        """The point (x, y) on the portrait, both in rad/s. It circles anticlockwise from peak flexion."""
        if not (self._low_rad <= angle_rad <= self._high_rad and self._low_rate <= rate <= self._high_rate):
            self._low_rad, self._high_rad = min(self._low_rad, angle_rad), max(self._high_rad, angle_rad)
            self._low_rate, self._high_rate = min(self._low_rate, rate), max(self._high_rate, rate)
            self._rescale()

        direction = 1 if self.flexing else -1
        back_rad = direction * (self._furthest_rad - angle_rad)
        if back_rad < 0:
            self._furthest_rad, back_rad = angle_rad, 0.0
        if direction * rate > direction * self._fastest:
            self._fastest = rate
        if self._reversal_rad > _REVERSAL_LIMITS_RAD[0]:
            self._reversal_rad /= 1 + step_s / _REVERSAL_FADING_S
        self.reversal = back_rad / self._reversal_rad
        if self.reversal >= 1:
            self._reverse(angle_rad, rate)
        return self._scale * (angle_rad - self.middle_rad), self.middle_rad_per_s - rate

    def _reverse(self, angle_rad: float, rate: float) -> None:
        if self.flexing:
            self._high_rad, self._high_rate = self._furthest_rad, self._fastest
        else:
            self._low_rad, self._low_rate = self._furthest_rad, self._fastest
        self.flexing, self.reversal = not self.flexing, 0.0
        self._furthest_rad, self._fastest = angle_rad, rate
        self._rescale()
        least_rad, most_rad = _REVERSAL_LIMITS_RAD
        self._reversal_rad = min(max(_REVERSAL_SHARE * 2 * self.amplitude_rad, least_rad), most_rad)

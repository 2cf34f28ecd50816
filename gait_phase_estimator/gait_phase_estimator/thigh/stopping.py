"""Start and stop detection."""

from gait_phase_estimator.thigh.parameters import PhaseVariableParameters
from gait_phase_estimator.thigh.portrait import Portrait

# A start needs more than a stop does, so that sway cannot move the value.
_START_RATE_FACTOR = 1.3
_START_TRAVEL_RAD = 0.08


class StopDetector:
    """`resting`: the thigh is slow just now. `stopped`: it has been for a while. `holding`: the value must not move."""

    def __init__(self, parameters: PhaseVariableParameters, angle_rad: float) -> None:
        self._stop_rate = parameters.stop_rate_rad_per_s
        self._share = parameters.stop_ellipse_share
        self._stop_time_s = parameters.stop_time_s
        self._quiet_s = 0.0
        self._rest_rad = angle_rad
        self.stopped = self.holding = self.resting = True

    def update(self, step_s: float, angle_rad: float, rate: float, portrait: Portrait) -> None:
        # The ellipse reaches further into flexion than into extension: a swing is always fast, a stance may be slow.
        low = -self._stop_rate
        high = max(self._share * (portrait.middle_rad_per_s + portrait.radius_rad_per_s), self._stop_rate)
        across = (angle_rad - portrait.middle_rad) / (self._share * portrait.amplitude_rad)
        along = (2 * rate - high - low) / (high - low)
        inside = across * across + along * along <= 1
        # A leg that pauses near either end of its swing never enters the ellipse.
        self.resting = resting = low < rate < -low

        if self.stopped:
            if resting:
                self._rest_rad = angle_rad
            elif (
                abs(rate) > _START_RATE_FACTOR * self._stop_rate and abs(angle_rad - self._rest_rad) > _START_TRAVEL_RAD
            ):
                self.stopped, self._quiet_s = False, 0.0
        elif inside or resting:
            self._quiet_s += step_s
            if resting and self._quiet_s >= self._stop_time_s:
                self.stopped, self._rest_rad = True, angle_rad
        else:
            self._quiet_s = 0.0
        self.holding = self.stopped or inside

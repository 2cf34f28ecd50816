"""The shoe's part in a leg's estimate: its detector's events, and speed and footing from the foot's path."""

import math
from collections.abc import Sequence

from gait_phase_common.samples import Array, ImuSample, Vector
from gait_phase_estimator import tuning
from gait_phase_estimator.estimates import GaitEvent
from gait_phase_estimator.sensor.method import Footing, Landing, Method
from gait_phase_estimator.sensor.network import SensorEstimate
from gait_phase_estimator.sensor.ticks import Tick
from gait_phase_estimator.shoe.detectors import DetectorFactory
from gait_phase_estimator.shoe.slope import Slope
from gait_phase_estimator.shoe.stride_length import StepPath, StrideLength

_NEVER_STILL = "it is never still, so it gives no stride length; is it on the ankle?"


class ShoeMethod(Method):
    def __init__(self, new_detector: DetectorFactory) -> None:
        self._detector = new_detector()
        self.assisted = self._detector.assisted
        self._lengths = StrideLength()
        self._slope = Slope()
        self._flat: tuple[Vector, Array] | None = None
        self._restless_steps = 0

    def update(self, sample: ImuSample, ticks: Sequence[Tick], estimate: SensorEstimate | None) -> None:
        if ticks:
            self._lengths.update(ticks)
        self.detection = self._detector.update(sample)

    def measure(self, landing: Landing) -> float:
        last_strike_s, toe_off_s, strike_s, running, network_mps, aliased, left = landing
        path = self._lengths.measure(last_strike_s, toe_off_s, strike_s, running)
        if not aliased:
            self._note_rest(path, running)
        # A step on the spot has no slope, and a slow stream's path has no height.
        rise_m = math.nan if aliased else path.rise_m
        slope_rad = math.atan2(rise_m, path.length_m) if path.length_m > tuning.SHORTEST_SLOPE_M else math.nan
        self.footing = Footing(rise_m, slope_rad, -float(left.dot(path.slap_rad)))
        self._flat = None if math.isnan(path.length_m) else (path.up, left)
        speed_mps = math.nan if self.speed_fault else path.length_m / (strike_s - last_strike_s)
        if aliased or (running and not self.speed_fault and math.isnan(speed_mps)):
            agrees = abs(speed_mps - network_mps) < tuning.ALIASED_AGREEMENT * network_mps
            return (speed_mps + network_mps) / 2 if agrees else network_mps
        return speed_mps

    def incline_rad(self, up: Vector, left: Array) -> float:
        return self._slope.incline_rad(up, left)

    def learn_level(self, on_ramp: bool) -> float:
        if not (self._flat and self.footing):
            return math.nan
        self._slope.learn(*self._flat, self.footing.slope_rad, on_ramp)
        return self._slope.incline_rad(*self._flat)

    def reset(self) -> None:
        self._detector.reset()
        self._lengths.reset()
        self._slope = Slope()  # the sensor may have moved

    def finish(self) -> tuple[GaitEvent, ...]:
        return self._detector.finish()

    def _note_rest(self, path: StepPath, running: bool) -> None:
        """A runner's shoe may well fail to rest, so running can only clear the suspicion."""
        change = -1 if path.was_still else 0 if running else 1
        self._restless_steps = min(max(self._restless_steps + change, 0), tuning.RESTLESS_STEPS + 2)
        self.speed_fault = _NEVER_STILL if self._restless_steps >= tuning.RESTLESS_STEPS else ""

"""The shoe's part in a leg's estimate: its detector's events, and speed and stairs from the foot's path."""

import math
from collections.abc import Sequence

from gait_phase_common.samples import ImuSample
from gait_phase_estimator import tuning
from gait_phase_estimator.estimates import GaitEvent
from gait_phase_estimator.sensor.method import Landing, Method
from gait_phase_estimator.sensor.network import SensorEstimate
from gait_phase_estimator.sensor.ticks import Tick
from gait_phase_estimator.shoe.detectors import DetectorFactory
from gait_phase_estimator.shoe.stride_length import StepPath, StrideLength

_NEVER_STILL = "it is never still, so it gives no stride length; is it on the ankle?"


class ShoeMethod(Method):
    def __init__(self, new_detector: DetectorFactory) -> None:
        self._detector = new_detector()
        self.assisted = self._detector.assisted
        self._lengths = StrideLength()
        self._last_path = StepPath(math.nan, math.nan)
        self._restless_steps = 0

    def update(self, sample: ImuSample, ticks: Sequence[Tick], estimate: SensorEstimate | None) -> None:
        if ticks:
            self._lengths.update(ticks)
        self.detection = self._detector.update(sample)

    def measure(self, landing: Landing) -> float:
        last_strike_s, toe_off_s, strike_s, running, network_mps, aliased = landing
        path = self._lengths.measure(last_strike_s, toe_off_s, strike_s, running)
        if not aliased:
            self._note_rest(path, running)
            self._note_rise(path, strike_s, running)
        speed_mps = math.nan if self.speed_fault else path.length_m / (strike_s - last_strike_s)
        if aliased or (running and not self.speed_fault and math.isnan(speed_mps)):
            agrees = abs(speed_mps - network_mps) < tuning.ALIASED_AGREEMENT * network_mps
            return (speed_mps + network_mps) / 2 if agrees else network_mps
        return speed_mps

    def reset(self) -> None:
        self._detector.reset()
        self._lengths.reset()

    def finish(self) -> tuple[GaitEvent, ...]:
        return self._detector.finish()

    def _note_rest(self, path: StepPath, running: bool) -> None:
        """A runner's shoe may well fail to rest, so running can only clear the suspicion."""
        change = -1 if path.was_still else 0 if running else 1
        self._restless_steps = min(max(self._restless_steps + change, 0), tuning.RESTLESS_STEPS + 2)
        self.speed_fault = _NEVER_STILL if self._restless_steps >= tuning.RESTLESS_STEPS else ""

    def _note_rise(self, path: StepPath, strike_s: float, running: bool) -> None:
        """A poor accelerometer errs by a stair's height, but not twice alike. A level step ends the stair."""
        last, self._last_path = self._last_path, path
        if math.isfinite(self.stairs_s):
            lost_once = math.isnan(path.rise_m) and not math.isnan(last.rise_m)
            on_stairs = lost_once or abs(path.rise_m) > tuning.STAIR_RISE_M[0] / 2
        else:
            alike = math.dist(path[:2], last[:2]) < tuning.STAIR_EVENNESS_M
            on_stairs = alike and _fits_stairs(path) and _fits_stairs(last)
        self.stairs_s = strike_s if on_stairs and not running else -math.inf


def _fits_stairs(path: StepPath) -> bool:
    (lowest_m, highest_m), (shortest_m, longest_m) = tuning.STAIR_RISE_M, tuning.STAIR_LENGTH_M
    steep = max(lowest_m, tuning.STAIR_SLOPE * path.length_m) < abs(path.rise_m) < highest_m
    return steep and shortest_m < path.length_m < longest_m

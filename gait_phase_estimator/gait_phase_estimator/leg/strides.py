"""Strides from events, and the leg's speed from the strides."""

import math
from collections.abc import Sequence

from gait_phase_common.vocabulary import Event
from gait_phase_estimator.calibration import SPEED_SCALE_LIMITS
from gait_phase_estimator.estimates import GaitEvent, Stride
from gait_phase_estimator.leg.channel import Channel
from gait_phase_estimator.leg.rhythm import LONGEST_STRIDE_S
from gait_phase_estimator.sensor.health import FULL_RATE_HZ
from gait_phase_estimator.shoe.stride_length import StepPath, StrideLength
from gait_phase_estimator.thigh import ThighSpeedModel

# A stride is closed at toe off, or this long after its heel strike: the foot has been flat by then. Heel off will not
# do, since the slap of a landing can pass for one.
_SETTLING_S = 0.45
_STAIR_RISE_M = 0.18
_STAIR_SLOPE = 0.28
_STAIR_EVENNESS_M = 0.09
_NETWORK_MEMORY_S = 0.3
_NO_PATH = StepPath(math.nan, math.nan)
# Below the full rate the impacts are aliased, and the network's own estimate of speed is as good as the path's.
_ALIASED_AGREEMENT = 0.45


class StrideKeeper:
    """`speed_mps` is the last stride's, and the network's estimate until there is one.

    `stairs_s` is the time of the last heel strike if that step went up or down a stair.
    """

    def __init__(self, thigh_model: ThighSpeedModel, thigh_scale: float) -> None:
        self.lengths = StrideLength()
        self.thigh_scale = thigh_scale
        self.thigh_radius_rad_per_s = math.nan
        self.stairs_s = -math.inf
        self._thigh_model = thigh_model
        self._last_path = _NO_PATH
        self._restless_steps = self._scaled_strides = 0
        self._strike_s = self._toe_off_s = self._network_mps = self._measured_mps = math.nan
        self._open: tuple[float, float, float] | None = None

    @property
    def never_still(self) -> bool:
        return self._restless_steps >= 3

    @property
    def speed_mps(self) -> float:
        return self._network_mps if math.isnan(self._measured_mps) and not self.never_still else self._measured_mps

    def stop(self) -> None:
        """No stride spans a stop or a gap."""
        self._strike_s = self._toe_off_s = self._network_mps = self._measured_mps = math.nan
        self.thigh_radius_rad_per_s = math.nan

    def follow_network(self, step_s: float, speed_mps: float, from_thigh: bool) -> None:
        speed_mps *= self.thigh_scale if from_thigh else 1
        share = min(step_s / _NETWORK_MEMORY_S, 1.0)
        self._network_mps = (
            speed_mps if math.isnan(self._network_mps) else (1 - share) * self._network_mps + share * speed_mps
        )

    def update(self, time_s: float, events: Sequence[GaitEvent], running: bool, shoe: Channel | None) -> Stride | None:
        stride = None
        lifted = events and events[-1].event is not Event.HEEL_OFF
        if self._open and (lifted or time_s - self._open[2] > _SETTLING_S):
            stride = self._close(*self._open, running, shoe)
            self._open = None
        for happened_s, _, event in events:
            if event is Event.TOE_OFF:
                self._toe_off_s = happened_s
            elif event is Event.HEEL_STRIKE:
                self._open = (self._strike_s, self._toe_off_s, happened_s)
                self._strike_s, self._toe_off_s = happened_s, math.nan
        return stride

    def _close(
        self, start_s: float, toe_off_s: float, end_s: float, running: bool, shoe: Channel | None
    ) -> Stride | None:
        path = self.lengths.measure(start_s, toe_off_s, end_s, running) if shoe else _NO_PATH
        aliased = shoe is not None and shoe.period_s > 1.07 / FULL_RATE_HZ
        if shoe and not aliased:
            # A runner's shoe may well fail to rest, so running can only clear the suspicion.
            change = -1 if path.was_still else 0 if running else 1
            self._restless_steps = min(max(self._restless_steps + change, 0), 5)
            self._note_rise(path, end_s, running)
        stride_s = end_s - start_s
        if not stride_s <= LONGEST_STRIDE_S or self.stairs_s == end_s:
            return None
        shoe_mps = math.nan if self.never_still else path.length_m / stride_s
        if aliased or (shoe and running and not self.never_still and math.isnan(shoe_mps)):
            agrees = abs(shoe_mps - self._network_mps) < _ALIASED_AGREEMENT * self._network_mps
            shoe_mps = (shoe_mps + self._network_mps) / 2 if agrees else self._network_mps
        thigh_mps = self._thigh_model.speed_mps(self.thigh_radius_rad_per_s, stride_s, running)
        self.thigh_radius_rad_per_s = math.nan
        if not running and shoe_mps > 0.2 and thigh_mps > 0.2:
            self._scaled_strides = min(self._scaled_strides + 1, 10)
            ratio = min(max(shoe_mps / thigh_mps, SPEED_SCALE_LIMITS[0]), SPEED_SCALE_LIMITS[1])
            self.thigh_scale += (ratio - self.thigh_scale) / self._scaled_strides
        source = "shoe" if shoe and (math.isnan(thigh_mps) or not math.isnan(shoe_mps)) else "thigh"
        speed_mps = self.thigh_scale * thigh_mps if math.isnan(shoe_mps) else shoe_mps
        if not math.isnan(self._strike_s):
            self._measured_mps = speed_mps
        stance_s = toe_off_s - start_s if start_s < toe_off_s < end_s else math.nan
        return Stride(
            start_s, stride_s, stance_s, stride_s - stance_s, speed_mps * stride_s, speed_mps, 120 / stride_s, source
        )

    def _note_rise(self, path: StepPath, end_s: float, running: bool) -> None:
        """A poor accelerometer errs by a stair's height, but not twice alike. A level step ends the stair."""
        last, self._last_path = self._last_path, path
        if math.isfinite(self.stairs_s):
            on_stairs = abs(path.rise_m) > _STAIR_RISE_M / 2 or (
                math.isnan(path.rise_m) and not math.isnan(last.rise_m)
            )
        else:
            on_stairs = _fits_stairs(path) and _fits_stairs(last) and math.dist(path[:2], last[:2]) < _STAIR_EVENNESS_M
        self.stairs_s = end_s if on_stairs and not running else -math.inf


def _fits_stairs(path: StepPath) -> bool:
    return max(_STAIR_RISE_M, _STAIR_SLOPE * path.length_m) < abs(path.rise_m) < 0.45 and 0.45 < path.length_m < 0.85

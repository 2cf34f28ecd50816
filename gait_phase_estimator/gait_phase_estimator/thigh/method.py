"""The thigh's part in a leg's estimate: the phase variable, and speed from its orbit."""

import math
from collections.abc import Sequence

from gait_phase_common.samples import ImuSample
from gait_phase_estimator.sensor.method import Landing, Method
from gait_phase_estimator.sensor.network import SensorEstimate
from gait_phase_estimator.sensor.ticks import Tick
from gait_phase_estimator.thigh.estimator import PhaseVariableEstimator
from gait_phase_estimator.thigh.parameters import PhaseVariableParameters
from gait_phase_estimator.thigh.speed import ThighSpeedModel


class ThighMethod(Method):
    def __init__(self, parameters: PhaseVariableParameters, use_orientation: bool, speed: ThighSpeedModel) -> None:
        self._phase_variable = PhaseVariableEstimator(parameters, use_orientation)
        self._speed = speed
        self._radius_rad_per_s = math.nan

    def update(self, sample: ImuSample, ticks: Sequence[Tick], estimate: SensorEstimate | None) -> None:
        self.thigh_phase = phase = self._phase_variable.update(sample)
        if not math.isnan(phase.stride_radius_rad_per_s):
            self._radius_rad_per_s = phase.stride_radius_rad_per_s

    def measure(self, landing: Landing) -> float:
        if math.isnan(stride_s := landing.strike_s - landing.last_strike_s):
            return math.nan
        radius_rad_per_s, self._radius_rad_per_s = self._radius_rad_per_s, math.nan
        return self._speed.speed_mps(radius_rad_per_s, stride_s, landing.running)

    def reset(self) -> None:
        self._phase_variable.reset()

    def stop(self) -> None:
        self._radius_rad_per_s = math.nan

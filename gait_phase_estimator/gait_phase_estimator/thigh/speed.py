"""Speed from the radius of the thigh's orbit."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_estimator.model_files import SHIPPED, ModelFile

KIND = "thigh-speed"
_STRIDE_TIME_LIMITS_S = (0.5, 3.0)
_LARGEST_EXPONENT = 3


class PowerLaw(NamedTuple):
    """Speed in m/s is `factor · radius ** radius_exponent · stride_time ** time_exponent`."""

    factor: float
    radius_exponent: float
    time_exponent: float


@dataclass(frozen=True)
class ThighSpeedModel:
    """A law for walking and one for running, for a person of average build."""

    walking: PowerLaw
    running: PowerLaw

    @classmethod
    def load(cls, path: Path | str = SHIPPED / "thigh_speed.json") -> "ThighSpeedModel":
        file = ModelFile(Path(path), KIND)
        laws = [PowerLaw(*file.array(gait, 3).tolist()) for gait in ("walking", "running")]
        for factor, radius_exponent, time_exponent in laws:
            if factor <= 0 or not 0 < radius_exponent <= _LARGEST_EXPONENT or abs(time_exponent) > _LARGEST_EXPONENT:
                raise InputError(f"{path}: speed must rise with the radius, with no exponent over {_LARGEST_EXPONENT}")
        return cls(*laws)

    def speed_mps(self, stride_radius_rad_per_s: float, stride_time_s: float, running: bool) -> float:
        """NaN for an unknown radius. Where the stride time is unknown, the usual one for that radius stands in."""
        if not stride_radius_rad_per_s > 0:
            return 0.0 if stride_radius_rad_per_s == 0 else math.nan
        if not stride_time_s > 0:
            stride_time_s = 0.74 if running else 1.9 * stride_radius_rad_per_s**-0.6
        shortest_s, longest_s = _STRIDE_TIME_LIMITS_S
        stride_time_s = min(max(stride_time_s, shortest_s), longest_s)
        law = self.running if running else self.walking
        return law.factor * stride_radius_rad_per_s**law.radius_exponent * stride_time_s**law.time_exponent

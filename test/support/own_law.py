"""A user's own control law, whose torque no unit gives away."""

import math
from dataclasses import dataclass

from exo_controller_bridge import TorqueLaw, TorqueParameters
from gait_phase_common.parameters import parameter


@dataclass(frozen=True)
class Settings(TorqueParameters):
    help: float = parameter(0.1, "<img src=x onerror=alert(1)> Share of 50 Nm.", unit="shares", limits=(0, 1))
    divisor: float = parameter(1.0, "Less is stronger.", limits=(0, math.inf))
    doubled: bool = parameter(False, "Twice as strong.")
    sprint_gain: float = parameter(0.0, "Acts only over 3 m/s.", limits=(0, 20))


class Push(TorqueLaw):
    name = "push"
    Parameters = Settings
    joints = ("ankle",)

    def update(self, gait):
        p = self.parameters
        peak_nm = 50 * p.help / p.divisor * (1 + p.doubled) + p.sprint_gain * (gait.speed_mps > 3)
        return {"ankle": -peak_nm * math.sin(math.pi * min(self.progress(gait) / 0.6, 1))}

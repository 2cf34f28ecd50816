"""Push-off assistance: the four-parameter profile of Zhang et al., Science 356:1280 (2017)."""

from dataclasses import dataclass

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.base import TorqueLaw, TorqueParameters
from exo_controller_bridge.laws.shapes import bump
from gait_phase_common.parameters import parameter


@dataclass(frozen=True)
class AnkleExoParameters(TorqueParameters):
    peak_torque_nm: float = parameter(0.0, "Size of the push-off torque.", unit="Nm", limits=(0, 150))
    peak_time: float = parameter(
        0.529, "When the torque peaks. Too late pushes the toes down in swing.", unit="strides", limits=(0.1, 0.7)
    )
    rise_time: float = parameter(0.262, "From the onset to the peak.", unit="strides", limits=(0.05, 0.5))
    fall_time: float = parameter(0.098, "From the peak to the end.", unit="strides", limits=(0.03, 0.3))
    swing_cutoff_s: float = parameter(
        0.05, "The torque ends once swing has lasted this long, whatever the profile says.", unit="s", limits=(0, 2)
    )


class AnkleExo(TorqueLaw):
    name = "ankle_exo"
    Parameters = AnkleExoParameters
    joints = ("ankle",)

    def update(self, gait: Gait) -> dict[str, float]:
        p = self.parameters
        if gait.phase == "swing" and gait.phase_age_s >= p.swing_cutoff_s:
            return {"ankle": 0.0}
        shape = bump(self.progress(gait), p.peak_time, p.rise_time, p.fall_time, flat_end=False)
        return {"ankle": -p.peak_torque_nm * shape}

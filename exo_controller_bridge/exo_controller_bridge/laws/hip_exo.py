"""Hip assistance: an extension bump through heel strike and a flexion bump through toe off."""

from dataclasses import dataclass
from typing import Any

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.base import TorqueLaw, TorqueParameters
from exo_controller_bridge.laws.shapes import bump
from gait_phase_common.parameters import parameter


def _span(default: float, description: str) -> Any:
    return parameter(default, description, unit="strides", limits=(0.05, 0.5))


@dataclass(frozen=True)
class HipExoParameters(TorqueParameters):
    extension_torque_nm: float = parameter(0.0, "Size of the extension bump.", unit="Nm", limits=(0, 150))
    extension_peak_time: float = parameter(0.102, "When extension peaks.", unit="strides", limits=(0, 1))
    extension_rise_time: float = _span(0.164, "From the onset of extension to its peak.")
    extension_fall_time: float = _span(0.216, "From the peak of extension to its end.")
    flexion_torque_nm: float = parameter(0.0, "Size of the flexion bump.", unit="Nm", limits=(0, 150))
    flexion_peak_time: float = parameter(0.659, "When flexion peaks.", unit="strides", limits=(0, 1))
    flexion_rise_time: float = _span(0.325, "From the onset of flexion to its peak.")
    flexion_fall_time: float = _span(0.247, "From the peak of flexion to its end.")


class HipExo(TorqueLaw):
    name = "hip_exo"
    Parameters = HipExoParameters
    joints = ("hip",)

    def update(self, gait: Gait) -> dict[str, float]:
        p, progress = self.parameters, self.progress(gait)
        extension = bump(progress, p.extension_peak_time, p.extension_rise_time, p.extension_fall_time)
        flexion = bump(progress, p.flexion_peak_time, p.flexion_rise_time, p.flexion_fall_time)
        return {"hip": p.flexion_torque_nm * flexion - p.extension_torque_nm * extension}

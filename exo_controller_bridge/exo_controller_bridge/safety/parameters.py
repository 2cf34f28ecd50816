"""The parameters of the supervisor."""

from dataclasses import dataclass, field

from exo_controller_bridge.safety.inputs import InputParameters
from exo_controller_bridge.safety.limits import LimitParameters
from gait_phase_common.parameters import Parameters, parameter


@dataclass(frozen=True)
class SupervisorParameters(Parameters):
    actuator_delay_s: float = parameter(
        0.0, "From a command to its effect; curves are sent this much early.", unit="s", limits=(0, 0.3)
    )
    blend_strides: float = parameter(
        2.0, "Strides over which a changed parameter blends in.", unit="strides", limits=(0.5, 20)
    )
    input: InputParameters = field(default_factory=InputParameters)
    limits: LimitParameters = field(default_factory=LimitParameters)

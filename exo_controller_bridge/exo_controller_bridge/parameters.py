"""Every parameter of the bridge."""

from dataclasses import dataclass, field

from exo_controller_bridge.laws import MODES_IN_WORDS
from exo_controller_bridge.laws.ankle_exo import AnkleExoParameters
from exo_controller_bridge.laws.fes import FesParameters
from exo_controller_bridge.laws.haptic import HapticParameters
from exo_controller_bridge.laws.hip_exo import HipExoParameters
from exo_controller_bridge.laws.hip_feedback import HipFeedbackParameters
from exo_controller_bridge.laws.prosthesis import HybridParameters
from exo_controller_bridge.laws.prosthesis_impedance import ProsthesisImpedanceParameters
from exo_controller_bridge.laws.prosthesis_phase import ProsthesisPhaseParameters
from exo_controller_bridge.laws.spline import SplineParameters
from exo_controller_bridge.outputs.parameters import (
    JointStateParameters,
    OpenSourceLegParameters,
    Rehastim2Parameters,
    Ros2ControlParameters,
)
from exo_controller_bridge.safety.parameters import SupervisorParameters
from gait_phase_common.parameters import parameter


@dataclass(frozen=True)
class BridgeParameters(SupervisorParameters):
    """The chosen mode's group can change while the bridge runs, and the stimulator's dose while it is inactive."""

    mode: str = parameter("", f"The control law: {MODES_IN_WORDS}.")
    autostart: bool = parameter(False, "Activate at start-up. It does nothing where an output to hardware is set.")
    rate_hz: float = parameter(100.0, "How often commands are sent.", unit="Hz", limits=(50, 1000))

    ankle_exo: AnkleExoParameters = field(default_factory=AnkleExoParameters)
    hip_exo: HipExoParameters = field(default_factory=HipExoParameters)
    spline: SplineParameters = field(default_factory=SplineParameters)
    prosthesis_impedance: ProsthesisImpedanceParameters = field(default_factory=ProsthesisImpedanceParameters)
    prosthesis_phase: ProsthesisPhaseParameters = field(default_factory=ProsthesisPhaseParameters)
    fes: FesParameters = field(default_factory=FesParameters)
    haptic: HapticParameters = field(default_factory=HapticParameters)

    ros2_control: Ros2ControlParameters = field(default_factory=Ros2ControlParameters)
    joint_state: JointStateParameters = field(default_factory=JointStateParameters)
    opensourceleg: OpenSourceLegParameters = field(default_factory=OpenSourceLegParameters)
    rehastim2: Rehastim2Parameters = field(default_factory=Rehastim2Parameters)

    prosthesis: HybridParameters = field(default_factory=HybridParameters)
    hip_feedback: HipFeedbackParameters = field(default_factory=HipFeedbackParameters)

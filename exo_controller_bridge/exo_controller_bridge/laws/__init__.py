"""The control laws, by the value of the parameter `mode`."""

from exo_controller_bridge.laws.ankle_exo import AnkleExo
from exo_controller_bridge.laws.base import Law, ProsthesisLaw, StimulationLaw, TorqueLaw
from exo_controller_bridge.laws.fes import Fes
from exo_controller_bridge.laws.haptic import Haptic
from exo_controller_bridge.laws.hip_exo import HipExo
from exo_controller_bridge.laws.hip_feedback import HipFeedback
from exo_controller_bridge.laws.prosthesis import Prosthesis
from exo_controller_bridge.laws.prosthesis_impedance import ProsthesisImpedance
from exo_controller_bridge.laws.prosthesis_phase import ProsthesisPhase
from exo_controller_bridge.laws.spline import Spline
from gait_phase_common.parameters import ParameterError
from gait_phase_common.user_classes import load_user_class

_BUILT_IN: tuple[type[Law], ...] = (
    AnkleExo,
    HipExo,
    HipFeedback,
    Spline,
    Prosthesis,
    ProsthesisImpedance,
    ProsthesisPhase,
    Fes,
    Haptic,
)
LAWS = {law.name: law for law in _BUILT_IN}
MODES_IN_WORDS = f"one of {', '.join(LAWS)}, or module:Class for a law of your own"


def find_law(mode: str) -> type[Law]:
    """A built-in law by its name, or a user's by `module:Class`."""
    if mode in LAWS:
        return LAWS[mode]
    law = load_user_class("mode", mode, MODES_IN_WORDS)
    if not (isinstance(law, type) and issubclass(law, TorqueLaw | ProsthesisLaw | StimulationLaw)):
        raise ParameterError(f"parameter 'mode' is {mode!r}, which is no TorqueLaw, ProsthesisLaw or StimulationLaw")
    if not getattr(law, "name", "") or law.name in LAWS:
        raise ParameterError(f"parameter 'mode' is {mode!r}, which needs a `name` of its own for its parameters")
    return law

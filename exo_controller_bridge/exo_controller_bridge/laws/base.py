"""The kinds of control law. A law's kind decides its message, its limits and its safe state."""

from abc import ABC, abstractmethod
from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from exo_controller_bridge.gait import CLOCKS, Gait
from gait_phase_common.parameters import Parameters, parameter

# Carrying a body takes more than assisting one.
PROSTHESIS_LIMITS = {
    "limits.max_torque_nm": 150.0,
    "limits.max_torque_rate_nm_per_s": 3000.0,
    "limits.max_stiffness_nm_per_rad": 600.0,
    "limits.max_stiffness_rate_nm_per_rad_s": 6000.0,
    "limits.max_damping_nm_s_per_rad": 40.0,
}


class Joint(NamedTuple):
    """The joint applies effort + stiffness * (position - angle) - damping * angular rate."""

    effort_nm: float = 0.0
    position_rad: float = 0.0
    stiffness_nm_per_rad: float = 0.0
    damping_nm_s_per_rad: float = 0.0


class Cue(NamedTuple):
    intensity: float
    duration_s: float


def mix(old: Any, new: Any, share: float) -> Any:
    """`share` of the way from one output's old value to its new one. A cue is an instant, and is not mixed."""
    if share >= 1:
        return new
    if isinstance(new, Joint):
        return Joint(*(a + share * (b - a) for a, b in zip(old, new, strict=True)))
    return new if new is None or isinstance(new, Cue) else old + share * (new - old)


def activities(*default: str) -> Any:
    return parameter(default, "Activities in which the mode acts.", choices=("walking", "running", "other"))


def min_confidence(default: float) -> Any:
    # The range keeps out a provisional estimate, whose confidence is at most 0.2.
    return parameter(default, "Below this confidence the output is held; lower acts on worse timing.", limits=(0.25, 1))


def follow(default: str) -> Any:
    description = "What the timing follows. The zero of cycle is heel strike; of phase_variable, peak hip flexion."
    return parameter(default, description, choices=CLOCKS)


def ramp_strides(default: float) -> Any:
    return parameter(default, "Confident strides from the safe state to full output.", unit="strides", limits=(0.5, 3))


def follow_foot() -> Any:
    return parameter(
        True,
        "Where contact is known, act on it in any activity and at any confidence. False if activities or "
        "min_confidence is given.",
    )


def body_mass_kg() -> Any:
    return parameter(
        75.0, "The wearer's. Too low lets the knee sink; too high pushes too hard.", unit="kg", limits=(30, 140)
    )


def max_pause_s(default: float) -> Any:
    description = "How long the law keeps the joints when the wearer stops. Then they go to the standing pose."
    return parameter(default, description, unit="s", limits=(0, 3600))


@dataclass(frozen=True)
class LawParameters(Parameters):
    activities: tuple[str, ...] = activities("walking")
    min_confidence: float = min_confidence(0.5)


@dataclass(frozen=True)
class TorqueParameters(LawParameters):
    follow: str = follow("cycle")
    ramp_strides: float = ramp_strides(2.0)


@dataclass(frozen=True)
class ProsthesisParameters(LawParameters):
    ramp_strides: float = ramp_strides(1.0)
    max_pause_s: float = max_pause_s(0.0)


@dataclass(frozen=True)
class StimulationParameters(LawParameters):
    min_confidence: float = min_confidence(0.3)


class Law(ABC):
    """Gait in, command out. The supervisor calls a law only while the input is good, and limits what it returns."""

    name: ClassVar[str]  # of its group of parameters
    Parameters: ClassVar[type[LawParameters]]
    # Its output starts from nothing by itself, so it gets no ramp.
    starts_gently: ClassVar[bool] = False
    # With `follow_foot`, it also has the output while the wearer stands.
    acts_at_rest: ClassVar[bool] = False
    # Of the built-in laws, only one that asks hears the other leg.
    uses_other_leg: ClassVar[bool] = False

    def __init__(self, parameters: Any) -> None:
        self.parameters = parameters
        self.reset()

    @classmethod
    def implied(cls, given: Container[str]) -> dict[str, Any]:
        """Defaults that depend on the law, or on which parameters the user gave; all by their dotted names."""
        gated = f"{cls.name}.activities" in given or f"{cls.name}.min_confidence" in given
        return {f"{cls.name}.follow_foot": False} if gated and hasattr(cls.Parameters, "follow_foot") else {}

    @property
    @abstractmethod
    def outputs(self) -> tuple[Any, ...]:
        """The joints or channels that it commands."""

    @property
    def needs(self) -> tuple[str, ...]:
        """Which of `cycle`, `phase_variable`, `phase` and `thighs` must be known."""
        return ()

    @abstractmethod
    def update(self, gait: Gait) -> Mapping[Any, Any]:
        """A value for each of `outputs`."""

    def reset(self) -> None:  # noqa: B027 - most laws have no state
        """Forget the walk so far. Called at the start, and whenever the output is held."""

    def retuned(self, parameters: Any) -> "Law":
        """A second law with other parameters. Override it to hand state on."""
        return type(self)(parameters)

    def command(self, gait: Gait) -> dict[Any, Any]:
        values = self.update(gait)
        return {output: values[output] for output in self.outputs}


class JointLaw(Law):
    joints: tuple[str, ...]

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.joints


class TorqueLaw(JointLaw):
    """For an exoskeleton: `update` gives Nm for each of `joints`. The safe state is no torque."""

    Parameters: ClassVar[type[LawParameters]] = TorqueParameters

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.parameters.follow,)

    def progress(self, gait: Gait) -> float:
        """The cycle or the phase variable, as the parameter `follow` says."""
        return float(getattr(gait, self.parameters.follow))

    def command(self, gait: Gait) -> dict[str, Joint]:
        efforts_nm = self.update(gait)
        return {joint: Joint(float(efforts_nm[joint])) for joint in self.outputs}


class ProsthesisLaw(JointLaw):
    """For a prosthesis: `update` gives a `Joint` for each of `joints`. The safe state bears weight."""

    Parameters: ClassVar[type[LawParameters]] = ProsthesisParameters

    @classmethod
    def implied(cls, given: Container[str]) -> dict[str, Any]:
        return super().implied(given) | PROSTHESIS_LIMITS


class StimulationLaw(Law):
    """For a stimulator: `update` gives 0 to 1 for each of `channels`. The safe state is no stimulation."""

    Parameters: ClassVar[type[LawParameters]] = StimulationParameters
    channels: tuple[int, ...]

    @property
    def outputs(self) -> tuple[int, ...]:
        return self.channels

    def test_burst(self, elapsed_s: float) -> dict[int, float] | None:
        """The intensities so long into a test burst; None once it is over, or if the law has none."""
        return None

"""The parameters of the outputs to hardware, and which of them turn one on."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from exo_controller_bridge.gait import JOINTS
from exo_controller_bridge.lists import for_each
from gait_phase_common.parameters import ParameterError, Parameters, parameter

# An output to hardware exists if and only if one of these is not empty.
HARDWARE_SWITCHES = (
    "ros2_control.effort_topic",
    "ros2_control.position_topic",
    "ros2_control.stiffness_topic",
    "ros2_control.damping_topic",
    "joint_state.topic",
    "opensourceleg.actuators",
    "rehastim2.port",
)
# These can change while the bridge is inactive.
DOSE = ("rehastim2.current_ma", "rehastim2.pulse_width_us", "rehastim2.frequency_hz")


def hardware_outputs(values: Mapping[str, Any]) -> list[str]:
    """The names among these bridge parameters (dotted, as in `rehastim2.port`) that start an output to hardware."""
    return [name for name in HARDWARE_SWITCHES if values.get(name)]


@dataclass(frozen=True)
class JointOrder(Parameters):
    joints: tuple[str, ...] = parameter((), "The device's joints, in its order. Empty: the mode's.", choices=JOINTS)
    signs: tuple[int, ...] = parameter(
        (1,),
        "-1 where the device's positive is extension or plantarflexion. Wrong reverses the torque.",
        limits=(-1, 1),
    )

    def signed_joints(self, group: str, commanded: tuple[str, ...]) -> list[tuple[str, int]]:
        joints = self.joints or commanded
        if not set(joints) <= set(commanded) or len(set(joints)) != len(joints):
            raise ParameterError(f"parameter '{group}.joints' must be among the mode's {list(commanded)}, none twice")
        if 0 in self.signs:
            raise ParameterError(f"parameter '{group}.signs' must hold only 1 and -1")
        return list(zip(joints, for_each(f"{group}.signs", self.signs, len(joints), "joint"), strict=True))


def _topic(what: str) -> Any:
    return parameter("", f"Command topic of the forward command controller that takes {what}. Empty: none.")


@dataclass(frozen=True)
class Ros2ControlParameters(JointOrder):
    effort_topic: str = _topic("the effort")
    position_topic: str = _topic("a prosthesis's equilibrium angle")
    stiffness_topic: str = _topic("a prosthesis's stiffness")
    damping_topic: str = _topic("a prosthesis's damping")


@dataclass(frozen=True)
class JointStateParameters(JointOrder):
    topic: str = parameter("", "Where to publish the efforts as a sensor_msgs/JointState. Empty: nowhere.")
    names: tuple[str, ...] = parameter((), "The device's name for each joint. Empty: hip, knee, ankle.")


@dataclass(frozen=True)
class OpenSourceLegParameters(JointOrder):
    actuators: str = parameter(
        "", "module:function that returns started, homed opensourceleg actuators by joint. Empty: none."
    )


@dataclass(frozen=True)
class Rehastim2Parameters(Parameters):
    port: str = parameter("", "The stimulator's serial port. Empty: none.")
    current_ma: tuple[int, ...] = parameter(
        (0,),
        "Current at full intensity, for all channels or for each, rounded down to the device's steps of 2 mA up to "
        "126. The range is not a safe dose.",
        unit="mA",
        limits=(0, 130),
    )
    pulse_width_us: tuple[int, ...] = parameter((300,), "For all channels or for each.", unit="µs", limits=(20, 500))
    frequency_hz: float = parameter(40.0, "Pulses a second.", unit="Hz", limits=(1, 50))
    reply_timeout_s: float = parameter(
        0.25, "A reply later than this stops the stimulator, which answers within 0.1 s.", unit="s", limits=(0.1, 1)
    )

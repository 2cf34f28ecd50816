"""The outputs that a node's parameters ask for."""

from collections.abc import Callable

from rclpy.node import Node

from exo_controller_bridge.laws.base import JointLaw, Law, ProsthesisLaw, StimulationLaw, TorqueLaw
from exo_controller_bridge.outputs.base import Output
from exo_controller_bridge.outputs.opensourceleg import OpenSourceLeg
from exo_controller_bridge.outputs.rehastim2 import Rehastim2
from exo_controller_bridge.outputs.topics import (
    ForwardCommandTopic,
    HapticTopic,
    JointStateTopic,
    JointTopic,
    StimulationTopic,
)
from exo_controller_bridge.parameters import BridgeParameters
from gait_phase_common.parameters import ParameterError


def command_topic(node: Node, law: Law) -> Output:
    if isinstance(law, JointLaw):
        return JointTopic(node, law.outputs)
    return StimulationTopic(node, law.outputs) if isinstance(law, StimulationLaw) else HapticTopic(node)


def to_hardware(node: Node, law: Law, parameters: Callable[[], BridgeParameters]) -> list[Output]:
    """No device is touched before activation. `parameters` gives the node's values at the time of the call."""
    given = parameters()
    outputs = _ros2_control(node, law, given)
    if given.joint_state.topic:
        _require(law, TorqueLaw, "joint_state.topic", "a torque mode, since JointState has no stiffness or damping")
        joints = given.joint_state.signed_joints("joint_state", law.outputs)
        names = given.joint_state.names or tuple(joint for joint, _ in joints)
        if len(names) != len(joints):
            raise ParameterError(f"parameter 'joint_state.names' must have one name for each joint ({len(joints)})")
        outputs.append(JointStateTopic(node, given.joint_state.topic, names, joints))
    if given.opensourceleg.actuators:
        _require(law, JointLaw, "opensourceleg.actuators", "a mode that commands joints")
        outputs.append(OpenSourceLeg(given.opensourceleg, law.outputs, impedance=isinstance(law, ProsthesisLaw)))
    if given.rehastim2.port:
        _require(law, StimulationLaw, "rehastim2.port", "a mode that stimulates")
        outputs.append(Rehastim2(lambda: parameters().rehastim2, law.outputs))
    return outputs


def _ros2_control(node: Node, law: Law, parameters: BridgeParameters) -> list[Output]:
    given = parameters.ros2_control
    impedance = {
        "position_rad": given.position_topic,
        "stiffness_nm_per_rad": given.stiffness_topic,
        "damping_nm_s_per_rad": given.damping_topic,
    }
    topics = {field: topic for field, topic in {"effort_nm": given.effort_topic, **impedance}.items() if topic}
    if not topics:
        return []
    _require(law, JointLaw, "ros2_control", "a mode that commands joints")
    if isinstance(law, ProsthesisLaw) and not all(impedance.values()):
        raise ParameterError(
            "a prosthesis needs 'ros2_control.position_topic', 'ros2_control.stiffness_topic' and "
            "'ros2_control.damping_topic': without all three its safe state cannot reach the joint"
        )
    if isinstance(law, TorqueLaw) and any(impedance.values()):
        raise ParameterError(f"{law.name} commands only torque: of the topics, set only 'ros2_control.effort_topic'")
    joints = given.signed_joints("ros2_control", law.outputs)
    outputs: list[Output] = [ForwardCommandTopic(node, topic, field, joints) for field, topic in topics.items()]
    if len({node.resolve_topic_name(topic) for topic in topics.values()}) != len(topics):
        raise ParameterError("the topics of 'ros2_control' must differ from each other")
    return outputs


def _require(law: Law, kind: type, name: str, needed: str) -> None:
    if not isinstance(law, kind):
        raise ParameterError(f"parameter '{name}' is set, but the mode is {law.name}; it needs {needed}")

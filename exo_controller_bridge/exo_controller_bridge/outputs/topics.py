"""Commands as ROS messages: the bridge's own, ros2_control's arrays, and JointState."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import Any

from rclpy.duration import Duration
from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from exo_controller_bridge.gait import Now
from exo_controller_bridge.outputs.base import Output
from exo_controller_bridge.safety.supervisor import Command
from gait_phase_common.parameters import ParameterError
from gait_phase_common.ros.stamps import NS_PER_S
from gait_phase_msgs.msg import HapticCommand, JointCommand, StimulationCommand

# Shallow, so that a subscriber that lost the link is not replayed a backlog of old torques.
_COMMANDS = QoSProfile(depth=10, reliability=ReliabilityPolicy.RELIABLE)
_LAST_MESSAGE_WAIT = Duration(seconds=0.3)


class Topic(Output):
    """Fills one message again and again, and only while someone listens. A pickled copy needs `advertise`.

    Bridges may share a topic whose message names its `parts`, as long as each has its own.
    """

    def __init__(self, node: Node, message: Any, topic: str, parts: Iterable[object] = ()) -> None:
        self._message, self._name = message, topic
        self._stamp = message.header.stamp if hasattr(message, "header") else None
        try:
            self.advertise(node)
        except InvalidTopicNameException as error:
            raise ParameterError(f"an output's parameter is {topic!r}, which is no valid topic name") from error
        self._name = self._publisher.topic_name
        self.claims = tuple(f"{part} on {self._name}" for part in parts) or (self._name,)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_publisher": None}

    def advertise(self, node: Node) -> None:
        self._publisher = node.create_publisher(type(self._message), self._name, _COMMANDS)

    @property
    def listeners(self) -> int:
        return int(self._publisher.get_subscription_count())

    def send(self, command: Command, now: Now) -> None:
        if self.listeners:
            if self._stamp is not None:
                self._stamp.sec, self._stamp.nanosec = divmod(round(now.node_s * NS_PER_S), NS_PER_S)
            self._fill(self._message, command)
            self._publisher.publish(self._message)

    def close(self) -> None:
        self._publisher.wait_for_all_acked(_LAST_MESSAGE_WAIT)

    @abstractmethod
    def _fill(self, message: Any, command: Command) -> None: ...


class JointTopic(Topic):
    def __init__(self, node: Node, joints: tuple[str, ...]) -> None:
        super().__init__(node, JointCommand(name=joints), "command/joints", joints)

    def _fill(self, message: JointCommand, command: Command) -> None:
        message.safe_state = command.safe_state
        columns = zip(*command.values.values(), strict=True)
        message.effort_nm, message.position_rad, message.stiffness_nm_per_rad, message.damping_nm_s_per_rad = columns


class StimulationTopic(Topic):
    def __init__(self, node: Node, channels: tuple[int, ...]) -> None:
        parts = (f"channel {channel}" for channel in channels)
        super().__init__(node, StimulationCommand(channel=channels), "command/stimulation", parts)

    def _fill(self, message: StimulationCommand, command: Command) -> None:
        message.safe_state, message.intensity = command.safe_state, list(command.values.values())


class HapticTopic(Topic):
    def __init__(self, node: Node) -> None:
        super().__init__(node, HapticCommand(), "command/haptic")

    def send(self, command: Command, now: Now) -> None:
        if command.values["cue"] is not None:
            super().send(command, now)

    def _fill(self, message: HapticCommand, command: Command) -> None:
        message.intensity, message.duration_s = command.values["cue"]


class ForwardCommandTopic(Topic):
    """One field of `Joint`, for each of a controller's joints in its order."""

    def __init__(self, node: Node, topic: str, field: str, signed_joints: list[tuple[str, int]]) -> None:
        super().__init__(node, Float64MultiArray(), topic)
        self._field = field
        has_direction = field in ("effort_nm", "position_rad")
        self._joints = [(joint, sign if has_direction else 1) for joint, sign in signed_joints]

    def _fill(self, message: Float64MultiArray, command: Command) -> None:
        message.data = [sign * getattr(command.values[joint], self._field) for joint, sign in self._joints]


class JointStateTopic(Topic):
    def __init__(self, node: Node, topic: str, names: tuple[str, ...], signed_joints: list[tuple[str, int]]) -> None:
        super().__init__(node, JointState(name=names), topic, names)
        self._joints = signed_joints

    def _fill(self, message: JointState, command: Command) -> None:
        message.effort = [sign * command.values[joint].effort_nm for joint, sign in self._joints]

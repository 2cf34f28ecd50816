"""Records a rig's topics to a ROS 2 bag, with no need of rosbag2."""

import queue
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import WrenchStamped
from rcl_interfaces.msg import ParameterEvent
from rclpy.node import Node
from rosbags import rosbag2
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import Bool, String

from gait_phase_common.announcements import BRIDGE_SETTINGS, BRIDGE_STATUS, NOTES, REPLAY_SOURCE
from gait_phase_common.errors import InputError
from gait_phase_common.parameters import ParameterError, Parameters, parameter
from gait_phase_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Status
from gait_phase_common.ros.parameters import declare, refuse_misspelt
from gait_phase_common.ros.qos import LATCHED, RELIABLE, SENSOR_SUBSCRIPTION
from gait_phase_common.ros.running import run_node
from gait_phase_common.vocabulary import SEGMENTS, SIDES
from gait_phase_msgs import msg
from gait_phase_recordings.bags.definitions import own_definitions
from gait_phase_recordings.bags.typestores import make_typestore

# Best effort, so that a slow disk can never hold up a publisher.
_STREAMS = {
    **{f"{segment}/imu/{name}": Imu for segment in SEGMENTS for name in ("data_raw", "data")},
    "gait/state": msg.GaitState,
    "gait/leg": msg.LegState,
    "gait/discrete_phase": msg.DiscretePhase,
    "gait/phase_variable": msg.PhaseVariable,
    "command/joints": msg.JointCommand,
    "command/stimulation": msg.StimulationCommand,
    "joint_states": JointState,
    "load": WrenchStamped,
}
_EVENTS = {
    "gait/events": msg.GaitEvent,
    "gait/stride": msg.Stride,
    "gait/speed": msg.GaitSpeed,
    "command/haptic": msg.HapticCommand,
}
_ANNOUNCEMENTS = {BRIDGE_SETTINGS: String, BRIDGE_STATUS: String}
_OF_THE_RIG = (
    ("/diagnostics", DiagnosticArray, SENSOR_SUBSCRIPTION),
    ("/emergency_stop", Bool, SENSOR_SUBSCRIPTION),
    ("/parameter_events", ParameterEvent, RELIABLE),
    (NOTES, String, RELIABLE),
    (REPLAY_SOURCE, String, LATCHED),
)
# About a minute of two legs at 200 Hz, and 40 MB.
_MOST_WAITING = 100_000


@dataclass(frozen=True)
class RecorderParameters(Parameters):
    bag: str = parameter("", "The folder to write. Required; it must not exist.")
    legs: tuple[str, ...] = parameter(SIDES, "The legs to record, each a namespace below this node's.", choices=SIDES)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.bag:
            raise ParameterError("parameter 'bag' is not set; it must name a new folder")


class _BagFile:
    """Writes on a thread of its own, and in place, so that a crash leaves what had reached the disk."""

    def __init__(self, path: Path) -> None:
        self.written = self.dropped = 0
        self.failure = ""
        self._store = make_typestore(own_definitions())
        try:
            # Version 8, since ROS 2 before Jazzy cannot read the metadata of version 9.
            self._writer = rosbag2.Writer(path, version=8, storage_plugin=rosbag2.StoragePlugin.MCAP)
            self._writer.open()
        except rosbag2.WriterError as error:
            raise InputError(f"{path}: exists already; name a new folder for the bag") from error
        self._waiting: queue.SimpleQueue[tuple[str, str, int, bytes] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._write_all, name="recorder", daemon=True)
        self._thread.start()

    def add(self, topic: str, type_name: str, received_ns: int, data: bytes) -> None:
        if self.failure or self._waiting.qsize() >= _MOST_WAITING:
            self.dropped += 1
        else:
            self._waiting.put((topic, type_name, received_ns, data))

    def close(self) -> None:
        self._waiting.put(None)
        self._thread.join()

    def _write_all(self) -> None:
        connections = {}
        try:
            for topic, type_name, received_ns, data in iter(self._waiting.get, None):
                if topic not in connections:
                    connections[topic] = self._writer.add_connection(topic, type_name, typestore=self._store)
                self._writer.write(connections[topic], received_ns, data)
                self.written += 1
            self._writer.close()
        except OSError as error:
            # A full disk ends the bag, never the nodes that share this process.
            self.failure = error.strerror or str(error)
            with suppress(OSError):
                self._writer.close()


class RecorderNode(Node):
    def __init__(self, **node_options: Any) -> None:
        super().__init__("recorder", **node_options)
        settings = declare(self, RecorderParameters)
        refuse_misspelt(self)
        self._path = Path(settings.bag).expanduser()
        self._bag = _BagFile(self._path)
        for topics, qos in ((_STREAMS, SENSOR_SUBSCRIPTION), (_EVENTS, RELIABLE), (_ANNOUNCEMENTS, LATCHED)):
            for topic, message_type in topics.items():
                for side in settings.legs:
                    self._record(f"{side}/{topic}", message_type, qos)
        for topic, message_type, qos in _OF_THE_RIG:
            self._record(topic, message_type, qos)
        self._diagnostics = Diagnostics(self, self._statuses)
        self.get_logger().info(f"recording to {self._path}")

    def destroy_node(self) -> None:
        self._bag.close()
        if self._bag.failure:
            self.get_logger().error(f"{self._path}: is incomplete ({self._bag.failure})")
        else:
            self.get_logger().info(f"{self._path}: {self._bag.written} messages, {self._bag.dropped} dropped")
        super().destroy_node()

    def _record(self, topic: str, message_type: type, qos: Any) -> None:
        type_name = f"{message_type.__module__.partition('.')[0]}/msg/{message_type.__name__}"
        callback = partial(self._on_message, self.resolve_topic_name(topic), type_name)
        self.create_subscription(message_type, topic, callback, qos, raw=True)

    def _on_message(self, topic: str, type_name: str, data: bytes) -> None:
        self._bag.add(topic, type_name, self.get_clock().now().nanoseconds, data)

    def _statuses(self) -> Iterator[Status]:
        bag = self._bag
        values = {"written": bag.written, "dropped": bag.dropped}
        if bag.failure:
            yield Status("bag", ERROR, f"{self._path}: cannot be written ({bag.failure})", values)
        elif bag.dropped:
            yield Status("bag", WARN, f"{self._path}: the disk is too slow, and messages were dropped", values)
        else:
            yield Status("bag", OK, f"recording to {self._path}", values)


def main() -> None:
    run_node(RecorderNode)

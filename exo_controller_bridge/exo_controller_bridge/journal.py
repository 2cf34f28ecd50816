"""The bridge's status and settings on latched topics, so that a bag has each change, and what held when it began."""

from collections.abc import Mapping
from typing import Any

from rclpy.node import Node
from std_msgs.msg import String

from exo_controller_bridge.settings import in_force
from exo_controller_bridge.status import OutputStatus
from gait_phase_common.announcements import encode
from gait_phase_common.ros.qos import LATCHED
from gait_phase_common.ros.stamps import NS_PER_S


class Journal:
    def __init__(self, node: Node, values: Mapping[str, Any]) -> None:
        self._statuses = node.create_publisher(String, "~/status", LATCHED)
        self._settings = node.create_publisher(String, "~/settings", LATCHED)
        self._status: OutputStatus | None = None
        self._values: dict[str, Any] = {}
        self.set_values(values)

    def set_values(self, values: Mapping[str, Any]) -> None:
        """They are announced with the first command that they shape."""
        self._next_values = in_force(values)

    def add(self, status: OutputStatus, node_s: float) -> None:
        """Call it with every command; it speaks only of changes."""
        if self._next_values is not self._values:
            if self._next_values != self._values:
                self._settings.publish(_message(node_s, values=self._next_values))
            self._values = self._next_values
        if status != self._status:
            self._status = status
            self._statuses.publish(_message(node_s, **status._asdict()))


def _message(node_s: float, **fields: Any) -> String:
    return String(data=encode(stamp_ns=round(node_s * NS_PER_S), **fields))

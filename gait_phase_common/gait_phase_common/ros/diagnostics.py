"""REP 107 diagnostics for one node."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.node import Node

OK, WARN, ERROR = 0, 1, 2


@dataclass(frozen=True)
class Status:
    """The health of one part of a node. It is published as `/namespace/node: part`."""

    part: str
    level: int
    message: str
    values: Mapping[str, object] = field(default_factory=dict)


class Diagnostics:
    """Publishes what `collect` returns, on the steady clock, and logs a problem when it appears."""

    def __init__(self, node: Node, collect: Callable[[], Iterable[Status]], period_s: float = 1.0) -> None:
        self._node = node
        self._collect = collect
        self._last_messages: dict[str, str] = {}
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        node.create_timer(period_s, self.publish, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def publish(self) -> None:
        array = DiagnosticArray()
        array.header.stamp = self._node.get_clock().now().to_msg()
        for status in self._collect():
            if status.level != OK and self._last_messages.get(status.part) != status.message:
                self._node.get_logger().warning(f"{status.part}: {status.message}")
            self._last_messages[status.part] = status.message
            array.status.append(
                DiagnosticStatus(
                    level=bytes([status.level]),
                    name=f"{self._node.get_fully_qualified_name()}: {status.part}",
                    message=status.message,
                    hardware_id=self._node.get_namespace(),
                    values=[KeyValue(key=key, value=str(value)) for key, value in status.values.items()],
                )
            )
        self._publisher.publish(array)

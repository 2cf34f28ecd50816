"""The ESP32 shoe's compact messages as readings. It stands where a `Driver` would, and needs no thread."""

import time

from rclpy.node import Node

from gait_phase_common.ros.qos import SENSOR_SUBSCRIPTION
from gait_phase_common.ros.stamps import to_ns
from gait_phase_msgs.msg import ShoeSample
from imu_drivers.devices.esp32 import ShoeStream
from imu_drivers.intake import Report, Sink
from imu_drivers.reading import Reading, Vector


class Esp32Relay:
    has_orientation = False

    def __init__(self, node: Node, sink: Sink) -> None:
        self._node, self._sink = node, sink
        self._stream = ShoeStream()
        self.topic: str = node.resolve_topic_name("shoe/samples")

    def start(self) -> None:
        self._node.create_subscription(ShoeSample, "shoe/samples", self._on_sample, SENSOR_SUBSCRIPTION)

    def stop(self) -> None:
        """The subscription ends with its node."""

    def report(self) -> Report:
        error, warning, values = self._stream.report(time.monotonic())
        if error:
            return Report(f"{self.topic}: {error}", "", values)
        # Only a warning: a killed agent's publisher lingers for a while.
        if self._node.count_publishers(self.topic) > 1:
            warning = f"{self.topic} has several publishers; export each shoe for its own --side"
        return Report("", warning, values)

    def _on_sample(self, message: ShoeSample) -> None:
        stamp_ns = to_ns(message.stamp)
        reading = Reading(
            _scaled(message.gyro.tolist(), ShoeSample.GYRO_RAD_PER_S_PER_COUNT),
            _scaled(message.accel.tolist(), ShoeSample.ACCEL_MPS2_PER_COUNT),
        )
        if self._stream.accept(stamp_ns, message.sequence, reading, time.time_ns(), time.monotonic()):
            self._sink([(stamp_ns, reading)])


def _scaled(counts: list[int], unit: float) -> Vector:
    x, y, z = counts
    return (x * unit, y * unit, z * unit)

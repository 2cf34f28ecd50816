"""The driver node: one sensor to sensor_msgs/Imu."""

from typing import Any

from rclpy.node import Node

from gait_phase_common.ros.clock import DRIVER, tell_the_time
from gait_phase_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Status
from gait_phase_common.ros.parameters import declare, refuse_misspelt
from gait_phase_common.ros.running import run_node
from imu_drivers.corrections import correction
from imu_drivers.devices import TOPIC
from imu_drivers.devices.esp32 import ESP32
from imu_drivers.driver import Driver
from imu_drivers.esp32_relay import Esp32Relay
from imu_drivers.parameters import DriverParameters
from imu_drivers.publishing import ImuPublisher, Noise
from imu_drivers.topic_relay import TopicRelay


class ImuNode(Node):
    def __init__(self, **node_options: Any) -> None:
        super().__init__("imu_driver", **node_options)
        parameters = declare(self, DriverParameters)
        refuse_misspelt(self)
        self._segment = parameters.segment
        # The port opens before the topics appear, so whoever sees them can rely on the next byte being read.
        self._driver: Driver | Esp32Relay | TopicRelay
        if parameters.device == ESP32:
            correct = correction(parameters)
            self._driver = Esp32Relay(self, lambda some: self._publisher.publish([(at, correct(r)) for at, r in some]))
            source = self._driver.topic
        elif parameters.device == TOPIC:
            self._driver = TopicRelay(self, parameters, lambda samples: self._publisher.publish(samples))
            source = self._driver.topic
        else:
            self._driver = Driver(parameters, lambda samples: self._publisher.publish(samples))
            source = parameters.port
        noise = Noise(
            parameters.angular_velocity_stddev, parameters.linear_acceleration_stddev, parameters.orientation_stddev
        )
        self._publisher: ImuPublisher = ImuPublisher(
            self, parameters.segment, parameters.frame_id, self._driver.has_orientation, noise
        )
        tell_the_time(self, DRIVER)
        self._diagnostics = Diagnostics(self, self._statuses)
        self.get_logger().info(f"publishing the {parameters.device} at {source} on {self._publisher.topic}")
        self._driver.start()

    def destroy_node(self) -> None:
        self._driver.stop()
        super().destroy_node()

    def _statuses(self) -> list[Status]:
        error, warning, values = self._driver.report()
        if error:
            return [Status(self._segment, ERROR, f"{error} (topic {self._publisher.topic})", values)]
        return [Status(self._segment, WARN if warning else OK, warning or "streaming", values)]


def main() -> None:
    run_node(ImuNode)

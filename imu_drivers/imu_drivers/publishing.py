"""Stamped readings to sensor_msgs/Imu."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rclpy.node import Node
from sensor_msgs.msg import Imu

from gait_phase_common.ros.qos import SENSOR_PUBLISHER
from gait_phase_common.ros.stamps import NS_PER_S
from imu_drivers.reading import Reading

_ABSENT = -1.0


class Noise(NamedTuple):
    """Standard deviations, for the covariances; 0 where unknown."""

    gyro_radps: float = 0.0
    accel_mps2: float = 0.0
    orientation_rad: float = 0.0


def _covariance(stddev: float) -> list[float]:
    return [stddev**2 if row == column else 0.0 for row in range(3) for column in range(3)]


class ImuPublisher:
    """Publishes SENSOR/imu/data_raw and, with `has_orientation`, SENSOR/imu/data. An empty `frame_id` is derived."""

    def __init__(self, node: Node, sensor: str, frame_id: str, has_orientation: bool, noise: Noise) -> None:
        topic = f"{sensor}/imu/data"
        self._raw = node.create_publisher(Imu, f"{topic}_raw", SENSOR_PUBLISHER)
        self._oriented = node.create_publisher(Imu, topic, SENSOR_PUBLISHER) if has_orientation else None
        self.topic: str = self._raw.topic_name
        self._gyro_variance = noise.gyro_radps**2
        # Building a message costs more than all the decoding, so these two are filled again for every sample.
        self._raw_message, self._oriented_message = Imu(), Imu()
        for message in (self._raw_message, self._oriented_message):
            message.header.frame_id = frame_id or self.topic.removesuffix("/data_raw").strip("/").replace("/", "_")
            message.angular_velocity_covariance = _covariance(noise.gyro_radps)
            message.linear_acceleration_covariance = _covariance(noise.accel_mps2)
        self._raw_message.orientation_covariance[0] = _ABSENT
        self._oriented_message.orientation_covariance = _covariance(noise.orientation_rad)

    def has_subscriber(self) -> bool:
        return any(publisher and publisher.get_subscription_count() for publisher in (self._raw, self._oriented))

    def publish(self, samples: Sequence[tuple[int, Reading]]) -> None:
        if self._raw.get_subscription_count():
            for stamp_ns, reading in samples:
                self._raw.publish(self._fill(self._raw_message, stamp_ns, reading))
        if self._oriented and self._oriented.get_subscription_count():
            turn = self._oriented_message.orientation
            for stamp_ns, reading in samples:
                if reading.orientation:
                    turn.w, turn.x, turn.y, turn.z = reading.orientation
                    self._oriented.publish(self._fill(self._oriented_message, stamp_ns, reading))

    def _fill(self, message: Imu, stamp_ns: int, reading: Reading) -> Imu:
        stamp, gyro, accel = message.header.stamp, message.angular_velocity, message.linear_acceleration
        stamp.sec, stamp.nanosec = divmod(stamp_ns, NS_PER_S)
        gyro.x, gyro.y, gyro.z = reading.gyro
        accel.x, accel.y, accel.z = reading.accel
        # A recording may be of an accelerometer alone.
        message.angular_velocity_covariance[0] = _ABSENT if math.isnan(reading.gyro[0]) else self._gyro_variance
        return message

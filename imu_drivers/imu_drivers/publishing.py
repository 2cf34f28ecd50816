"""Stamped readings to sensor_msgs/Imu."""

from collections.abc import Sequence

from rclpy.node import Node
from sensor_msgs.msg import Imu

from gait_phase_common.ros.qos import SENSOR_PUBLISHER
from gait_phase_common.ros.stamps import NS_PER_S
from imu_drivers.parameters import DriverParameters
from imu_drivers.reading import Reading

_ABSENT = -1.0


def _covariance(stddev: float) -> list[float]:
    return [stddev**2 if row == column else 0.0 for row in range(3) for column in range(3)]


class ImuPublisher:
    """Publishes SEGMENT/imu/data_raw and, with `has_orientation`, SEGMENT/imu/data."""

    def __init__(self, node: Node, parameters: DriverParameters, has_orientation: bool) -> None:
        topic = f"{parameters.segment}/imu/data"
        self._raw = node.create_publisher(Imu, f"{topic}_raw", SENSOR_PUBLISHER)
        self._oriented = node.create_publisher(Imu, topic, SENSOR_PUBLISHER) if has_orientation else None
        self.topic: str = self._raw.topic_name
        frame_id = parameters.frame_id or self.topic.removesuffix("/data_raw").strip("/").replace("/", "_")
        # Building a message costs more than all the decoding, so these two are filled again for every sample.
        self._raw_message, self._oriented_message = Imu(), Imu()
        for message in (self._raw_message, self._oriented_message):
            message.header.frame_id = frame_id
            message.angular_velocity_covariance = _covariance(parameters.angular_velocity_stddev)
            message.linear_acceleration_covariance = _covariance(parameters.linear_acceleration_stddev)
        self._raw_message.orientation_covariance[0] = _ABSENT
        self._oriented_message.orientation_covariance = _covariance(parameters.orientation_stddev)

    def publish(self, samples: Sequence[tuple[int, Reading]]) -> None:
        if self._raw.get_subscription_count():
            for stamp_ns, reading in samples:
                self._raw.publish(_fill(self._raw_message, stamp_ns, reading))
        if self._oriented and self._oriented.get_subscription_count():
            turn = self._oriented_message.orientation
            for stamp_ns, reading in samples:
                if reading.orientation:
                    turn.w, turn.x, turn.y, turn.z = reading.orientation
                    self._oriented.publish(_fill(self._oriented_message, stamp_ns, reading))


def _fill(message: Imu, stamp_ns: int, reading: Reading) -> Imu:
    stamp, gyro, accel = message.header.stamp, message.angular_velocity, message.linear_acceleration
    stamp.sec, stamp.nanosec = divmod(stamp_ns, NS_PER_S)
    gyro.x, gyro.y, gyro.z = reading.gyro
    accel.x, accel.y, accel.z = reading.accel
    return message

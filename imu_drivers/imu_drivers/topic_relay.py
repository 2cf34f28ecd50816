"""Another driver's sensor_msgs/Imu as readings. It stands where a `Driver` would, and needs no thread."""

import time

from rclpy.clock import Clock, ClockType
from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node
from rclpy.validate_topic_name import validate_topic_name
from sensor_msgs.msg import Imu

from gait_phase_common.parameters import ParameterError
from gait_phase_common.ros.qos import SENSOR_SUBSCRIPTION
from gait_phase_common.ros.stamps import NS_PER_S, to_ns
from imu_drivers.corrections import correction, scaled
from imu_drivers.devices.parameters import ACCEL_UNITS, GYRO_UNITS
from imu_drivers.intake import Intake, Report, Sink
from imu_drivers.parameters import DriverParameters
from imu_drivers.reading import Ranges, Reading, is_measurement, unit_quaternion
from imu_drivers.timing.sender_stamps import SenderStamps, plausible_age_s

_TOP_RATE_HZ = 2000.0
_IDLE_S = 0.1


class TopicRelay:
    has_orientation = True

    def __init__(self, node: Node, parameters: DriverParameters, sink: Sink) -> None:
        try:
            validate_topic_name(parameters.port)
        except InvalidTopicNameException as error:
            raise ParameterError(f"parameter 'port' is {parameters.port!r}; it must name a topic") from error
        self.topic: str = node.resolve_topic_name(parameters.port)
        if self.topic.removesuffix("_raw") == node.resolve_topic_name(f"{parameters.segment}/imu/data"):
            raise ParameterError(f"parameter 'port' is {self.topic}, which this driver publishes; remap the other one")
        self._node, self._parameters, self._sink, self._correct = node, parameters, sink, correction(parameters)
        # A simulator's or a bag's stamps are the only time there is.
        self._keeps_stamps = node.get_parameter("use_sim_time").value
        self._intake = Intake(parameters, (lambda _: None) if self._keeps_stamps else sink, _TOP_RATE_HZ)
        self._intake.begin(parameters.rate_hz, Ranges())
        self._stamps = SenderStamps()
        self._unreadable = 0

    def start(self) -> None:
        self._node.create_subscription(Imu, self.topic, self._on_imu, SENSOR_SUBSCRIPTION)
        self._node.create_timer(_IDLE_S, lambda: self._intake.accept(()), clock=Clock(clock_type=ClockType.STEADY_TIME))

    def stop(self) -> None:
        """The subscription ends with its node."""

    def report(self) -> Report:
        report = self._intake.report(self._unreadable, self._explain_silence)
        if not (report.error or report.warning or self._stamps.usable or self._keeps_stamps):
            return report._replace(warning="its stamps do not run evenly, so the samples are timed by their arrival")
        return report

    def _explain_silence(self) -> str:
        types = {end.topic_type for end in self._node.get_publishers_info_by_topic(self.topic)}
        if types and "sensor_msgs/msg/Imu" not in types:
            return f"{self.topic}: is a {min(types)}, not a sensor_msgs/Imu"
        return f"{self.topic}: {'nothing arrives' if types else 'has no publisher'}; check the other driver"

    def _on_imu(self, message: Imu) -> None:
        gyro, accel = ((each.x, each.y, each.z) for each in (message.angular_velocity, message.linear_acceleration))
        if not is_measurement(gyro + accel):
            self._unreadable += 1
            return
        stamp_ns, turn, given = to_ns(message.header.stamp), message.orientation, self._parameters
        self._stamps.usable &= message.header.stamp.nanosec < NS_PER_S
        reading = Reading(
            scaled(gyro, GYRO_UNITS[given.gyro_unit]),
            scaled(accel, ACCEL_UNITS[given.accel_unit]),
            unit_quaternion(turn.w, turn.x, turn.y, turn.z) if message.orientation_covariance[0] >= 0 else None,
            self._stamps.time_s(stamp_ns / NS_PER_S, given.rate_hz),
        )
        if self._keeps_stamps:
            self._sink([(stamp_ns, self._correct(reading))])
        age_s = plausible_age_s((time.time_ns() - stamp_ns) / NS_PER_S) if self._stamps.usable else 0.0
        self._intake.accept([reading], age_s=age_s)

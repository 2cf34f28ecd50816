"""The simulated wearer as a node: it publishes what drivers and a device would, in real time."""

import time
from collections.abc import Iterator
from typing import Any

from geometry_msgs.msg import WrenchStamped
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from sensor_msgs.msg import JointState

from gait_phase_common.cli import run_command
from gait_phase_common.ros import qos
from gait_phase_common.ros.diagnostics import OK, WARN, Diagnostics, Status
from gait_phase_common.ros.parameters import declare, refuse_misspelt
from gait_phase_common.ros.running import spin_nodes
from gait_phase_common.ros.stamps import NS_PER_S, from_ns
from gait_phase_msgs.msg import JointCommand
from gait_phase_sim.live.bodies import ProsthesisWearer, Samples, Walker
from gait_phase_sim.live.parameters import NO_PROSTHESIS, WearerParameters
from gait_phase_sim.physical.rig import JOINTS, RATE_HZ, Readings
from imu_drivers.publishing import ImuPublisher, Noise
from imu_drivers.reading import Reading

_PERIOD_NS = round(NS_PER_S / RATE_HZ)
# A subscriber sees a new publisher some time after the publisher has seen it.
_SETTLE_S = 0.5
# Further behind, the wearer waits for the computer: catching up would walk on with no new commands.
_MOST_BEHIND_NS = 8 * _PERIOD_NS


class WearerNode(Node):
    """It sets off once an IMU has a subscriber and, with a prosthesis, a command has come."""

    def __init__(self, **node_options: Any) -> None:
        super().__init__("wearer", **node_options)
        self._settings = settings = declare(self, WearerParameters)
        refuse_misspelt(self)
        self._body = Walker(settings) if settings.prosthesis == NO_PROSTHESIS else ProsthesisWearer(settings)
        self._imus = {
            name: ImuPublisher(self, name.replace("_", "/"), name, False, Noise()) for name in self._body.sensors
        }
        if isinstance(self._body, ProsthesisWearer):
            side, command = settings.prosthesis, self._body.command
            self.create_subscription(
                JointCommand, f"{side}/command/joints", lambda message: command(_impedances(message)), qos.NEWEST
            )
            if settings.device_sensors:
                self._joints = self.create_publisher(JointState, f"{side}/joint_states", qos.SENSOR_PUBLISHER)
                self._load = self.create_publisher(WrenchStamped, f"{side}/load", qos.SENSOR_PUBLISHER)
                self._joints_message, self._load_message = JointState(name=JOINTS), WrenchStamped()
        self.finished = False
        self._samples = self._perform()
        self._unheard_s = time.monotonic()
        self._stamp_ns = 0
        self.create_timer(1 / RATE_HZ, self._tick, clock=Clock(clock_type=ClockType.STEADY_TIME))
        Diagnostics(self, self._statuses)

    def _perform(self) -> Iterator[Samples]:
        yield from self._body.perform()
        while self._settings.loop:
            yield from self._body.perform()
        self.get_logger().info(f"finished; {self._state(self._counts())}")
        self.finished = True

    def _awaited(self) -> str:
        if not any(imu.has_subscriber() for imu in self._imus.values()):
            return "an estimator"
        return "a command" if isinstance(self._body, ProsthesisWearer) and self._body.last_command is None else ""

    def _tick(self) -> None:
        now_ns = self.get_clock().now().nanoseconds
        if not self._stamp_ns:
            if self._awaited():
                self._unheard_s = time.monotonic()
            if time.monotonic() - self._unheard_s < _SETTLE_S:
                return
            self.get_logger().info(f"a simulated wearer does {self._settings.bouts}")
        if not 0 <= now_ns - self._stamp_ns <= _MOST_BEHIND_NS:
            # Slightly in the past, so that each sample is due by the tick meant for it.
            self._stamp_ns = now_ns - _PERIOD_NS - _PERIOD_NS // 10
        while self._stamp_ns + _PERIOD_NS <= now_ns and (samples := next(self._samples, None)):
            self._stamp_ns += _PERIOD_NS
            imus, readings = samples
            if readings and self._settings.device_sensors:
                self._publish_device(readings)
            for name, sample in imus.items():
                self._imus[name].publish([(self._stamp_ns, Reading(sample.gyro, sample.accel, None))])

    def _publish_device(self, readings: Readings) -> None:
        joints, load = self._joints_message, self._load_message
        joints.header.stamp = load.header.stamp = from_ns(self._stamp_ns)
        joints.position, joints.velocity = list(readings.angles_rad.values()), list(readings.rates_rad_per_s.values())
        load.wrench.force.z = readings.load_n
        self._joints.publish(joints)
        self._load.publish(load)

    def _counts(self) -> dict[str, int]:
        return self._body.counts() if isinstance(self._body, ProsthesisWearer) else {}

    def _state(self, counts: dict[str, int]) -> str:
        if not self._stamp_ns:
            return f"waiting for {self._awaited() or 'the rig'}"
        if isinstance(self._body, Walker):
            return "a kinematic walker, whom no command moves"
        return ", ".join(f"{name.replace('_', ' ')}: {count}" for name, count in counts.items())

    def _statuses(self) -> list[Status]:
        counts = self._counts()
        if buckles := counts.get("buckles"):
            return [Status("simulation", WARN, f"the knee has buckled; buckles: {buckles}", counts)]
        return [Status("simulation", OK, self._state(counts), counts)]


def _impedances(message: JointCommand) -> dict[str, tuple[float, ...]]:
    columns = message.effort_nm, message.position_rad, message.stiffness_nm_per_rad, message.damping_nm_s_per_rad
    return dict(zip(message.name, zip(*columns, strict=False), strict=False))


def main() -> None:
    run_command(lambda: spin_nodes([WearerNode], finished=lambda nodes: nodes[0].finished))

"""A leg's estimates as messages. Those sent for every sample are reused, which costs less than building them."""

from typing import Any

from rclpy.node import Node

from gait_phase_common.ros.qos import RELIABLE
from gait_phase_common.ros.stamps import NS_PER_S, from_ns
from gait_phase_estimator.estimates import LegState, LegUpdate, Stride
from gait_phase_msgs import msg


class LegPublishers:
    """Times are seconds since `origin_ns`. While `muted`, only the phase variable is sent."""

    def __init__(self, node: Node, phase_variable: bool, phases: bool) -> None:
        self.origin_ns = 0
        self.muted = False
        self.state = node.create_publisher(msg.GaitState, "gait/state", RELIABLE)
        self._leg = node.create_publisher(msg.LegState, "gait/leg", RELIABLE)
        self._stride = node.create_publisher(msg.Stride, "gait/stride", RELIABLE)
        self._speed = node.create_publisher(msg.GaitSpeed, "gait/speed", RELIABLE)
        self._phase = node.create_publisher(msg.DiscretePhase, "gait/discrete_phase", RELIABLE) if phases else None
        self._events = node.create_publisher(msg.GaitEvent, "gait/events", RELIABLE) if phases else None
        self._thigh = (
            node.create_publisher(msg.PhaseVariable, "gait/phase_variable", RELIABLE) if phase_variable else None
        )
        self._state_message, self._phase_message = msg.GaitState(), msg.DiscretePhase()
        self._thigh_message, self._leg_message = msg.PhaseVariable(), msg.LegState()
        self._now = from_ns(0)
        self._state_message.header.stamp = self._phase_message.stamp = self._thigh_message.header.stamp = self._now
        self._leg_message.header.stamp = self._now

    def publish(self, update: LegUpdate, stamp_ns: int) -> None:
        stamp = self._now
        stamp.sec, stamp.nanosec = divmod(stamp_ns, NS_PER_S)
        if not self.muted:
            if update.state:
                out = self._state_message
                _, activity, phase, out.phase_variable, out.cycle, out.cycle_rate_hz, out.confidence, out.speed_mps = (
                    update.state
                )
                out.activity, out.phase = int(activity), int(phase)
                self.state.publish(out)
                if update.leg and self._leg.get_subscription_count():
                    self._publish_leg(update.leg)
                if self._phase and self._phase.get_subscription_count():
                    self._phase_message.phase = out.phase
                    self._phase.publish(self._phase_message)
            for time_s, _, event in update.events:
                if self._events:
                    self._events.publish(
                        msg.GaitEvent(stamp=self._stamp(time_s), detected_stamp=stamp, event=int(event))
                    )
            if update.stride:
                self._publish_stride(update.stride, stamp)
        if update.thigh and self._thigh and self._thigh.get_subscription_count():
            out = self._thigh_message
            _, out.value, out.radius_rad_per_s, out.thigh_angle_rad, out.thigh_rate_rad_per_s, out.stopped, _ = (
                update.thigh
            )
            self._thigh.publish(out)

    def _publish_leg(self, leg: LegState) -> None:
        out = self._leg_message
        out.activity, out.phase, out.task = int(leg.activity), int(leg.phase), int(leg.task)
        out.phase_variable, out.cycle, out.cycle_rate_hz, out.confidence, out.speed_mps, out.contact = leg[3:9]
        out.incline_rad, out.step_rise_m, out.landing_pitch_rad = leg[10:13]
        out.shoe_pitch_rad, out.shank_pitch_rad, out.thigh_pitch_rad = leg[13:]
        self._leg.publish(out)

    def _publish_stride(self, stride: Stride, stamp: Any) -> None:
        numbers = stride._asdict()
        source = getattr(msg.GaitSpeed, f"SOURCE_{numbers.pop('speed_source').upper()}")
        message = msg.Stride(start_stamp=self._stamp(numbers.pop("start_s")), **numbers)
        message.header.stamp = stamp
        self._stride.publish(message)
        self._speed.publish(msg.GaitSpeed(header=message.header, speed_mps=stride.speed_mps, source=source))

    def _stamp(self, time_s: float) -> Any:
        return from_ns(self.origin_ns + round(time_s * NS_PER_S))

"""Listens to a rig and keeps a `RigView` of it."""

import math
import time
from collections import deque
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import Imu

from gait_phase_bringup.hearing import (
    MOVING_HOLD_S,
    MOVING_RAD_PER_S,
    OK,
    SILENT_S,
    WARN,
    Diagnosis,
    Statuses,
    command_in_words,
    sensor_health,
)
from gait_phase_bringup.monitor.view import HISTORY_STEP_S, LegView, RigView, SensorView
from gait_phase_common.ros.stamps import NS_PER_S, to_ns
from gait_phase_common.vocabulary import SEGMENTS, Activity, Phase, Task
from gait_phase_estimator.estimates import GaitState, LegState
from gait_phase_msgs import msg

# Best effort, so that a slow terminal can never hold up the rig.
_LISTENING = QoSProfile(depth=500, reliability=ReliabilityPolicy.BEST_EFFORT)
_RATE_WINDOW_S = 2.0


def state_from_message(message: msg.GaitState, origin_ns: int = 0) -> GaitState:
    """A number that names no activity or phase, as from another publisher, is unknown."""
    return GaitState(
        (to_ns(message.header.stamp) - origin_ns) / NS_PER_S,
        Activity(message.activity if message.activity < len(Activity) else 0),
        Phase(message.phase if message.phase < len(Phase) else 0),
        message.phase_variable,
        message.cycle,
        message.cycle_rate_hz,
        message.confidence,
        message.speed_mps,
    )


def _leg_from_message(message: msg.LegState) -> LegState:
    task = Task(message.task if message.task < len(Task) else 0)
    numbers = (getattr(message, name) for name in LegState._fields[LegState._fields.index("task") + 1 :])
    return LegState(*state_from_message(message), message.contact, task, *numbers)


def _agreeing(reported: Diagnosis, safe_state: bool | None) -> Diagnosis:
    """A bridge's diagnostics lag its commands, so where the two disagree the command is believed."""
    if safe_state is False and reported.text.startswith("held"):
        return Diagnosis(OK, "commanding")
    if safe_state and reported.text.startswith("commanding"):
        return Diagnosis(WARN, "held")
    return reported


class _Stream:
    """Counts a topic's messages and decodes only those that are looked at, which keeps the monitor cheap."""

    def __init__(self, node: Node, message_type: type, topic: str) -> None:
        self._type = message_type
        self._data = b""
        self._arrivals_s: deque[float] = deque()
        self.was_heard = False
        node.create_subscription(message_type, topic, self._on_data, _LISTENING, raw=True)

    def _on_data(self, data: bytes) -> None:
        self._data, self.was_heard = data, True
        self._arrivals_s.append(now_s := time.monotonic())
        while now_s - self._arrivals_s[0] > _RATE_WINDOW_S:
            self._arrivals_s.popleft()

    @property
    def is_live(self) -> bool:
        return self.was_heard and time.monotonic() - self._arrivals_s[-1] < SILENT_S

    @property
    def rate_hz(self) -> float:
        span_s = self._arrivals_s[-1] - self._arrivals_s[0] if self.is_live else 0.0
        return (len(self._arrivals_s) - 1) / span_s if span_s > 0.2 else 0.0

    def latest(self) -> Any:
        return deserialize_message(self._data, self._type) if self.is_live else None


class _LegListener:
    def __init__(self, node: Node, side: str, view: LegView) -> None:
        self._view = view
        self._imus = {segment: _Stream(node, Imu, f"{side}/{segment}/imu/data_raw") for segment in SEGMENTS}
        self._moved_s = dict.fromkeys(SEGMENTS, -math.inf)
        self._states = _Stream(node, msg.GaitState, f"{side}/gait/state")
        self._legs = _Stream(node, msg.LegState, f"{side}/gait/leg")
        self._joints = _Stream(node, msg.JointCommand, f"{side}/command/joints")
        self._stimulation = _Stream(node, msg.StimulationCommand, f"{side}/command/stimulation")
        self._cues = _Stream(node, msg.HapticCommand, f"{side}/command/haptic")
        self.statuses = Statuses()

    def refresh(self) -> None:
        view = self._view
        for segment, sensor in view.sensors.items():
            self._refresh_sensor(segment, sensor)
        state, leg = self._states.latest(), self._legs.latest()
        view.state, view.leg = state and state_from_message(state), leg and _leg_from_message(leg)
        view.problem = "; ".join(status.health.text for status in self.statuses.about("leg") if status.health.level)
        bridge = next(iter(self.statuses.about("output")), None)
        view.mode = bridge.values.get("mode", "") if bridge else view.mode
        view.command, view.output, safe_state = self._command()
        view.bridge = _agreeing(bridge.health, safe_state) if bridge else None
        view.remember()

    def _refresh_sensor(self, segment: str, sensor: SensorView) -> None:
        stream, statuses = self._imus[segment], self.statuses.about(segment)
        if imu := stream.latest():
            gyro = imu.angular_velocity
            if math.hypot(gyro.x, gyro.y, gyro.z) > MOVING_RAD_PER_S:
                self._moved_s[segment] = time.monotonic()
        sensor.expected = stream.was_heard or bool(statuses)
        sensor.rate_hz = stream.rate_hz
        sensor.moving = time.monotonic() - self._moved_s[segment] < MOVING_HOLD_S
        mounted = next((status.values for status in statuses if "mounting" in status.values), None)
        sensor.mounting = f"{mounted['mounting']} {mounted.get('mounting_standing', '')}" if mounted and imu else ""
        sensor.health = sensor_health(statuses, bool(imu))

    def _command(self) -> tuple[str, float, bool | None]:
        """The latest command in words, its size, and whether it is the safe state, which a cue does not tell."""
        if command := self._stimulation.latest():
            return command_in_words(command), max(command.intensity, default=0.0), command.safe_state
        if command := self._joints.latest():
            return command_in_words(command), max(map(abs, command.effort_nm), default=0.0), command.safe_state
        return ("cue", 1.0, None) if self._cues.is_live else ("", 0.0, None)


class MonitorNode(Node):
    """Watches the legs below its own namespace."""

    def __init__(self, name: str = "monitor", **node_options: Any) -> None:
        super().__init__(name, **node_options)
        self.view = RigView(self.get_namespace())
        self._legs = {
            f"{self.get_namespace().rstrip('/')}/{side}": _LegListener(self, side, leg)
            for side, leg in self.view.legs.items()
        }
        self.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, _LISTENING)
        self.create_timer(HISTORY_STEP_S, self._refresh, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _on_diagnostics(self, array: DiagnosticArray) -> None:
        for status in array.status:
            if leg := self._legs.get(status.hardware_id):
                leg.statuses.add(status)

    def _refresh(self) -> None:
        for leg in self._legs.values():
            leg.refresh()

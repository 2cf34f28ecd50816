"""The dashboard's ears and hands in ROS. It hears streams best effort, so that it can never hold up the rig."""

import os
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from lifecycle_msgs.srv import ChangeState
from rcl_interfaces.msg import ParameterEvent
from rcl_interfaces.srv import GetParameters, ListParameters, SetParametersAtomically
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import Bool, Float64MultiArray, String
from std_srvs.srv import Trigger

from exo_controller_bridge.presence import Presence
from exo_controller_bridge.presence_topic import listen
from exo_controller_bridge.status import OutputStatus
from gait_phase_bringup.dashboard.commands import CommandInbox, stamp_s
from gait_phase_bringup.dashboard.leg import COLUMN, Leg
from gait_phase_bringup.hearing import Statuses
from gait_phase_common.announcements import NOTES, decode
from gait_phase_common.errors import InputError
from gait_phase_common.ros.qos import LATCHED, RELIABLE
from gait_phase_common.ros.stamps import NS_PER_S
from gait_phase_common.vocabulary import SIDES
from gait_phase_estimator.estimates import GaitState
from gait_phase_estimator.nodes import digest
from gait_phase_msgs import msg

try:
    from rclpy.event_handler import PublisherEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks

_LISTENING = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
_TICK_S = 0.1
_READING_SERVICES = {"list_parameters": ListParameters, "get_parameters": GetParameters}
_BRIDGE_SERVICES = {
    **_READING_SERVICES,
    **dict.fromkeys(("reset", "release", "test_burst"), Trigger),
    "change_state": ChangeState,
    "set_parameters_atomically": SetParametersAtomically,
}


class _EstimateListener:
    def __init__(self, node: Node, leg: Leg) -> None:
        self._node, self._leg = node, leg
        self._digest_topic, self._state_topic = (f"{leg.namespace}/{name}" for name in (digest.TOPIC, "gait/state"))
        self._states: Any = None
        node.create_subscription(Float64MultiArray, self._digest_topic, self._on_digest, _LISTENING)

    def follow_other_estimator(self) -> None:
        """One that is not ours gives no digest, so its states are heard one by one."""
        count = self._node.count_publishers
        wanted = count(self._state_topic) and not count(self._digest_topic)
        if wanted and not self._states:
            self._states = self._node.create_subscription(msg.GaitState, self._state_topic, self._on_state, _LISTENING)
        elif self._states and not wanted:
            self._node.destroy_subscription(self._states)
            self._states = None

    def _on_digest(self, message: Float64MultiArray) -> None:
        if found := digest.read_digest(message):
            self._leg.estimator_heard.hear()
            self._leg.add_states(found.states)
            for segment, sensor in found.sensors.items():
                self._leg.add_samples(segment, *sensor)

    def _on_state(self, message: msg.GaitState) -> None:
        known = [stamp_s(message), *(getattr(message, name) for name in GaitState._fields[1:])]
        self._leg.estimator_heard.hear()
        self._leg.add_states(np.array([known + [np.nan] * (len(COLUMN) - len(known))]))


def _on_output_status(leg: Leg, message: String) -> None:
    with suppress(InputError):  # of another format
        stamp_ns, *fields = decode(message.data, {"stamp_ns": int, **OutputStatus.__annotations__})
        leg.add_output_status(stamp_ns / NS_PER_S, OutputStatus(*fields))


class DashboardNode(Node):
    """Watches the legs below its own namespace. `on_tick` and `on_parameters` are called on ROS's thread."""

    def __init__(self, **node_options: Any) -> None:
        super().__init__(f"dashboard_{os.getpid()}", start_parameter_services=False, **node_options)
        self.legs = {side: Leg(f"{self.get_namespace().rstrip('/')}/{side}") for side in SIDES}
        self.statuses = Statuses()  # of the nodes beside the legs
        self.other_rigs: frozenset[str] = frozenset()
        self.roll = listen(self)
        # Not latched, or it would stop bridges that start later. That theirs for latched ones differs is no fault.
        quiet = PublisherEventCallbacks(use_default_callbacks=False)
        self.stop_button = self.create_publisher(Bool, "/emergency_stop", RELIABLE, event_callbacks=quiet)
        self.notes = self.create_publisher(String, NOTES, RELIABLE)
        self.on_tick: list[Callable[[], None]] = []
        self.on_parameters: Callable[[str], None] = lambda node_name: None
        self.before_end = ExitStack()
        self._by_service: dict[str, Any] = {}
        self.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, _LISTENING)
        # Reliably, or a lost one would leave old settings on the page. They are rare.
        self.create_subscription(
            ParameterEvent, "/parameter_events", lambda event: self.on_parameters(event.node), RELIABLE
        )
        every = partial(self.create_timer, clock=Clock(clock_type=ClockType.STEADY_TIME))
        every(_TICK_S, self._tick)
        for leg in self.legs.values():
            every(1.0, _EstimateListener(self, leg).follow_other_estimator)
        unspun = Node(f"_{self.get_name()}", context=self.context, start_parameter_services=False, enable_rosout=False)
        self.before_end.callback(unspun.destroy_node)
        self._inboxes = [CommandInbox(unspun, leg) for leg in self.legs.values()]

    def destroy_node(self) -> None:
        self.before_end.close()
        super().destroy_node()

    def take_commands(self) -> None:
        for inbox in self._inboxes:
            inbox.empty()

    def bridges(self, leg: Leg | None = None) -> list[Presence]:
        """Those that speak now: one leg's, or all in the ROS domain."""
        present = self.roll.present(time.monotonic())
        return [bridge for bridge in present if not leg or bridge.name.rpartition("/")[0] == leg.namespace]

    def client(self, node_name: str, service: str) -> Any:
        """They are made as soon as a node is heard, so that discovery is over when somebody presses a button."""
        if (client := self._by_service.get(f"{node_name}/{service}")) is None:
            raise InputError(f"{node_name}: has not been found yet")
        return client

    def _prepare_clients(self, node_name: str, services: dict[str, Any]) -> None:
        for service, service_type in services.items():
            if (name := f"{node_name}/{service}") not in self._by_service:
                self._by_service[name] = self.create_client(service_type, name)

    def _on_diagnostics(self, array: DiagnosticArray) -> None:
        for status in array.status:
            rig, _, side = status.hardware_id.rpartition("/")
            if status.hardware_id == self.get_namespace():
                self.statuses.add(status)
            elif side in SIDES and status.hardware_id == self.legs[side].namespace:
                self.legs[side].statuses.add(status)
            elif side in SIDES:
                self.other_rigs |= {rig or "/"}

    def _tick(self) -> None:
        self.take_commands()
        for leg in self.legs.values():
            for bridge in self.bridges(leg):
                if f"{bridge.name}/change_state" not in self._by_service:
                    self._prepare_clients(bridge.name, _BRIDGE_SERVICES)
                    self.create_subscription(String, f"{bridge.name}/status", partial(_on_output_status, leg), LATCHED)
                leg.bridge_name = bridge.name
            for name in leg.rig_nodes():
                self._prepare_clients(name, _READING_SERVICES)
        for callback in self.on_tick:
            callback()

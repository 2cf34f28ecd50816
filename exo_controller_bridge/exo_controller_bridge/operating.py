"""What `gait-phase-bridge` asks of running bridges, for installs that have no `ros2` command."""

import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import rclpy
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState, GetState
from rclpy.client import Client
from rclpy.exceptions import InvalidServiceNameException
from rclpy.node import Node, NodeNameNonExistentError
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import Bool
from std_srvs.srv import Trigger

from gait_phase_common.errors import InputError

_TRANSITION_INTO = {"active": Transition.TRANSITION_ACTIVATE, "inactive": Transition.TRANSITION_DEACTIVATE}
_POLL_S = 0.02
# A busy server drops its reply to a client that it has not yet discovered.
_ASK_AGAIN_S = 1.0
# Discovery has no end, so a stop goes on looking for this long after the last bridge that confirmed.
# Fast DDS repeats what a newcomer missed only every 3 s, and this allows for three such rounds.
_STRAGGLER_S = 10.0
_WHERE_TO_LOOK = "check that it runs, with this shell's ROS_DOMAIN_ID"


def change_state(bridge: str, wanted: str, timeout_s: float) -> str:
    """Make a bridge `active` or `inactive`."""
    with _own_node() as node:
        change = _client(node, ChangeState, bridge, "change_state")
        state = _await_bridge(node, bridge, change, timeout_s)
        if state == wanted:
            return f"{bridge} is {wanted} already"
        request = ChangeState.Request(transition=Transition(id=_TRANSITION_INTO[wanted]))
        if not _ask_once(node, bridge, change, request, timeout_s).success:
            raise InputError(f"{bridge}: is {state}, and refused to become {wanted}; see its log or gait-phase-monitor")
    return f"{bridge} is {wanted}"


def reset(bridge: str, timeout_s: float) -> str:
    with _own_node() as node:
        release = _client(node, Trigger, bridge, "reset")
        state = _await_bridge(node, bridge, release, timeout_s)
        reply = _ask_once(node, bridge, release, Trigger.Request(), timeout_s)
    if not reply.success:
        raise InputError(f"{bridge}: refused the reset: {reply.message}")
    return f"{bridge} is {state}, and {reply.message}"


def stop_all(timeout_s: float) -> Iterator[str]:
    """Publish the emergency stop, and yield a line for each bridge as it confirms.

    The topic reaches a bridge as soon as DDS has matched it, but has no reply; each bridge's own service gives that.
    """
    with _own_node() as node:
        latching = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        node.create_publisher(Bool, "/emergency_stop", latching).publish(Bool(data=True))
        questions: dict[str, _RepeatedQuestion] = {}
        stopped: set[str] = set()
        quiet_since_s = time.monotonic()
        while time.monotonic() - quiet_since_s < (_STRAGGLER_S if stopped and stopped == set(questions) else timeout_s):
            rclpy.spin_once(node, timeout_sec=_POLL_S)
            for bridge in set(_bridges(node)) - stopped:
                if bridge not in questions:
                    questions[bridge] = _RepeatedQuestion(_client(node, Trigger, bridge, "emergency_stop"))
                if (reply := questions[bridge].poll()) and reply.success:
                    stopped.add(bridge)
                    quiet_since_s = time.monotonic()
                    yield f"{bridge} is stopped until it is reset"
    if silent := sorted(set(questions) - stopped):
        raise InputError(
            f"{', '.join(silent)}: did not confirm the stop within {timeout_s:g} s; cut the device's power"
        )
    if not stopped:
        raise InputError(f"no bridge was found within {timeout_s:g} s, so no stop is confirmed; {_WHERE_TO_LOOK}")


class _RepeatedQuestion:
    """An empty request that does no harm when it arrives twice."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._futures: list[Any] = []
        self._again_s = 0.0

    def poll(self) -> Any:
        """The reply, or None so far."""
        if time.monotonic() >= self._again_s and self._client.service_is_ready():
            self._futures.append(self._client.call_async(self._client.srv_type.Request()))
            self._again_s = time.monotonic() + _ASK_AGAIN_S
        return next((future.result() for future in self._futures if future.done()), None)


@contextmanager
def _own_node() -> Iterator[Node]:
    with ExitStack() as cleanup:
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        cleanup.callback(rclpy.shutdown)
        node = Node(f"_gait_phase_bridge_{os.getpid()}", start_parameter_services=False, enable_rosout=False)
        cleanup.callback(node.destroy_node)
        yield node


def _client(node: Node, service_type: type, bridge: str, service: str) -> Client:
    try:
        return node.create_client(service_type, f"{bridge}/{service}")
    except InvalidServiceNameException as error:
        raise InputError(f"{bridge!r} is no node's name; write it as in /left/bridge") from error


def _bridges(node: Node) -> Iterator[str]:
    """The nodes that serve what a bridge serves, whatever they are called."""
    for name, namespace in node.get_node_names_and_namespaces():
        full_name = f"{namespace.rstrip('/')}/{name}"
        with suppress(NodeNameNonExistentError):  # it has just ended
            served = dict(node.get_service_names_and_types_by_node(name, namespace))
            if all(f"{full_name}/{service}" in served for service in ("emergency_stop", "test_burst")):
                yield full_name


def _await_bridge(node: Node, bridge: str, needed: Client, timeout_s: float) -> str:
    """Its lifecycle state, once it answers and `needed` can be called."""
    question = _RepeatedQuestion(_client(node, GetState, bridge, "get_state"))
    deadline_s = time.monotonic() + timeout_s
    while time.monotonic() < deadline_s:
        rclpy.spin_once(node, timeout_sec=_POLL_S)
        if needed.service_is_ready() and (reply := question.poll()):
            return str(reply.current_state.label)
    others = sorted(set(_bridges(node)) - {"/" + bridge.lstrip("/")})
    advice = f"found only {', '.join(others)}" if others else _WHERE_TO_LOOK
    raise InputError(f"{bridge}: no such bridge answered within {timeout_s:g} s; {advice}")


def _ask_once(node: Node, bridge: str, client: Client, request: Any, timeout_s: float) -> Any:
    """Never twice: a second request could undo a stop that came between them."""
    future = client.call_async(request)
    rclpy.spin_until_future_complete(node, future, timeout_sec=timeout_s)
    if not future.done():
        raise InputError(f"{bridge}: no reply within {timeout_s:g} s, but it may still obey; see gait-phase-monitor")
    return future.result()

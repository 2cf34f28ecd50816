"""What `gait-phase-bridge` and the dashboard ask of running bridges.

A request goes to every bridge of a name, but only one reply comes back. So each outcome is read from what the bridges
announce, each under a key of its own.
"""

import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import rclpy
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from rclpy.client import Client
from rclpy.exceptions import InvalidServiceNameException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import Bool
from std_srvs.srv import Trigger

from exo_controller_bridge.presence import ACTIVE, HUNG, INACTIVE, LISTEN_S, STARTING, Presence, Roll
from exo_controller_bridge.presence_topic import listen
from gait_phase_common.errors import InputError

_POLL_S = 0.02
# Fast DDS repeats a lost message only after 3 s, so a request that can do no harm is repeated sooner.
_REPEAT_S = 0.1
# Discovery has no end, so a stop goes on looking for this long after the last bridge that confirmed.
# Fast DDS repeats what a newcomer missed only every 3 s, and this allows for three such rounds.
_STRAGGLER_S = 10.0
_WHERE_TO_LOOK = "check that it runs, with this shell's ROS_DOMAIN_ID"


class Operator:
    """A node that hears the bridges. One that falls silent is not forgotten: it may only be out of reach."""

    def __init__(self, node: Node, roll: Roll, timeout_s: float) -> None:
        self.node, self._roll, self.timeout_s = node, roll, timeout_s

    @property
    def bridges(self) -> list[Presence]:
        return list(self._roll.heard.values())

    def named(self, name: str) -> list[Presence]:
        return [bridge for bridge in self.bridges if bridge.name == "/" + name.lstrip("/")]

    def latest(self, bridge: Presence) -> Presence:
        return self._roll.heard[bridge.key]

    def client(self, service_type: type, name: str, service: str) -> Client:
        try:
            return self.node.create_client(service_type, f"{name}/{service}")
        except InvalidServiceNameException as error:
            raise InputError(f"{name!r} is no node's name; write it as in /left/bridge") from error

    def wait_for(
        self, condition: Callable[[], object], repeat: Callable[[], object] | None = None, timeout_s: float = 0.0
    ) -> bool:
        deadline_s, repeated_s = time.monotonic() + (timeout_s or self.timeout_s), -math.inf
        while not condition():
            if time.monotonic() > deadline_s:
                return False
            if repeat and time.monotonic() - repeated_s >= _REPEAT_S:
                repeat()
                repeated_s = time.monotonic()
            self.pause(_POLL_S)
        return True

    def pause(self, duration_s: float) -> None:
        rclpy.spin_once(self.node, timeout_sec=duration_s)

    def let_all_speak(self) -> None:
        self.wait_for(lambda: False, timeout_s=LISTEN_S)

    def find(self, name: str, client: Client) -> list[Presence]:
        """The bridges of this name, once the others have had time to speak and `client` can be called."""
        if not self.wait_for(lambda: self.named(name)):
            others = sorted({bridge.name for bridge in self.bridges})
            advice = f"found only {', '.join(others)}" if others else _WHERE_TO_LOOK
            raise InputError(f"{name}: no such bridge answered within {self.timeout_s:g} s; {advice}")
        self.let_all_speak()
        if any(bridge.state != HUNG for bridge in self.named(name)):
            self.wait_for(lambda: client.service_is_ready() and not self._unheard_rivals(name))
        return self.named(name)

    def require_rivals_heard(self, name: str) -> None:
        if self._unheard_rivals(name):
            raise InputError(f"{name}: hears another bridge of its name or output, whose state is not known here")

    def unconfirmed(self, bridges: Sequence[Presence], what: str) -> str:
        labels = (bridge.label + (", which hangs" if bridge.state == HUNG else "") for bridge in bridges)
        return f"{'; '.join(labels)}: did not confirm {what} within {self.timeout_s:g} s"

    def _unheard_rivals(self, name: str) -> set[str]:
        return {key for bridge in self.named(name) for key in bridge.rivals} - set(self._roll.heard)


@contextmanager
def new_operator(timeout_s: float) -> Iterator[Operator]:
    with ExitStack() as cleanup:
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        cleanup.callback(rclpy.shutdown)
        node = Node(f"_gait_phase_bridge_{os.getpid()}", start_parameter_services=False, enable_rosout=False)
        cleanup.callback(node.destroy_node)
        yield Operator(node, listen(node), timeout_s)


def activate(operator: Operator, name: str) -> str:
    client = operator.client(ChangeState, name, "change_state")
    before = operator.find(name, client)[0]
    if objection := next(filter(None, map(before.conflict_with, operator.bridges)), ""):
        raise InputError(f"{name}: is not activated, since {objection}; end one of the two")
    if before.state == ACTIVE:
        return f"{name} is active already{_latch(before)}"
    if before.state == INACTIVE:
        # Never twice: a second request could undo a deactivation that came between them.
        client.call_async(_transition(Transition.TRANSITION_ACTIVATE))

    def is_settled() -> bool:
        now = operator.latest(before)
        return now.state in (ACTIVE, INACTIVE) and (now.activations > before.activations or before.state != INACTIVE)

    settled, after = operator.wait_for(is_settled), operator.latest(before)
    if after.state == STARTING:
        raise InputError(f"{name}: still waits for {after.why}, and will then command; deactivate it to prevent that")
    if not settled:
        raise InputError(f"{operator.unconfirmed([after], 'the activation')}, but may still obey")
    if after.state != ACTIVE:
        raise InputError(f"{name}: is inactive, and refused to become active: {after.why or 'it was deactivated'}")
    return f"{name} is active{_latch(after)}"


def deactivate(operator: Operator, name: str) -> str:
    client = operator.client(ChangeState, name, "change_state")
    already = all(bridge.at_rest for bridge in operator.find(name, client))

    def restless() -> list[Presence]:
        return [bridge for bridge in operator.named(name) if not bridge.at_rest]

    request = _transition(Transition.TRANSITION_DEACTIVATE)
    if not operator.wait_for(lambda: not restless(), lambda: client.call_async(request)):
        raise InputError(f"{operator.unconfirmed(restless(), 'the deactivation')}; cut the device's power")
    named = operator.named(name)
    busy = [other for other in operator.bridges if not other.at_rest]
    if conflict := next(filter(None, (own.conflict_with(other) for own in named for other in busy)), ""):
        raise InputError(f"{name}: is inactive, but {conflict}")
    operator.require_rivals_heard(name)
    return f"{name} is inactive{' already' if already else ''}{_count(named)}"


def reset(operator: Operator, name: str) -> str:
    client = operator.client(Trigger, name, "reset")
    operator.find(name, client)
    # Never twice: a second request could undo a stop that came between them.
    client.call_async(Trigger.Request())
    operator.wait_for(lambda: False, timeout_s=LISTEN_S)  # a fault that lasts latches it again

    def latched() -> list[Presence]:
        return [bridge for bridge in operator.named(name) if bridge.latched or bridge.state == HUNG]

    if not operator.wait_for(lambda: not latched()):
        raise InputError(operator.unconfirmed(latched(), "the reset") + _latch(latched()[0]))
    operator.require_rivals_heard(name)
    named = operator.named(name)
    state = INACTIVE if all(bridge.state == INACTIVE for bridge in named) else ACTIVE
    return f"{name} is {state}, and the stop is released{_count(named)}"


def release(operator: Operator, name: str) -> str:
    return f"{name} is released: {_trigger_once(operator, name, 'release', 'released')}"


def start_test_burst(operator: Operator, name: str) -> str:
    _trigger_once(operator, name, "test_burst", "stimulating")
    return f"{name} gives a test burst"


def _trigger_once(operator: Operator, name: str, service: str, outcome: str) -> str:
    """Never twice: a second request could come after the wearer has stood up or set off."""
    client = operator.client(Trigger, name, service)
    if len(operator.find(name, client)) > 1:
        raise InputError(f"{name}: several bridges have this name, so none is {outcome}; end all but one")
    reply = client.call_async(Trigger.Request())
    if not operator.wait_for(reply.done):
        what = f"the {service.replace('_', ' ')}"
        raise InputError(f"{operator.unconfirmed(operator.named(name), what)}, but may still obey")
    if not reply.result().success:
        raise InputError(f"{name}: is not {outcome}: {reply.result().message}")
    return str(reply.result().message)


def stop_all(operator: Operator) -> Iterator[str]:
    """Publish the emergency stop, and yield a line for each bridge as it confirms its safe state."""
    latching = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    button = operator.node.create_publisher(Bool, "/emergency_stop", latching)
    stopped: set[str] = set()

    def waiting() -> list[Presence]:
        return [bridge for bridge in operator.bridges if bridge.key not in stopped]

    def confirming() -> list[Presence]:
        return [bridge for bridge in waiting() if bridge.latched and bridge.safe]

    def press() -> None:
        if waiting() or not stopped:
            button.publish(Bool(data=True))

    while operator.wait_for(confirming, press, _STRAGGLER_S if stopped and not waiting() else 0.0):
        for bridge in confirming():
            stopped.add(bridge.key)
            twins = len(operator.named(bridge.name)) > 1
            yield f"{bridge.label if twins else bridge.name} is stopped until it is reset"
    if waiting():
        raise InputError(f"{operator.unconfirmed(waiting(), 'the stop')}; cut the device's power")
    if not stopped:
        raise InputError(
            f"no bridge was found within {operator.timeout_s:g} s, so no stop is confirmed; {_WHERE_TO_LOOK}"
        )


def _transition(number: int) -> Any:
    return ChangeState.Request(transition=Transition(id=number))


def _latch(bridge: Presence) -> str:
    return f", and is stopped until it is reset: {bridge.latched}" if bridge.latched else ""


def _count(named: Sequence[Presence]) -> str:
    return f"; {len(named)} bridges have this name, and each confirmed" if len(named) > 1 else ""

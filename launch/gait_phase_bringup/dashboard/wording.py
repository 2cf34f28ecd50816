"""What a leg's output is doing and why, in plain words."""

from collections.abc import Sequence
from typing import NamedTuple

from exo_controller_bridge.presence import HUNG, INACTIVE, STARTING, Presence
from exo_controller_bridge.safety import supervisor
from exo_controller_bridge.status import OutputStatus
from gait_phase_bringup.hearing import ERROR, OK, WARN

_NO_ESTIMATE = "No gait estimate arrives. Check the sensors and the estimator."
_NOT_FOUND = "The place in the stride is not known yet. It takes a few steady strides."
# By how the bridge's own reason begins. Any other is shown as it is.
_HOLDS = {
    supervisor.STILL: "The wearer stands still. The output comes back with the next steps.",
    supervisor.SEATED: "The wearer is seated.",
    supervisor.RELEASED: "The joints are released, and bear no weight.",
    "the activity is unknown": "It is not yet known what the wearer is doing. Walk a few strides.",
    "the activity is other": "The wearer is not in a steady walk: a turn, stairs or a shuffle.",
    "the activity is running": "The wearer runs, and running is not among this mode's activities.",
    "the activity is walking": "The wearer walks, and walking is not among this mode's activities.",
    "confidence is too low": "The timing is too uncertain to act on. Walk steadily, and check for a loose sensor.",
    "no gait state yet": _NO_ESTIMATE,
    "the gait state has stopped arriving": _NO_ESTIMATE,
    "the gait state is too old": "The gait estimate arrives late. The computer or its link is slow, or clocks differ.",
    "the cycle is unknown": _NOT_FOUND,
    "the cycle's rate is unknown": _NOT_FOUND,
    "the phase is unknown": _NOT_FOUND,
    "the phase_variable is unknown": "This mode follows the thigh, and needs a thigh sensor and a few strides.",
    "the cycle is not advancing": "The leg has paused within a stride.",
    "the phase_variable is not advancing": "The leg has paused within a stride.",
    "the input has only just recovered": "The estimate has just come back. The output follows in a moment.",
}


class Output(NamedTuple):
    level: int
    state: str
    why: str = ""


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." if text else ""


def _hold(reason: str) -> str:
    return next((words for start, words in _HOLDS.items() if reason.startswith(start)), _sentence(reason))


def describe_output(bridges: Sequence[Presence], status: OutputStatus | None, safe_state: bool | None) -> Output:
    """From a leg's bridges that speak, the latest status, and the latest command if it is fresh."""
    if not bridges:
        return Output(ERROR, "Bridge silent", "The bridge has ended, or is out of reach. Support the wearer.")
    bridge = bridges[0]
    if bridge.state == HUNG:
        return Output(ERROR, "Bridge hangs", "Its guard sends the safe state.")
    if len(bridges) > 1:
        return Output(ERROR, "Two bridges", f"{' and '.join(each.label for each in bridges)}: end one of them.")
    status = status or OutputStatus(held="the bridge has not said why" * bridge.safe)
    if latched := status.stopped or bridge.latched:
        cause = "An emergency stop." if latched.startswith("emergency stop") else _sentence(latched)
        if status.held == supervisor.RELEASED:
            return Output(ERROR, "Released", f"{cause} {_hold(status.held)}")
        after = "" if bridge.state == INACTIVE else " Reset starts the output again at once."
        is_safe = bridge.safe if safe_state is None else safe_state
        return Output(ERROR, "Stopped" if is_safe else "Stopping", cause + after)
    if status.held == supervisor.RELEASED:
        return Output(WARN, "Released", _hold(status.held))
    if bridge.state == STARTING:
        return Output(WARN, "Starting", f"Waiting for {bridge.why}.")
    if bridge.state == INACTIVE or not status.active:
        return Output(WARN, "Inactive", _sentence(bridge.why) or "Activate it when the wearer is ready.")
    if status.testing:
        return Output(OK, "Test burst")
    if status.held:
        return Output(OK if status.held in (supervisor.STILL, supervisor.SEATED) else WARN, "Held", _hold(status.held))
    return Output(WARN, "Commanding", "The limits clip the command.") if status.clipped else Output(OK, "Commanding")

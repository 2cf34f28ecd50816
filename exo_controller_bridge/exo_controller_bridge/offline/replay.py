"""Runs the node's own supervisor over a recorded estimate."""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from exo_controller_bridge.gait import Now
from exo_controller_bridge.laws import find_law
from exo_controller_bridge.offline.estimates import Leg
from exo_controller_bridge.parameters import BridgeParameters
from exo_controller_bridge.safety.supervisor import Command, Supervisor
from gait_phase_common.errors import InputError
from gait_phase_common.parameters import from_values


class Tick(NamedTuple):
    time_s: float
    command: Command
    held: str  # why, or empty
    clipped: bool


def make_supervisor(values: Mapping[str, Any]) -> Supervisor:
    """An active supervisor, from parameters by their dotted names. No output exists, whatever they say."""
    parameters = from_values(BridgeParameters, values)
    law_type = find_law(parameters.mode)
    supervisor = Supervisor(law_type(from_values(law_type.Parameters, values, f"{law_type.name}.")), parameters)
    supervisor.active = True
    return supervisor


def replay(leg: Leg, values: Mapping[str, Any]) -> Iterator[Tick]:
    """Each command of a bridge that heard every state and event at once."""
    supervisor, rate_hz = make_supervisor(values), from_values(BridgeParameters, values).rate_hz
    states, events = deque(leg.states), deque(leg.events)
    start_s = states[0].stamp_s
    for index in range(int((states[-1].stamp_s - start_s) * rate_hz) + 1):
        time_s = start_s + index / rate_hz
        while events and events[0].detected_s <= time_s:
            event = events.popleft()
            arrival = Now(event.detected_s, event.detected_s)
            supervisor.inputs.add_event(event.event, event.stamp_s, event.detected_s, arrival)
        while states and states[0].stamp_s <= time_s:
            state = states.popleft()
            supervisor.inputs.add_state(state, Now(state.stamp_s, state.stamp_s))
        command = supervisor.update(Now(time_s, time_s))
        if supervisor.latched:
            raise InputError(f"mode {values['mode']}: at {time_s:.2f} s {supervisor.latched}")
        yield Tick(time_s, command, supervisor.held, supervisor.clipped)

"""Runs the node's own supervisor over a recorded estimate."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from exo_controller_bridge.gait import Now
from exo_controller_bridge.laws.base import Cue
from exo_controller_bridge.offline.estimates import Estimates
from exo_controller_bridge.parameters import BridgeParameters
from exo_controller_bridge.safety.supervisor import Command
from exo_controller_bridge.settings import completed, make_supervisor, unknown_names, values_for_leg
from gait_phase_common.errors import InputError
from gait_phase_common.parameter_files import read_parameter_file
from gait_phase_common.parameters import ParameterError, from_values

_SAME_TIME_S = 1e-6  # state.csv is no finer


class Tick(NamedTuple):
    time_s: float
    command: Command
    held: str  # why, or empty
    clipped: bool


def intensity_of(value: Cue | float | None) -> float:
    """Of a channel's command or a cue, which is None between cues."""
    return value.intensity if isinstance(value, Cue) else value or 0.0


def read_settings(params: Path, sides: Iterable[str], namespace: str = "") -> dict[str, dict[str, Any]]:
    """The checked parameters of each of these legs that has a bridge in the file."""
    file, sides = read_parameter_file(params), list(sides)
    found = {side: values for side in sides if (values := values_for_leg(file, side, namespace))}
    if not found:
        nodes = " or ".join(f"{namespace}/{side}/bridge" for side in sides)
        raise InputError(f"{params}: sets no 'mode' for {nodes}; if its nodes lie deeper, give --namespace")
    try:
        for values in found.values():
            make_supervisor(values)
        unknown = {name for values in found.values() for name in unknown_names(completed(values))}
    except ParameterError as error:
        raise InputError(f"{params}: {error}") from error
    for name in sorted(unknown):
        print(f"warning: {params}: the bridge has no parameter '{name}'", file=sys.stderr)
    return found


def rate_hz(values: Mapping[str, Any]) -> float:
    return from_values(BridgeParameters, completed(values)).rate_hz


def replay(leg: Estimates, values: Mapping[str, Any], other: Estimates | None = None) -> Iterator[Tick]:
    """Each command of an active bridge that heard every state and event at once."""
    supervisor, ticks_hz = make_supervisor(values), rate_hz(values)
    supervisor.active, inputs = True, supervisor.inputs
    states, events, others = deque(leg.states), deque(leg.events), deque(other.states if other else ())
    start_s = states[0].stamp_s
    for index in range(int((states[-1].stamp_s - start_s + _SAME_TIME_S) * ticks_hz) + 1):
        time_s = start_s + index / ticks_hz
        while events and events[0].detected_s <= time_s + _SAME_TIME_S:
            event = events.popleft()
            inputs.add_event(event.event, event.stamp_s, event.detected_s, Now(event.detected_s, event.detected_s))
        for queue, add in ((states, inputs.add_state), (others, inputs.companions.add_other_leg)):
            while queue and queue[0].stamp_s <= time_s + _SAME_TIME_S:
                state = queue.popleft()
                add(state, Now(state.stamp_s, state.stamp_s))
        command = supervisor.update(Now(time_s, time_s))
        if supervisor.latched:
            raise InputError(f"mode {values['mode']}: at {time_s:.2f} s {supervisor.latched}")
        yield Tick(time_s, command, supervisor.held, supervisor.clipped)


def other_leg(legs: Mapping[str, Estimates], side: str) -> Estimates | None:
    return next((leg for name, leg in legs.items() if name != side), None)

"""What people did during a recording: activations, stops, changes of parameters, and notes."""

import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from exo_controller_bridge.status import OutputStatus
from gait_phase_common.announcements import NOTES
from gait_phase_common.vocabulary import SIDES
from gait_phase_recordings import Bag
from gait_phase_recordings.units import NS_PER_S
from gait_phase_tools.evaluation.announced import STRING_TYPE, readable, topics_named
from gait_phase_tools.evaluation.live import side_of
from gait_phase_tools.trial.output import UNRECORDED_CHANGES, Mark, Output, Span, spells

STOP, NOTE, SETTINGS = "stop", "note", "settings"

_LONGEST_NOTE = 2000
_REPEAT_S = 1.5  # `ros2 topic pub` says the same each second
_MOST_CHANGES_NAMED = 8
# By rcl_interfaces/ParameterType, from 1.
_SCALARS = ("bool", "integer", "double", "string")
_VALUE_FIELDS = (*_SCALARS, "byte_array", *(f"{kind}_array" for kind in _SCALARS))


def value_text(value: Any) -> str:
    """As it would be typed in a parameter file."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(value_text, value))}]"
    if isinstance(value, float):
        return f"{value:.6g}"
    return value if value and isinstance(value, str) else json.dumps(value)


def changed(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[str]:
    """A new mode comes first."""
    names = [name for name, value in after.items() if name not in before or before[name] != value]
    return sorted(names, key=lambda name: name != "mode")


def of_output(output: Output, span_s: Span) -> Iterator[Mark]:
    """What held at the start is marked there."""
    before = OutputStatus(active=False)
    for time_s, _, status in spells(output.statuses, span_s):
        if status.active != before.active:
            kind = "activated" if status.active else "deactivated"
            yield Mark(time_s, output.side, kind, "active at the start" if time_s == span_s[0] else kind)
        if status.stopped != before.stopped:
            yield Mark(time_s, output.side, STOP if status.stopped else "reset", status.stopped or "stop released")
        if status.testing and not before.testing:
            yield Mark(time_s, output.side, "test_burst", "test burst")
        before = status
    settings = list(spells(output.settings, span_s))
    for (_, _, old), (time_s, _, new) in pairwise(settings):
        names = changed(old, new)
        texts = [f"{name} {value_text(old[name]) if name in old else '?'} → {value_text(new[name])}" for name in names]
        texts = ["changed, and the bag does not say which"] if UNRECORDED_CHANGES in names else texts
        more = [f"and {len(texts) - _MOST_CHANGES_NAMED} more"] if len(texts) > _MOST_CHANGES_NAMED else []
        yield Mark(time_s, output.side, SETTINGS, ", ".join(texts[:_MOST_CHANGES_NAMED] + more))


def of_rig(bag: Bag, outputs: Sequence[Output], on_clock: Callable[[float], float], warnings: list[str]) -> list[Mark]:
    """Notes, and presses of the stop that no bridge is known to have obeyed. `on_clock` takes a receive time."""

    def said(ending: str, type_name: str) -> Iterator[tuple[float, Any]]:
        for topic in topics_named(bag, ending, type_name):
            last_s, last = -math.inf, None
            for _, received_ns, message in readable(bag, topic, warnings):
                if message.data and (message.data != last or received_ns / NS_PER_S - last_s > _REPEAT_S):
                    yield on_clock(received_ns / NS_PER_S), message.data
                last_s, last = received_ns / NS_PER_S, message.data

    marks = [
        Mark(time_s, "", NOTE, text[:_LONGEST_NOTE] + "…" * (len(text) > _LONGEST_NOTE))
        for time_s, text in said(NOTES, STRING_TYPE)
    ]
    for time_s, _ in said("emergency_stop", "std_msgs/msg/Bool"):
        near_s = (time_s - _REPEAT_S, time_s + _REPEAT_S)
        if not any(status.stopped for each in outputs for _, _, status in spells(each.statuses, near_s)):
            marks.append(Mark(time_s, "", STOP, "/emergency_stop, which no recorded bridge confirmed"))
    return marks


def of_parameter_events(
    bag: Bag, outputs: Sequence[Output], on_clock: Callable[[float], float], warnings: list[str]
) -> Iterator[Mark]:
    """Changes to the rig's other nodes. A bridge that announced no settings gets them in its `Output` instead."""
    rigs = {name.partition(f"/{side}/")[0] for name in bag.topics for side in SIDES if f"/{side}/" in name}
    namespaces = {*rigs, *(f"{rig}/{side}" for rig in rigs for side in SIDES), *(each.namespace for each in outputs)}
    bridges = {f"{output.namespace}/bridge": output for output in outputs}
    for topic in topics_named(bag, "parameter_events", "rcl_interfaces/msg/ParameterEvent"):
        for _, received_ns, event in readable(bag, topic, warnings):
            values = {each.name: _parameter_value(each.value) for each in event.changed_parameters}
            if not values or event.node.rpartition("/")[0] not in namespaces:
                continue
            time_s, side = on_clock(received_ns / NS_PER_S), side_of(event.node) or ""
            if not (output := bridges.get(event.node)):
                texts = ", ".join(f"{name} → {value_text(value)}" for name, value in values.items())
                yield Mark(time_s, side, SETTINGS, f"{event.node}: {texts}")
            elif output.sampled:
                known = [change for change in output.settings if UNRECORDED_CHANGES not in change[1]]
                output.settings = known or [(-math.inf, {})]
                output.settings.append((time_s, {**output.settings[-1][1], **values}))


def _parameter_value(value: Any) -> Any:
    if not 0 < value.type <= len(_VALUE_FIELDS):
        return None
    found = getattr(value, f"{_VALUE_FIELDS[value.type - 1]}_value")
    return found.tolist() if hasattr(found, "tolist") else found

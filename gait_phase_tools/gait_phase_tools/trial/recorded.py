"""Each leg's commands, statuses and settings from a bag, on the clock of its sensors."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import itemgetter
from statistics import median
from typing import Any, NamedTuple, get_type_hints

from exo_controller_bridge import Joint
from exo_controller_bridge.status import OutputStatus
from gait_phase_common.announcements import BRIDGE_SETTINGS, BRIDGE_STATUS
from gait_phase_common.vocabulary import SIDES
from gait_phase_recordings import Bag
from gait_phase_recordings.bags.definitions import TYPE_PREFIX, own_definitions
from gait_phase_recordings.units import NS_PER_S
from gait_phase_tools.evaluation.announced import STRING_TYPE, announcements, readable, topics_named
from gait_phase_tools.evaluation.live import seconds, side_of
from gait_phase_tools.trial.output import RECORDED, UNRECORDED_CHANGES, Output
from gait_phase_tools.wearer.commands import Commands

UNEXPLAINED = "the safe state was sent, and the bag does not say why"

_COMMANDS = {
    "command/joints": TYPE_PREFIX + "JointCommand",
    "command/stimulation": TYPE_PREFIX + "StimulationCommand",
    "command/haptic": TYPE_PREFIX + "HapticCommand",
}
_TOPICS = {**_COMMANDS, BRIDGE_STATUS: STRING_TYPE, BRIDGE_SETTINGS: STRING_TYPE}
_DIAGNOSED_EVERY_S = 0.6  # with some slack
_SAME_TICK_S = 0.05
_STOPPED, _HELD = "held until ~/reset: ", "held: "
_CUE_EDGE_S = 0.01

Statuses = list[tuple[float, OutputStatus]]


class _Diagnosis(NamedTuple):
    time_s: float
    message: str
    values: dict[str, str]


def read_outputs(bag: Bag, warnings: list[str]) -> list[Output]:
    by_namespace: dict[str, dict[str, str]] = defaultdict(dict)
    for ending, type_name in _TOPICS.items():
        for topic in topics_named(bag, ending, type_name):
            by_namespace[topic.removesuffix(ending).rstrip("/")][ending] = topic
    diagnoses = _diagnoses(bag, warnings) if by_namespace else {}
    outputs: dict[str, Output] = {}
    for namespace, topics in by_namespace.items():
        if (side := side_of(namespace) or "left") in outputs:
            warnings.append(f"the bridge in {namespace or '/'} was left out, since the {side} leg has another")
        else:
            outputs[side] = _read_leg(bag, side, topics, diagnoses.get(namespace, []), warnings)
            outputs[side].namespace = namespace
    return [outputs[side] for side in SIDES if side in outputs]


def _diagnoses(bag: Bag, warnings: list[str]) -> dict[str, list[_Diagnosis]]:
    """Those of bridges, by namespace."""
    found = defaultdict(list)
    for topic in topics_named(bag, "diagnostics", "diagnostic_msgs/msg/DiagnosticArray"):
        for _, _, array in readable(bag, topic, warnings):
            for status in array.status:
                values = {item.key: item.value for item in status.values}
                if status.name.endswith(": output") and "mode" in values:
                    diagnosis = _Diagnosis(seconds(array.header.stamp), status.message, values)
                    found[status.hardware_id.rstrip("/")].append(diagnosis)
    return found


def _read_leg(bag: Bag, side: str, topics: dict[str, str], diagnoses: list[_Diagnosis], warnings: list[str]) -> Output:
    leads_ms = [each.values.get("sensor_clock_ahead_ms", "") for each in diagnoses]
    ahead_s = median([int(text) for text in leads_ms if text.removeprefix("-").isdecimal()] or [0]) / 1000

    def announced(ending: str, kinds: dict[str, type]) -> Iterator[tuple[float, list[Any]]]:
        if ending in topics:
            for stamp_ns, *fields in announcements(bag, topics[ending], {"stamp_ns": int, **kinds}, warnings):
                yield stamp_ns / NS_PER_S + ahead_s, fields

    output, safe_states = Output(RECORDED, side), []
    for ending in _COMMANDS.keys() & topics.keys():
        commands, changes = _read_commands(bag, topics[ending], ahead_s, warnings)
        output.commands += commands
        safe_states += changes
    statuses = [(at_s, OutputStatus(*each)) for at_s, each in announced(BRIDGE_STATUS, get_type_hints(OutputStatus))]
    output.settings = [(at_s, values) for at_s, [values] in announced(BRIDGE_SETTINGS, {"values": dict})]
    output.sampled = not statuses
    statuses = statuses or [(each.time_s + ahead_s, _diagnosed_status(each)) for each in diagnoses]
    if not output.settings and diagnoses:
        mode = {"mode": diagnoses[0].values["mode"]}
        blends_s = [at_s for (at_s, was), (_, now) in pairwise(statuses) if now.blending and not was.blending]
        output.settings = [(-math.inf, mode)]
        output.settings += [(at_s, mode | {UNRECORDED_CHANGES: count}) for count, at_s in enumerate(blends_s, 1)]
    for each in (output.settings, statuses, safe_states):
        each.sort(key=itemgetter(0))
    output.statuses = (_sharpened if output.sampled else _with_stand_ins)(statuses, safe_states)
    return output


def _read_commands(
    bag: Bag, topic: str, ahead_s: float, warnings: list[str]
) -> tuple[list[Commands], list[tuple[float, bool]]]:
    """Also each change of `safe_state` of the first set of names; another bridge on the topic has its own."""
    by_names: dict[tuple[Any, ...], Commands] = defaultdict(Commands)
    latest_s: dict[tuple[Any, ...], float] = defaultdict(float)
    changes: list[tuple[float, bool]] = []
    for _, _, message in readable(bag, topic, warnings, own_definitions()):
        time_s = seconds(message.header.stamp) + ahead_s
        try:
            values = _values(message)
        except (AttributeError, ValueError):
            warnings.append(f"commands on {topic} whose arrays differ in length were left out")
            continue
        names = tuple(values)
        safe = getattr(message, "safe_state", None)
        if safe is not None and time_s > 0 and names == next(iter(by_names), names):
            changes += [(time_s, safe)] if not changes or changes[-1][1] != safe else []
        # A simulated clock stands at zero until it is first published, and then moves in steps.
        if not names or time_s <= latest_s[names]:
            continue
        commands, latest_s[names] = by_names[names], time_s
        if safe is not None:
            commands.add(time_s, values)
        else:
            for offset_s, intensity in ((-_CUE_EDGE_S, 0.0), (0.0, message.intensity), (_CUE_EDGE_S, 0.0)):
                commands.add(time_s + offset_s, {"cue": intensity})
            latest_s[names] += 2 * _CUE_EDGE_S
    return list(by_names.values()), changes


def _values(message: Any) -> dict[Any, Any]:
    if hasattr(message, "name"):
        columns = (getattr(message, name).tolist() for name in Joint._fields)
        return {name: Joint(*cells) for name, *cells in zip(message.name, *columns, strict=True)}
    if hasattr(message, "channel"):
        return dict(zip(message.channel.tolist(), message.intensity.tolist(), strict=True))
    return {"cue": message.intensity}


def _diagnosed_status(diagnosis: _Diagnosis) -> OutputStatus:
    _, message, values = diagnosis
    stopped = message.removeprefix(_STOPPED) if message.startswith(_STOPPED) else ""
    held = message.removeprefix(_HELD) if message.startswith(_HELD) else stopped
    active, blending = values.get("active") != "False", values.get("blending") == "True"
    return OutputStatus(active, stopped, held, "clipped" in message, blending, message == "test burst")


def _merged(statuses: Statuses, safe_states: Sequence[tuple[float, bool]]) -> Iterator[tuple[float, int, int]]:
    """Each time at which either changes, with how many of each have come by then."""
    times_s = [[time_s for time_s, _ in changes] for changes in (statuses, safe_states)]
    for time_s in sorted({*times_s[0], *times_s[1]}):
        yield time_s, bisect_right(times_s[0], time_s), bisect_right(times_s[1], time_s)


def _with_stand_ins(statuses: Statuses, safe_states: Sequence[tuple[float, bool]]) -> Statuses:
    """A bridge that hangs or dies announces nothing, while its guard sends the safe state."""
    times_s, found = [time_s for time_s, _ in statuses], list(statuses)
    for time_s, safe in safe_states:
        if (count := bisect_right(times_s, time_s)) and not (status := statuses[count - 1][1]).held:
            found.append((time_s, status._replace(held=UNEXPLAINED, clipped=False) if safe else status))
    return sorted(found, key=itemgetter(0))


def _sharpened(statuses: Statuses, safe_states: Sequence[tuple[float, bool]]) -> Statuses:
    """The commands say when a hold began and ended, and the diagnostics why, if it lasted until one of them."""
    found = []
    for time_s, seen, flips in _merged(statuses, safe_states):
        status = statuses[seen - 1][1] if seen else OutputStatus()
        if not flips:
            found += [] if safe_states else [(time_s, status)]
            continue
        since_s, safe = safe_states[flips - 1]
        if not safe:
            # A stop is diagnosed at once, while the command is still on its way to the safe state.
            status = status if status.stopped else status._replace(active=True, held="")
        elif not status.stopped and not (status.held and statuses[seen - 1][0] >= since_s):
            next_s, coming = statuses[seen] if seen < len(statuses) else (math.inf, status)
            ends_s = safe_states[flips][0] if flips < len(safe_states) else math.inf
            explains = next_s < min(ends_s, time_s + (_SAME_TICK_S if coming.stopped else _DIAGNOSED_EVERY_S))
            status = coming if explains and coming.held else OutputStatus(status.active, held=UNEXPLAINED)
        found.append((time_s, status))
    return found

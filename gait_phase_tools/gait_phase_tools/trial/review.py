"""Everything that a report says of the devices in one recording."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_tools.evaluation import reference
from gait_phase_tools.evaluation.assessment import Assessment
from gait_phase_tools.trial import marks
from gait_phase_tools.trial.figures import summarise, warnings_of
from gait_phase_tools.trial.output import Mark, Output, Span
from gait_phase_tools.trial.recorded import read_outputs
from gait_phase_tools.trial.rehearsed import Rehearsals
from gait_phase_tools.wearer.steps import Steps, find_steps

# A replay's bridges outlast its samples by less than this. Beyond it, the sensors fell silent while the rig ran on.
_AFTERMATH_S = 2.0
# Commands further than this from every sample are on another clock.
_LONGEST_AFTERMATH_S = 24 * 3600.0


class Trial(NamedTuple):
    """`summary` has the recording's keys `commands` and `log` of metrics.json."""

    span_s: Span
    outputs: list[Output]
    marks: list[Mark]
    summary: dict[str, Any]


def review(found: Assessment, rehearsals: Rehearsals) -> Trial:
    """Its warnings are added to the assessment's."""
    warnings: list[str] = []
    recorded = read_outputs(found.bag, warnings) if found.bag else []
    recorded = [output for output in recorded if _shares_the_clock(output, found.span_s, warnings)]
    span_s = _span_s(found.span_s, recorded)
    log: list[Mark] = []
    if found.bag:
        on_clock = partial(_on_sensor_clock, found)
        log += marks.of_parameter_events(found.bag, recorded, on_clock, warnings)
        log += marks.of_rig(found.bag, recorded, on_clock, warnings)
        warnings += [f"at {m.time_s - found.origin_s:.1f} s: {m.text}" for m in log if m.kind == marks.STOP]
        log += [mark for output in recorded for mark in marks.of_output(output, span_s)]
    log = [m._replace(time_s=float(np.clip(m.time_s, *span_s))) for m in sorted(log, key=lambda mark: mark.time_s)]

    rehearsed = rehearsals.outputs()
    if rehearsals.bridges and not rehearsed:
        sides = " or ".join(rehearsals.bridges)
        warnings.append(f"nothing was rehearsed: that takes gait states of the {sides} leg, on a clock that runs on")
    steps = cache(partial(_steps, found))
    commands: dict[str, dict[str, Any]] = {}
    for outputs, within_s in ((recorded, span_s), (rehearsed, found.span_s)):
        for output in outputs:
            summary = summarise(output, steps(output.side), within_s)
            commands.setdefault(output.source, {})[output.side] = summary
            warnings += warnings_of(output, summary, within_s, found.origin_s)
    found.warnings += dict.fromkeys(warnings)
    return Trial(span_s, recorded + rehearsed, log, {"commands": commands, "log": [mark._asdict() for mark in log]})


def _shares_the_clock(output: Output, span_s: Span, warnings: list[str]) -> bool:
    times_s = [commands.time_s for commands in output.commands]
    if times_s and not any(each[0] - span_s[1] < _LONGEST_AFTERMATH_S > span_s[0] - each[-1] for each in times_s):
        warnings.append(
            f"the {output.side} commands were left out: they are not on the sensors' clock; see use_sim_time"
        )
        return False
    return True


def _span_s(sensed_s: Span, outputs: Sequence[Output]) -> Span:
    ends_s = [float(commands.time_s[-1]) for output in outputs for commands in output.commands]
    later_s = [end_s for end_s in ends_s if _AFTERMATH_S < end_s - sensed_s[1] < _LONGEST_AFTERMATH_S]
    return sensed_s[0], max(later_s, default=sensed_s[1])


def _on_sensor_clock(found: Assessment, received_s: float) -> float:
    pairs = next((track.other_clock for track in found.leading_tracks.values() if track.other_clock is not None), None)
    if pairs is None:
        return received_s
    return received_s - float(np.interp(received_s, pairs[:, 0], pairs[:, 0] - pairs[:, 1]))


def _steps(found: Assessment, side: str) -> Steps:
    sensors = {segment: series for segment in SEGMENTS if (series := found.sensors.get(f"{side}_{segment}"))}
    events = found.references.get(side, []) if found.reference_kind == reference.EVENTS_FILE else []
    return find_steps(sensors, events, found.modes)

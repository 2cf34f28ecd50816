"""A leg's signals and commands as the page draws them."""

import base64
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from gait_phase_bringup.dashboard.leg import COLUMN, Leg
from gait_phase_bringup.dashboard.reference_walk import POINTS
from gait_phase_common.samples import Array
from gait_phase_tools.report.commands import QUANTITIES, drawn_state
from gait_phase_tools.trial.output import spells

_SHOWN_S, _STEP_S = 8.0, 0.02
_STRIDES, _STRIDES_WITHIN_S = 5, 10.0
_STRIDE_S = (0.4, 4.0)
_SETTLED_S = 0.2  # by then a stride's last commands have come

Outputs = Mapping[str, Array]


def pack(values: Array) -> str:
    """JSON has no NaN, and spelling numbers out would be most of the dashboard's work."""
    return base64.b64encode(values.astype("<f4").tobytes()).decode()


def charts(stretches: Sequence[Outputs]) -> list[dict[str, Any]]:
    """A chart for each quantity, with a line for each output and stretch. An exoskeleton's joints have only torque."""
    arrays = [values for stretch in stretches for values in stretch.values()]
    if not arrays:
        return []
    if arrays[0].shape[1] == 1:
        quantities = {0: ("intensity", "0 to 1")}
    else:
        has_springs = any((values[:, 2:] > 0).any() for values in arrays)
        quantities = {column: QUANTITIES[column] for column in ((1, 2, 3, 0) if has_springs else (0,))}
    return [
        {
            "label": f"{words.capitalize()} ({unit})",
            "words": words,
            "unit": unit,
            "lines": {
                f"channel {name}" if name.isdigit() else name: [pack(each[name][:, column]) for each in stretches]
                for name in stretches[0]
            },
        }
        for column, (words, unit) in quantities.items()
    ]


def signals(leg: Leg, bridge_speaks: bool) -> dict[str, Any] | None:
    """The last seconds, or None if nothing is heard."""
    if math.isnan(now_s := leg.newest_s):
        return None
    # On a fixed grid, so that peaks do not flicker as they scroll.
    times_s: Array = (math.floor(now_s / _STEP_S) + np.arange(-round(_SHOWN_S / _STEP_S), 1.0)) * _STEP_S
    states, commanded_s = leg.states.at(times_s), times_s - leg.sensor_clock_ahead_s
    changes = [(stamp_s - commanded_s[-1], drawn_state(status)) for stamp_s, status in list(leg.output_statuses)]
    return {
        "times": pack(times_s - times_s[-1]),
        "rates": {
            segment: pack(np.degrees(sensor.in_segment_frame(sensor.samples.at(times_s)).gyro[:, 1]))
            for segment, sensor in leg.sensors.items()
            if sensor.heard.ever
        },
        "states": {
            name: pack(states[:, COLUMN[name]])
            for name in ("phase", "cycle", "confidence", "contact", "task", "incline_rad")
        },
        "commands": charts([leg.commands.outputs_at(commanded_s)])[:2],
        "spells": [(*span_s, *state) for *span_s, state in spells(changes, (-_SHOWN_S, 0.0))] if bridge_speaks else [],
    }


def last_strides(leg: Leg) -> list[dict[str, Any]]:
    """The commands of each, oldest first, from one heel strike to the next."""
    if not (leg.state_heard.lately and len(rows := leg.states.last(_STRIDES_WITHIN_S))):
        return []
    times_s, cycle = rows[:, 0] - leg.sensor_clock_ahead_s, rows[:, COLUMN["cycle"]]
    strikes = np.flatnonzero(np.diff(cycle) < -0.5) + 1
    spans_s = [
        (times_s[start], times_s[end])
        for start, end in list(pairwise(strikes[times_s[strikes] < times_s[-1] - _SETTLED_S]))[-_STRIDES:]
        if _STRIDE_S[0] < times_s[end] - times_s[start] < _STRIDE_S[1] and np.isfinite(cycle[start:end]).all()
    ]
    return _over_the_cycle(leg, tuple(spans_s))


@lru_cache(maxsize=4)  # they change once a stride
def _over_the_cycle(leg: Leg, spans_s: tuple[tuple[float, float], ...]) -> list[dict[str, Any]]:
    commands = leg.commands
    strides = [commands.outputs_at(np.linspace(*span_s, POINTS, endpoint=False)) for span_s in spans_s]
    return charts([each for each in strides if any(np.isfinite(values).any() for values in each.values())])

"""The commands, statuses and marks that the page's script draws below each leg's signals."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from exo_controller_bridge.status import OutputStatus
from gait_phase_tools.report.signals import drawn_rows, pack, pack_times
from gait_phase_tools.trial.figures import hold_of
from gait_phase_tools.trial.output import Output, Span, spells
from gait_phase_tools.trial.review import Trial

# Of a joint, in the order of its values.
QUANTITIES = (("torque", "Nm"), ("angle", "rad"), ("stiffness", "Nm/rad"), ("damping", "Nm s/rad"))
_LEVELS = 2000


def pack_trial(trial: Trial, origin_s: float) -> dict[str, Any]:
    """Times are from `origin_s`."""
    return {
        "span": [time_s - origin_s for time_s in trial.span_s],
        "outputs": [_output(output, trial.span_s, origin_s) for output in trial.outputs],
        "marks": [(round(time_s - origin_s, 3), *rest) for time_s, *rest in trial.marks],
    }


def drawn_state(status: OutputStatus) -> tuple[str, str]:
    """A colour of the style sheet, and the words to write on it."""
    if status.stopped:
        return "stopped", status.stopped
    if not status.active:
        return "inactive", "inactive"
    if reason := hold_of(status):
        return "held", reason
    return ("clipped", "clipped") if status.clipped else ("commanding", "test burst" * status.testing)


def _output(output: Output, span_s: Span, origin_s: float) -> dict[str, Any]:
    states = spells([(time_s, drawn_state(status)) for time_s, status in output.statuses], span_s)
    times: list[str] = []
    lanes: dict[str, dict[str, Any]] = {}
    for commands in output.commands:
        time_s = commands.time_s
        rows = drawn_rows(time_s)
        rows = rows[(span_s[0] <= time_s[rows]) & (time_s[rows] <= span_s[1])]
        for name in commands.names:
            for (words, unit), values in _quantities(np.nan_to_num(commands.of(name)[rows], posinf=0, neginf=0)):
                lane = lanes.setdefault(words, {"words": words, "unit": unit, "low": 0.0, "high": 0.0, "curves": []})
                low, high = float(values.min(initial=0)), float(values.max(initial=0))
                lane.update(low=min(lane["low"], low), high=max(lane["high"], high))
                label = f"channel {name}" if name.isdigit() else name
                lane["curves"].append((label, len(times), pack(values, max(-low, high, 1e-3) / _LEVELS)))
        times.append(pack_times(time_s[rows] - origin_s))
    return {
        "side": output.side,
        "source": output.source,
        "states": [
            (round(start_s - origin_s, 3), round(end_s - origin_s, 3), *each) for start_s, end_s, each in states
        ],
        "stepsMs": times,
        "lanes": list(lanes.values()),
    }


def _quantities(values: np.ndarray) -> Iterator[tuple[tuple[str, str], np.ndarray]]:
    """A joint that has neither spring nor damper has only its torque."""
    if values.shape[1] == 1:
        yield ("intensity", "0 to 1"), values[:, 0]
    else:
        yield from zip(QUANTITIES if values[:, 2:].any() else QUANTITIES[:1], values.T, strict=False)

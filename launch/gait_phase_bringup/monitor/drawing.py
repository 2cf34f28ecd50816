"""A `RigView` as a panel for each leg, or as plain lines."""

import math
from collections.abc import Sequence
from itertools import groupby

from rich.console import Group, RenderableType
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from gait_phase_bringup.hearing import ERROR, Diagnosis
from gait_phase_bringup.monitor.view import LegView, RigView, SensorView
from gait_phase_common.vocabulary import Phase
from gait_phase_estimator.estimates import GaitState, LegState
from gait_phase_estimator.segments import describe

# Each phase has a shape as well as a colour, for terminals and eyes without colour.
_PHASE_LOOKS = {
    Phase.UNKNOWN: ("·", "bright_black"),
    Phase.INITIAL_STANCE: ("▂", "dodger_blue2"),
    Phase.STANCE: ("▂", "dodger_blue2"),
    Phase.TERMINAL_STANCE: ("▄", "orange1"),
    Phase.SWING: ("▀", "green3"),
}
_LEVEL_STYLES = ("green", "yellow", "bold red")
_BARS = " ▁▂▃▄▅▆▇█"
_LABEL_WIDTH = 9
_FRAME_WIDTH = 5
_WIDEST = 120
_SILENT_BRIDGE = Diagnosis(ERROR, "silent: has it stopped?")


def _number(value: float, form: str) -> str:
    return format(value, form) if math.isfinite(value) else "-"


def _phase_words(phase: Phase) -> str:
    return "-" if phase is Phase.UNKNOWN else phase.word.replace("_", " ")


def _printable(text: str) -> str:
    """Diagnostics can quote a device's bytes, which must not reach the terminal as its commands."""
    return "".join(character if character.isprintable() else "?" for character in text)


def _health(health: Diagnosis) -> Text:
    return Text(_printable(health.text), _LEVEL_STYLES[health.level])


def _sensor(sensor: SensorView) -> Text:
    return Text.assemble(
        f"{sensor.rate_hz:4.0f} Hz ",
        (" MOVING ", "bold reverse") if sensor.moving else (" resting" if sensor.rate_hz else "", "dim"),
        f" mounting {_printable(sensor.mounting)}" if sensor.mounting else "",
        "  ",
        _health(sensor.health),
    )


def _gait(state: GaitState | LegState | None) -> Text:
    if state is None:
        return Text("no estimate", "yellow")
    return Text.assemble(
        (f"{state.activity.word:8}", "bold"),
        (f"{_phase_words(state.phase):16}", _PHASE_LOOKS[state.phase][1]),
        f"cycle {_number(state.cycle, '.0%'):>4}  {_number(state.speed_mps, '.2f'):>4} m/s  ",
        f"confidence {_number(state.confidence, '.2f')}",
    )


def _task(leg: LegState) -> Text:
    return Text.assemble(
        (f"{leg.task.word.replace('_', ' '):24}", "bold"),
        f"contact {_number(leg.contact, '.2f')}  incline {_number(math.degrees(leg.incline_rad), '+.0f')}°",
    )


def _bridge(leg: LegView) -> Text:
    parts = (Text(_printable(leg.mode), "bold"), Text(_printable(leg.command)), _health(leg.bridge or _SILENT_BRIDGE))
    return Text("  ").join(part for part in parts if part)


def _rows(leg: LegView) -> list[tuple[str, Text]]:
    rows = [(segment, _sensor(sensor)) for segment, sensor in leg.sensors.items() if sensor.expected]
    rows.append(("gait", _gait(leg.leg or leg.state)))
    if leg.leg:
        rows.append(("task", _task(leg.leg)))
    if leg.problem:
        rows.append(("warning", Text(_printable(leg.problem), "yellow")))
    if leg.mode:
        rows.append(("bridge", _bridge(leg)))
    return rows


def _bars(values: Sequence[float], style: str) -> Text:
    """Scaled to one, or to the largest value above that."""
    sizes = [abs(value) if math.isfinite(value) else 0.0 for value in values]
    full = max(1.0, *sizes)
    return Text("".join(_BARS[math.ceil(size / full * (len(_BARS) - 1))] for size in sizes), style)


def _strips(leg: LegView, width: int) -> list[tuple[str, Text]]:
    phases, phase_variables, outputs = zip(*list(leg.history)[-width:], strict=True)
    runs = ((_PHASE_LOOKS[phase], len(list(run))) for phase, run in groupby(phases))
    strips = [("phase", Text.assemble(*((shape * length, style) for (shape, style), length in runs)))]
    if any(sensor.expected and describe(name).gives_phase_variable for name, sensor in leg.sensors.items()):
        strips.append(("variable", _bars(phase_variables, "cyan")))
    if leg.mode:
        strips.append(("output", _bars(outputs, "magenta")))
    return strips


def _nothing_heard(view: RigView) -> str:
    return f"Waiting for a rig in the namespace {view.namespace}"


def draw(view: RigView, width: int) -> RenderableType:
    width = min(width, _WIDEST)
    panels: list[RenderableType] = []
    for side, leg in view.present_legs().items():
        grid = Table.grid(padding=(0, 1))
        grid.add_column(style="dim", width=_LABEL_WIDTH - 1)
        grid.add_column(overflow="fold")
        # The strips come first, so that they stay put when a message below them wraps.
        for row in (*_strips(leg, max(1, width - _LABEL_WIDTH - _FRAME_WIDTH)), *_rows(leg)):
            grid.add_row(*row)
        panels.append(Panel(grid, title=f"{side} leg", title_align="left", width=width))
    if not panels:
        return Text(_nothing_heard(view), "dim")
    shown = (Phase.INITIAL_STANCE, Phase.TERMINAL_STANCE, Phase.SWING)
    key = ((f"  {_PHASE_LOOKS[phase][0] * 2} {_phase_words(phase)}", _PHASE_LOOKS[phase][1]) for phase in shown)
    return Group(*panels, Text.assemble(*key))


def plain_lines(view: RigView) -> list[str]:
    """A line for each leg."""
    lines = [
        " | ".join([side, *(f"{label}: {' '.join(text.plain.split())}" for label, text in _rows(leg))])
        for side, leg in view.present_legs().items()
    ]
    return lines or [_nothing_heard(view)]

"""The demo's figure. Every estimate and command in it is a message that a node published."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gait_phase_bringup.demo.scores import SCORED_EVENTS, Heard, events_of, swings_of
from gait_phase_common.files import atomic_path
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import Event, Phase
from gait_phase_recordings import ReferenceEvent
from gait_phase_sim import Simulation
from gait_phase_tools.evaluation.scoring import LegScore, reference_truth

_SIDE = "left"
_WINDOW_S = (0.0, 11.0)
_INK, _GREY, _BLUE, _ORANGE, _PURPLE = "#1f2933", "#9aa5b1", "#1f6fc5", "#d9730d", "#9c3fa5"
_PHASE_COLOURS = {Phase.INITIAL_STANCE: "#cfe2f7", Phase.TERMINAL_STANCE: "#fcdcb0", Phase.SWING: "#cdebd3"}
_EVENT_LOOKS = {Event.HEEL_STRIKE: ("v", _BLUE), Event.TOE_OFF: ("^", _ORANGE)}
_STYLE: Any = {
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": _GREY,
    "text.color": _INK,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handlelength": 1.3,
    "legend.columnspacing": 1.1,
    "legend.borderaxespad": 0.0,
}


def write_figure(
    path: Path,
    shoes: Mapping[str, ImuSeries],
    reference: Sequence[ReferenceEvent],
    walk: Mapping[str, Heard],
    score: LegScore,
    walker: Simulation,
    simulated: Mapping[str, Heard],
) -> None:
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(12.5, 6.2), layout="constrained")
        left, right = figure.subfigures(1, 2, squeeze=False, width_ratios=(2.1, 1), wspace=0.03)[0]
        signal, cycle, stimulation = left.subplots(3, sharex=True, height_ratios=(2.6, 1.3, 1))
        _draw_signal(signal, shoes[f"{_SIDE}_shoe"], walk[_SIDE], reference)
        _draw_cycle(cycle, walk[_SIDE], reference)
        _draw_stimulation(stimulation, walk[_SIDE], reference)
        left.align_ylabels()
        errors, variable, speed = right.subplots(3, height_ratios=(2, 1, 1))
        _draw_errors(errors, score)
        _draw_thigh(variable, speed, simulated[_SIDE], walker)
        right.align_ylabels()
        with atomic_path(path) as partial:
            figure.savefig(partial, dpi=130, facecolor="white")


def _legend_above(axes: Any, **options: Any) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=5, **options)


def _without_wraps(values: Array) -> Array:
    """NaN where a fraction of the stride wraps, so that no line is drawn from one back to zero."""
    return np.where(np.abs(np.diff(values, prepend=np.nan)) > 0.5, np.nan, values)


def _draw_signal(axes: Any, shoe: ImuSeries, leg: Heard, reference: Sequence[ReferenceEvent]) -> None:
    axes.set_title(f"A real walk through the ROS 2 nodes: the {_SIDE} shoe, from standing", pad=22)
    for phase, run in groupby(leg.states, lambda state: state.phase):
        times_s = [state.time_s for state in run]
        if phase in _PHASE_COLOURS:
            axes.axvspan(times_s[0], times_s[-1] + 1 / shoe.rate_hz, color=_PHASE_COLOURS[phase], linewidth=0)
    axes.plot(shoe.time_s, shoe.gyro[:, 1], color=_INK, linewidth=1.1)
    key: list[Any] = [
        Patch(color=colour, label=phase.word.replace("_", " ")) for phase, colour in _PHASE_COLOURS.items()
    ]
    for event, (marker, colour) in _EVENT_LOOKS.items():
        times_s = [time_s for time_s, kind in events_of(reference, _SIDE) if kind is event]
        axes.plot(times_s, [0.03] * len(times_s), marker, color=colour, transform=axes.get_xaxis_transform())
        label = f"{SCORED_EVENTS[event]} by motion capture"
        key.append(Line2D([], [], marker=marker, color=colour, linestyle="", label=label))
    axes.margins(y=0.08)
    axes.set(xlim=_WINDOW_S, ylabel="pitch rate (rad/s)")
    _legend_above(axes, handles=key)


def _draw_cycle(axes: Any, leg: Heard, reference: Sequence[ReferenceEvent]) -> None:
    time_s = leg.column("time_s")
    truth = reference_truth(time_s, events_of(reference, _SIDE))
    true_cycle = np.where(truth.in_stride, truth.cycle, np.nan)
    axes.plot(time_s, _without_wraps(true_cycle), color=_GREY, linewidth=4.5, alpha=0.55, label="motion capture")
    axes.plot(time_s, _without_wraps(leg.column("cycle")), color=_BLUE, linewidth=1.4, label="live estimate")
    axes.set(title="Gait cycle", ylabel="of a stride", yticks=(0, 0.5, 1))
    _legend_above(axes)


def _draw_stimulation(axes: Any, leg: Heard, reference: Sequence[ReferenceEvent]) -> None:
    for number, swing in enumerate(swings_of(reference, _SIDE)):
        label = "" if number else "swing by motion capture"
        axes.axvspan(*swing, color=_GREY, alpha=0.3, linewidth=0, label=label)
    axes.plot(*np.reshape(leg.stimulation, (-1, 2)).T, color=_PURPLE, drawstyle="steps-post", label="command")
    axes.set(title="Drop-foot stimulation (no hardware)", xlabel="time (s)", ylabel="intensity", yticks=(0, 1))
    _legend_above(axes)


def _draw_errors(axes: Any, score: LegScore) -> None:
    for event, (_, colour) in _EVENT_LOOKS.items():
        figures = score.events[event].summary()
        label = f"{SCORED_EVENTS[event]}: F1 {figures['f1']:.2f}, mean error {figures['mean_absolute_error_ms']:.0f} ms"
        errors_ms = 1000 * np.array(score.events[event].errors_s)
        reach_ms = 5 * np.ceil(np.abs(errors_ms).max(initial=40) / 5) + 2.5
        axes.hist(errors_ms, np.arange(-reach_ms, reach_ms + 1, 5), color=colour, alpha=0.65, label=label)
    axes.margins(y=0.4)
    axes.set(title="Events of both feet, whole walk", xlabel="estimate minus motion capture (ms)", ylabel="steps")
    axes.legend(loc="upper left", borderaxespad=0.3)


def _draw_thigh(variable: Any, speed: Any, leg: Heard, walker: Simulation) -> None:
    time_s = leg.column("time_s")
    variable.plot(time_s, _without_wraps(leg.column("phase_variable")), color=_BLUE, linewidth=1.4)
    variable.set(title="Thigh alone (simulated walker)", ylabel="phase\nvariable", yticks=(0, 1))
    variable.tick_params(labelbottom=False)
    speed.sharex(variable)
    speed.plot(walker.time_s, walker.speed_mps[_SIDE], color=_GREY, linewidth=4.5, alpha=0.55, label="true")
    speed.plot(time_s, leg.column("speed_mps"), color=_BLUE, linewidth=1.4, label="live estimate")
    speed.set(xlabel="time (s)", ylabel="speed\n(m/s)")
    speed.legend(loc="lower center", ncols=2)

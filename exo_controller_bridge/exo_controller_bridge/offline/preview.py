"""What a parameter file would have commanded over an estimated recording."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import track

from exo_controller_bridge.offline.estimates import Estimates, read_legs
from exo_controller_bridge.offline.figure import Panels, draw, panels
from exo_controller_bridge.offline.replay import Tick, other_leg, rate_hz, read_settings, replay
from exo_controller_bridge.settings import make_supervisor
from gait_phase_common.errors import InputError
from gait_phase_common.files import atomic_path

_MAX_COMMANDS = 720_000  # two hours at the default rate
_LEAD_IN_S = 15.0  # replayed before the drawing starts, so that ramps have settled
_FORMATS = (".png", ".svg", ".pdf")


def write_preview(
    result_dir: Path, params: Path, out: Path, namespace: str, window_s: tuple[float, float]
) -> list[str]:
    """Write the figure, and return a summary."""
    if out.suffix.lower() not in _FORMATS:
        raise InputError(f"{out}: the figure's name must end in one of {', '.join(_FORMATS)}")
    legs, drawn, lines = read_legs(result_dir), {}, []
    for side, values in read_settings(params, legs, namespace).items():
        law = make_supervisor(values).law
        ticks = _replay_window(result_dir, side, legs, values, window_s)
        drawn[side] = (legs[side], ticks, panels(law, ticks))
        lines += _summary(f"{side}, {law.name}", ticks, drawn[side][2])
    with atomic_path(out, [params]) as partial:
        draw(partial, f"{params.name} over {result_dir}", drawn)
    return [*lines, f"wrote {out}"]


def _replay_window(
    result_dir: Path, side: str, legs: dict[str, Estimates], values: dict[str, Any], window_s: tuple[float, float]
) -> list[Tick]:
    leg, ticks_hz = legs[side], rate_hz(values)
    start_s, end_s = (leg.states[0].stamp_s + offset_s for offset_s in window_s)
    states = [state for state in leg.states if start_s - _LEAD_IN_S <= state.stamp_s <= end_s]
    count = (states[-1].stamp_s - states[0].stamp_s) * ticks_hz if states else 0
    if count > _MAX_COMMANDS:
        raise InputError(f"{result_dir}: at most {_MAX_COMMANDS / ticks_hz:.0f} s can be drawn; give --start and --end")
    replayed = replay(Estimates(states, leg.events), values, other_leg(legs, side)) if states else ()
    console = Console(stderr=True)
    shown = track(replayed, side, total=count, console=console, transient=True, disable=not console.is_terminal)
    if not (ticks := [tick for tick in shown if tick.time_s >= start_s]):
        length_s = leg.states[-1].stamp_s - leg.states[0].stamp_s
        raise InputError(f"{result_dir}: nothing lies between --start and --end; the {side} leg has {length_s:.1f} s")
    return ticks


def _summary(title: str, ticks: Sequence[Tick], by_label: Panels) -> list[str]:
    lines = [f"{title}: {ticks[0].time_s:.1f} to {ticks[-1].time_s:.1f} s"]
    for label, by_name in by_label.items():
        lines += [f"  {name}, {label}: {y.min() + 0:.3g} to {y.max() + 0:.3g}" for name, y in by_name.items()]
    notes = Counter(f"held: {tick.held}" for tick in ticks if tick.held)
    notes.update("clipped by the limits" for tick in ticks if tick.clipped)
    return lines + [f"  {100 * count / len(ticks):.1f} % {note}" for note, count in notes.most_common()]

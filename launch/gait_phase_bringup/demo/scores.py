"""The demo's score against reference events."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from rich import box
from rich.table import Table

from gait_phase_common.vocabulary import Event
from gait_phase_recordings import ReferenceEvent
from gait_phase_tools.evaluation.scoring import LegScore, score_leg
from gait_phase_tools.results import LegResult

SCORED_EVENTS = {Event.HEEL_STRIKE: "heel strike", Event.TOE_OFF: "toe off"}
_STIMULATED_SHARE = 0.9
_LONGEST_SWING_S = 1.0


@dataclass
class Heard(LegResult):
    """A leg's estimates as they arrived, and each stimulation command's time and intensity."""

    stimulation: list[tuple[float, float]] = field(default_factory=list)


def events_of(reference: Sequence[ReferenceEvent], side: str) -> list[tuple[float, Event]]:
    return [(item.time_s, item.event) for item in reference if item.side == side]


def swings_of(reference: Sequence[ReferenceEvent], side: str) -> list[tuple[float, float]]:
    return [
        (start_s, end_s)
        for (start_s, first), (end_s, second) in pairwise(events_of(reference, side))
        if (first, second) == (Event.TOE_OFF, Event.HEEL_STRIKE) and end_s - start_s < _LONGEST_SWING_S
    ]


def score_legs(legs: Mapping[str, Heard], reference: Sequence[ReferenceEvent]) -> LegScore:
    return sum((score_leg(leg, events_of(reference, side)) for side, leg in legs.items()), LegScore())


def event_table(score: LegScore) -> Table:
    table = Table("", box=box.SIMPLE_HEAD, show_edge=False)
    for heading in ("found", "extra", "F1", "bias", "mean error", "announced after"):
        table.add_column(heading, justify="right")
    for event, name in SCORED_EVENTS.items():
        figures = score.events[event].summary()
        table.add_row(
            name,
            f"{figures['matched']} of {figures['matched'] + figures['missed']}",
            f"{figures['extra']}",
            f"{figures['f1']:.3f}",
            f"{figures['bias_ms']:+.0f} ms",
            f"{figures['mean_absolute_error_ms']:.0f} ms",
            f"{figures['mean_delay_ms']:.0f} ms",
        )
    return table


def other_figures(score: LegScore, legs: Mapping[str, Heard], reference: Sequence[ReferenceEvent]) -> list[str]:
    cycle = score.cycle.summary()
    stimulated = [
        _is_stimulated(leg, start_s, end_s)
        for side, leg in legs.items()
        for start_s, end_s in swings_of(reference, side)
    ]
    return [
        f"\nCycle: {cycle['rmse_percent']:.1f} % of a stride (RMS error), with {cycle['coverage']:.0%} coverage.",
        f"Simulated stimulation covered {sum(stimulated)} of {len(stimulated)} swings, "
        "counting those before the mounting was found.",
        "A busy computer lowers that count, because the bridge holds its output when its input is late.",
    ]


def _is_stimulated(leg: Heard, start_s: float, end_s: float) -> bool:
    on = [intensity > 0 for time_s, intensity in leg.stimulation if start_s <= time_s <= end_s]
    return bool(on and np.mean(on) >= _STIMULATED_SHARE)

"""One leg's estimates against its reference events."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.ndimage import median_filter

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import Event, Phase
from gait_phase_estimator.leg.tracker import signed_difference
from gait_phase_tools.evaluation.estimates import LegEstimates
from gait_phase_tools.evaluation.metrics import MATCH_S, CycleScore, EventScore, PhaseScore, match_events
from gait_phase_tools.offline.truth import LONGEST_STRIDE_S, Truth, sample_truth, steps_from_events
from gait_phase_tools.results import LegResult

# A stride this much longer than its neighbours is two, with a label missing between them, or holds a stop.
_UNLABELLED_STRIDE_RATIO = 1.6

Reference = Sequence[tuple[float, Event]]


@dataclass
class LegScore:
    events: dict[Event, EventScore] = field(default_factory=lambda: {event: EventScore() for event in Event})
    cycle: CycleScore = field(default_factory=CycleScore)
    phase: PhaseScore = field(default_factory=PhaseScore)

    def __add__(self, other: "LegScore") -> "LegScore":
        events = {event: score + other.events[event] for event, score in self.events.items()}
        return LegScore(events, self.cycle + other.cycle, self.phase + other.phase)


def _times(reference: Reference, event: Event) -> Array:
    return np.unique([time_s for time_s, kind in reference if kind is event])


def _within_strides(marks_s: Array, time_s: Array) -> np.ndarray:
    """Whether each time lies between two marks that are one stride apart."""
    if len(marks_s) < 2:
        return np.zeros(len(time_s), bool)
    strides_s = np.diff(marks_s)
    whole = (strides_s <= LONGEST_STRIDE_S) & (
        strides_s < _UNLABELLED_STRIDE_RATIO * median_filter(strides_s, 7, mode="mirror")
    )
    return np.concatenate([[False], whole, [False]])[np.searchsorted(marks_s, time_s, side="right")]


def reference_truth(time_s: Array, reference: Reference) -> Truth:
    """The reference at each time, in any order. `in_stride` marks the samples that are scored."""
    order = np.argsort(time_s, kind="stable")
    truth = sample_truth(time_s[order], steps_from_events(reference) if len(time_s) else [])
    for values in vars(truth).values():
        values[order] = values.copy()
    truth.in_stride[:] &= _within_strides(_times(reference, Event.HEEL_STRIKE), time_s)
    return truth


def score_leg(result: LegResult | LegEstimates, reference: Reference) -> LegScore:
    """Only what the reference covers is judged: its first and last steps are often unlabelled."""
    score = LegScore()
    for event in Event:
        found = np.array([item[:2] for item in result.events if item.event is event]).reshape(-1, 2)
        true_s = _times(reference, event)
        judged = _within_strides(true_s, found[:, 0] - MATCH_S) | _within_strides(true_s, found[:, 0] + MATCH_S)
        score.events[event] = match_events(true_s, found[:, 0], found[:, 1], judged)
    truth = reference_truth(result.column("time_s"), reference)
    errors = signed_difference(result.column("cycle"), truth.cycle)
    scored = truth.in_stride & np.isfinite(errors)
    score.cycle = CycleScore(errors[scored], result.column("confidence")[scored], int(truth.in_stride.sum()))
    labelled = truth.in_stride & (truth.phase != Phase.UNKNOWN)
    score.phase = PhaseScore.of(truth.phase[labelled], result.column("phase")[labelled])
    return score

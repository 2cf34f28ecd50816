"""What a recording is scored against, and the checks that an events file belongs to it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import SIDES, Activity, Event
from gait_phase_recordings import ReferenceEvent
from gait_phase_tools.evaluation.estimates import LegEstimates
from gait_phase_tools.evaluation.metrics import MATCH_S
from gait_phase_tools.evaluation.scoring import Reference
from gait_phase_tools.offline.labeller import label_steps
from gait_phase_tools.offline.truth import events_of, sample_truth

EVENTS_FILE, MODEL_LABELLED, NO_REFERENCE = "events_file", "model_labelled", "none"

# Narrow, so that a shift by whole strides fits worse than the true one.
_FIT_WINDOW_S = 0.06
_FIT_STRIKES = (6, 200)
_MOST_FIT_PAIRS = 2_000_000
_SHORTEST_STRIDE_S = 0.3


def label_shoe(shoe: ImuSeries) -> Reference:
    """The offline labeller's events of walking and running. Stairs and lone steps are not gait to be scored."""
    steps = [step for step in label_steps(shoe) if np.isfinite([step.toe_off_s, step.heel_strike_s]).any()]
    if not steps:
        return []
    swings_s = np.array([np.nanmean([step.toe_off_s, step.heel_strike_s - 0.01]) for step in steps])
    order = np.argsort(swings_s)
    # Where time runs back, as in a looped bag, the same moment is labelled twice.
    order = order[np.diff(swings_s[order], prepend=-np.inf) > _SHORTEST_STRIDE_S]
    steps = [steps[number] for number in order]
    in_gait = np.isin(sample_truth(swings_s[order], steps).activity, (Activity.WALKING, Activity.RUNNING))
    return events_of(step for step, kept in zip(steps, in_gait, strict=True) if kept)


def from_events_file(
    path: Path,
    events: Sequence[ReferenceEvent],
    tracks: Mapping[str, LegEstimates],
    span_s: tuple[float, float],
    warnings: list[str],
) -> dict[str, Reference]:
    """The events of each leg that the recording has. `tracks` only serve to notice another clock."""
    for side in SIDES:
        named = any(event.side == side for event in events)
        if named and side not in tracks:
            warnings.append(f"{path.name} names the {side} side, which the recording lacks; those events are not used")
        elif side in tracks and not named:
            warnings.append(f"{path.name} has no event of the {side} leg, which is therefore not scored")
    events = [event for event in events if event.side in tracks]
    inside = [event for event in events if span_s[0] <= event.time_s <= span_s[1]]
    advice = _misfit(events, tracks)
    if events and not inside:
        warnings.append(
            f"{path.name} is on another clock: its events are from {events[0].time_s:.2f} to {events[-1].time_s:.2f} s"
            f" and the recording from {span_s[0]:.2f} to {span_s[1]:.2f} s{advice and '; ' + advice}"
        )
    elif advice:
        warnings.append(f"{path.name} may be on another clock: {advice}")
    elif len(inside) < len(events):
        warnings.append(
            f"{len(events) - len(inside)} of the {len(events)} events in {path.name} lie outside the recording and are"
            " not scored; unless it was cut, the file is on another clock"
        )
    # Events that all lie outside stay, as missed: such a file must not pass a requirement.
    by_side = {side: [(e.time_s, e.event) for e in inside or events if e.side == side] for side in tracks}
    return {side: found for side, found in by_side.items() if found}


def _misfit(events: Sequence[ReferenceEvent], tracks: Mapping[str, LegEstimates]) -> str:
    """What would make the heel strikes fit far better than they do, if anything would."""
    strikes = [event for event in events if event.event is Event.HEEL_STRIKE]
    strikes = strikes[:: 1 + 2 * (len(strikes) // (2 * _FIT_STRIKES[1]))]
    if len(strikes) < _FIT_STRIKES[0]:
        return ""
    found_s = {side: track.event_times_s(Event.HEEL_STRIKE) for side, track in tracks.items()}
    strikes = strikes[:: 1 + 2 * (len(strikes) * max(map(len, found_s.values())) // (2 * _MOST_FIT_PAIRS))]
    shifts_s, fits = _fits([found_s[strike.side] - strike.time_s for strike in strikes])
    needed = max(len(strikes) / 2, 1.5 * fits[np.abs(shifts_s) < MATCH_S].max(initial=0))
    if len(tracks) == len(SIDES):
        other = dict(zip(SIDES, reversed(SIDES), strict=True))
        swapped_s, swapped = _fits([found_s[other[strike.side]] - strike.time_s for strike in strikes])
        if swapped[np.abs(swapped_s) < MATCH_S].max(initial=0) > max(needed, fits.max(initial=0) - 1):
            return "its events fit the estimates with left and right swapped"
    if fits.max(initial=0) <= needed:
        return ""
    return f"its events fit the estimates with --shift-events {shifts_s[np.argmax(fits)]:.2f}"


def _fits(differences_s: Sequence[Array]) -> tuple[Array, np.ndarray]:
    """Each shift that brings a pair of strikes together, and how many pairs it does."""
    ordered_s = np.sort(np.concatenate(differences_s))
    firsts, ends = np.arange(len(ordered_s)), np.searchsorted(ordered_s, ordered_s + _FIT_WINDOW_S, side="right")
    return ordered_s[(firsts + ends - 1) // 2], ends - firsts

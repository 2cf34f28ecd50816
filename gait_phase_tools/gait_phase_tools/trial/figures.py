"""One output's part of metrics.json, and the warnings that follow from it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from exo_controller_bridge.safety.supervisor import INACTIVE, SEATED, STILL
from exo_controller_bridge.status import OutputStatus
from gait_phase_tools.trial.marks import changed
from gait_phase_tools.trial.output import RECORDED, Output, Span, spells
from gait_phase_tools.wearer.scorecard import Scorecard, score
from gait_phase_tools.wearer.steps import Steps

_LONGEST_GAP_S = 0.25
_COARSEST_TICK_S = 0.05
_DISCOVERY_S = 4.0  # a recorder that starts mid-run may hear the sensors this much sooner than the bridge
_MOST_NAMED = 3
# These are a fault only when they fall on a step.
_DOUBTS = (STILL, SEATED, "the activity is ", "no gait state yet")


def hold_of(status: OutputStatus) -> str:
    """Why an active bridge that is not stopped keeps the law from its output, or an empty string."""
    if not status.active or status.stopped or status.testing:
        return ""
    return "the bridge hung" if status.held == INACTIVE else status.held


def _spans_s(output: Output, span_s: Span, chosen: Callable[[OutputStatus], object]) -> list[Span]:
    flags = [(time_s, bool(chosen(status))) for time_s, status in output.statuses]
    return [(start_s, end_s) for start_s, end_s, flag in spells(flags, span_s) if flag]


def _tally(spans_s: list[Span]) -> dict[str, Any]:
    return {"count": len(spans_s), "duration_s": float(sum(end_s - start_s for start_s, end_s in spans_s))}


def _is_running(status: OutputStatus) -> bool:
    return status.active and not status.stopped


def _is_scored(status: OutputStatus) -> bool:
    return _is_running(status) and not (status.blending or status.testing)


def summarise(output: Output, steps: Steps, span_s: Span) -> dict[str, Any]:
    stretches: list[dict[str, Any]] = []
    for start_s, end_s, values in list(spells(output.settings, span_s)) or [(*span_s, {})]:
        scored_s = _spans_s(output, (start_s, end_s), _is_scored)
        cards = (score(commands, steps, each_s) for each_s in scored_s for commands in output.commands)
        clipped_s = _spans_s(output, (start_s, end_s), lambda status: status.clipped and _is_scored(status))
        stretches.append(
            {
                "start_s": start_s,
                "end_s": end_s,
                "scored_s": _tally(scored_s)["duration_s"],
                "clipped_s": _tally(clipped_s)["duration_s"],
                "changed": changed(stretches[-1]["settings"], values) if stretches else [],
                "settings": values,
                "scorecard": sum(cards, Scorecard()).summary(),
            }
        )
    by_reason = defaultdict(list)
    for start_s, end_s, reason in spells([(time_s, hold_of(status)) for time_s, status in output.statuses], span_s):
        if reason and end_s > start_s:
            by_reason[reason].append((start_s, end_s))
    holds = [
        {"reason": reason, "first_s": spans_s[0][0], **_tally(spans_s), "swings": _swings_in(spans_s, steps)}
        for reason, spans_s in by_reason.items()
    ]
    stops = spells([(time_s, status.stopped) for time_s, status in output.statuses], span_s)
    return {
        "steps_from": steps.reference,
        "sampled": output.sampled,
        "commands": sum(int(np.diff(_rows(each.time_s, span_s))[0]) for each in output.commands),
        "active_s": _tally(_spans_s(output, span_s, _is_running))["duration_s"],
        "clipping": _tally(_spans_s(output, span_s, lambda status: status.clipped)),
        "holds": sorted(holds, key=lambda hold: -hold["duration_s"]),
        "stops": [{"start_s": start_s, "end_s": end_s, "reason": reason} for start_s, end_s, reason in stops if reason],
        "stretches": stretches,
    }


def _rows(time_s: np.ndarray, span_s: Span) -> np.ndarray:
    return np.searchsorted(time_s, (span_s[0], np.nextafter(span_s[1], np.inf)))


def _swings_in(spans_s: list[Span], steps: Steps) -> int:
    starts_s, ends_s = np.transpose(spans_s)
    following = np.searchsorted(ends_s, steps.swings_s[:, 0], side="right")
    return int((np.append(starts_s, np.inf)[following] < steps.swings_s[:, 1]).sum())


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"


def _some(texts: list[str]) -> str:
    return "; ".join(texts[:_MOST_NAMED]) + (f"; and {len(texts) - _MOST_NAMED} more" if texts[_MOST_NAMED:] else "")


def warnings_of(output: Output, summary: Mapping[str, Any], span_s: Span, origin_s: float) -> Iterator[str]:
    subject = f"{output.side}: the output {'was' if output.source == RECORDED else 'would have been'}"
    if stops := [f"at {stop['start_s'] - origin_s:.1f} s, {stop['reason']}" for stop in summary["stops"]]:
        yield f"{subject} stopped {_times(len(stops))}: {_some(stops)}"
    if (clipping := summary["clipping"])["count"]:
        how_often = (
            f"at least {_times(clipping['count'])}, for about"
            if output.sampled
            else f"{_times(clipping['count'])}, for"
        )
        yield f"{subject} clipped by the limits {how_often} {clipping['duration_s']:.1f} s in all"
    holds = [hold for hold in summary["holds"] if hold["swings"] or not hold["reason"].startswith(_DOUBTS)]
    if holds:
        reasons = [f"{hold['duration_s']:.2f} s for '{hold['reason']}'" for hold in holds]
        yield f"{subject} held {_times(sum(hold['count'] for hold in holds))}: {_some(reasons)}"
    if output.source == RECORDED:
        yield from _gaps(output, span_s, origin_s)
    if not summary["active_s"] and not stops:
        yield f"{output.side}: the bridge was never active"


def _gaps(output: Output, span_s: Span, origin_s: float) -> Iterator[str]:
    """Commands that are missing while the bridge is active. A cue is sent only when there is one."""
    modes = [values.get("mode") for _, values in output.settings]
    if "haptic" in modes or any(commands.names == ["cue"] for commands in output.commands):
        return
    time_s = np.unique(np.concatenate([[], *(commands.time_s for commands in output.commands)]))
    gaps_s: list[Span] = []
    if len(time_s) and 0 < time_s[0] - span_s[0] < _DISCOVERY_S:
        span_s = time_s[0], span_s[1]
    for start_s, end_s in _spans_s(output, span_s, lambda status: status.active):
        edges_s = np.r_[start_s, time_s[slice(*_rows(time_s, (start_s, end_s)))], end_s]
        gaps_s += [(edges_s[at], edges_s[at + 1]) for at in np.flatnonzero(np.diff(edges_s) > _LONGEST_GAP_S)]
    if gaps_s:
        places = [f"from {start_s - origin_s:.1f} to {end_s - origin_s:.1f} s" for start_s, end_s in gaps_s]
        yield f"{output.side}: no command of the active bridge was recorded {_some(places)}"
    if len(time_s) > 1 and (tick_s := np.median(np.diff(time_s))) > _COARSEST_TICK_S:
        yield f"{output.side}: the commands are {1000 * tick_s:.0f} ms apart, so the scorecard is rough"

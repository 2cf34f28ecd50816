"""Figures in words, for the page and the terminal."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from gait_phase_tools.evaluation import reference
from gait_phase_tools.evaluation.requirements import by_dotted_name
from gait_phase_tools.trial.marks import value_text
from gait_phase_tools.wearer.scorecard import ROWS

REFERENCES = {
    reference.EVENTS_FILE: "against the events file",
    reference.MODEL_LABELLED: "against model-labelled events",
    reference.NO_REFERENCE: "without a reference",
}


class Label(NamedTuple):
    words: str
    unit: str = ""
    digits: int = 0
    scale: float = 1.0


STRIDE_LABELS = {
    "stride_time_s": Label("Stride time", "s", 2),
    "stance_time_s": Label("Stance time", "s", 2),
    "swing_time_s": Label("Swing time", "s", 2),
    "length_m": Label("Stride length", "m", 2),
    "speed_mps": Label("Speed", "m/s", 2),
    "cadence_steps_per_min": Label("Cadence", "steps/min"),
}
_LABELS = {
    "events.heel_strike.f1": Label("Heel strike F1", "", 3),
    "events.heel_strike.mean_absolute_error_ms": Label("Heel strike error", "ms"),
    "events.heel_strike.mean_delay_ms": Label("Heel strike delay", "ms"),
    "events.heel_off.f1": Label("Heel off F1", "", 3),
    "events.heel_off.mean_absolute_error_ms": Label("Heel off error", "ms"),
    "events.toe_off.f1": Label("Toe off F1", "", 3),
    "events.toe_off.mean_absolute_error_ms": Label("Toe off error", "ms"),
    "cycle.rmse_percent": Label("Cycle RMSE", "%", 1),
    "cycle.coverage": Label("Coverage", "%", 1, 100),
    "phase.stance_swing_accuracy": Label("Stance or swing right", "%", 1, 100),
    "phase.accuracy": Label("Three phases right", "%", 1, 100),
    "tasks.step_accuracy": Label("Steps' task right", "%", 1, 100),
    "tasks.sitting_standing_accuracy": Label("Sitting or standing right", "%", 1, 100),
    "latency.median_ms": Label("Latency, median", "ms", 1),
    "latency.p99_ms": Label("Latency, 99th percentile", "ms", 1),
    "strides.count": Label("Strides"),
    **{f"strides.{name}.mean": STRIDE_LABELS[name] for name in ("speed_mps", "cadence_steps_per_min", "length_m")},
}
_HEADLINES = (
    "events.heel_strike.f1",
    "events.heel_strike.mean_absolute_error_ms",
    "events.heel_off.f1",
    "events.heel_off.mean_absolute_error_ms",
    "cycle.rmse_percent",
    "cycle.coverage",
    "tasks.step_accuracy",
    "latency.median_ms",
    "strides.count",
    "strides.speed_mps.mean",
    "strides.cadence_steps_per_min.mean",
)
_MOST_SETTINGS_SHOWN = 6


def number(value: float, digits: int = 0, signed: bool = False) -> str:
    if not math.isfinite(value):
        return "\N{EN DASH}"
    rounded = round(value, digits) + 0.0  # no "-0"
    return f"{rounded:{'+' if signed and rounded else ''}.{digits}f}"


def headlines(summary: Mapping[str, Any]) -> list[tuple[Label, str]]:
    """The few figures that come first, of those that are known."""
    figures = by_dotted_name(summary)
    known = [(_LABELS[name], figures[name]) for name in _HEADLINES if math.isfinite(figures[name])]
    return [(label, number(value * label.scale, label.digits)) for label, value in known]


def comparison(summaries: list[Mapping[str, Any]], brief: bool = False) -> list[tuple[Label, list[str]]]:
    """Each figure that any of the summaries knows, with its value in each."""
    figures = [by_dotted_name(summary) for summary in summaries]
    return [
        (_LABELS[name], [number(each[name] * _LABELS[name].scale, _LABELS[name].digits) for each in figures])
        for name in (_HEADLINES if brief else _LABELS)
        if any(math.isfinite(each[name]) for each in figures)
    ]


def scored_rows(stretches: Sequence[Mapping[str, Any]]) -> list[str]:
    return [name for name in ROWS if any(name in stretch["scorecard"] for stretch in stretches)]


def settings_shown(stretches: Sequence[Mapping[str, Any]], number: int) -> list[str]:
    """What a stretch changed; for the first, the values of all that will change."""
    names = dict.fromkeys(name for each in ([stretches[number]] if number else stretches) for name in each["changed"])
    settings = stretches[number]["settings"]
    texts = [f"{name}: {value_text(settings[name])}" for name in names if name in settings]
    more = len(texts) - _MOST_SETTINGS_SHOWN
    return texts[:_MOST_SETTINGS_SHOWN] + ([f"and {more} more"] if more > 0 else [])


def one_line(recording: Mapping[str, Any]) -> str:
    detector, summary = next(iter(recording["detectors"].items()))
    figures = (
        f"{label.words[0].lower()}{label.words[1:]} {text} {label.unit}".rstrip() for label, text in headlines(summary)
    )
    return f"{detector} {REFERENCES[recording['reference']]}: {', '.join(figures)}"


def verdict(check: Mapping[str, Any]) -> str:
    if check["detector"] is None:
        return f"{check['requirement']}: no recording gives this figure"
    return f"{check['requirement']}: {check['detector']} has {check['value']:.4g} {REFERENCES[check['reference']]}"

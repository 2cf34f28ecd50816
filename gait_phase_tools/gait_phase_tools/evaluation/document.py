"""metrics.json"""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from gait_phase_tools.evaluation import reference
from gait_phase_tools.evaluation.assessment import Assessment
from gait_phase_tools.evaluation.figures import Figures, pool, symmetry_percent
from gait_phase_tools.evaluation.metrics import MATCH_S
from gait_phase_tools.evaluation.requirements import Requirement

_FORMAT_VERSION = 1


class Entry(NamedTuple):
    """What is kept of a recording: its part of the document, each detector's figures, and the files it came from."""

    summary: dict[str, Any]
    figures: dict[str, Figures]
    files: list[Path]


def make_entry(assessment: Assessment, trial: Mapping[str, Any] | None = None) -> Entry:
    """`trial` is the summary of what the devices did."""
    figures = {detector: pool(legs.values()) for detector, legs in assessment.figures.items()}
    detectors = {}
    for detector, legs in assessment.figures.items():
        by_side = {side: leg.summary() for side, leg in legs.items()}
        detectors[detector] = figures[detector].summary() | {
            "symmetry_percent": symmetry_percent(by_side),
            "legs": by_side,
        }
    summary = {
        "path": str(assessment.path),
        "duration_s": assessment.span_s[1] - assessment.span_s[0],
        "sensors": {name: {"rate_hz": assessment.sensors[name].rate_hz} for name in assessment.sensors},
        "reference": assessment.reference_kind,
        "scored_sides": list(assessment.references),
        "warnings": assessment.warnings,
        "detectors": detectors,
        **(trial or {"commands": {}, "log": []}),
    }
    return Entry(summary, figures, assessment.files)


def make_document(
    entries: Mapping[str, Entry], errors: Mapping[str, str], requirements: Sequence[Requirement]
) -> dict[str, Any]:
    """Recordings are pooled by their kind of reference, since agreeing with a model is not being right."""
    pooled = {}
    for kind in (reference.EVENTS_FILE, reference.MODEL_LABELLED, reference.NO_REFERENCE):
        if group := {name: entry.figures for name, entry in entries.items() if entry.summary["reference"] == kind}:
            detectors = dict.fromkeys(detector for figures in group.values() for detector in figures)
            summaries = {d: pool(each[d] for each in group.values() if d in each).summary() for d in detectors}
            pooled[kind] = {"reference": kind, "recordings": list(group), "detectors": summaries}
    return {
        "format_version": _FORMAT_VERSION,
        "match_window_ms": 1000 * MATCH_S,
        "pooled": pooled,
        "requirements": [check for requirement in requirements for check in requirement.check(pooled)],
        "errors": dict(errors),
        "recordings": {name: entry.summary for name, entry in entries.items()},
    }


def to_json(document: Mapping[str, Any]) -> str:
    return json.dumps(_strict(document), indent=2, allow_nan=False) + "\n"


def _strict(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float):
        return round(float(value), 6) if math.isfinite(value) else None
    return value

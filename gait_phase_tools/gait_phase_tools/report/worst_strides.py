"""The strides that are most worth a look."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gait_phase_common.vocabulary import Event
from gait_phase_estimator.leg.tracker import signed_difference
from gait_phase_tools.evaluation.assessment import Assessment
from gait_phase_tools.evaluation.estimates import LegEstimates
from gait_phase_tools.evaluation.metrics import mean, rms
from gait_phase_tools.evaluation.scoring import Reference, reference_truth

_SHOWN = 8
# The RMS error of a guess, which is what a sample without an estimate counts as in the ranking.
_GUESS_ERROR = 12**-0.5


class JudgedStride(NamedTuple):
    badness: float
    side: str
    start_s: float
    duration_s: float
    rmse_percent: float
    coverage: float
    confidence: float


def worst_strides(found: Assessment) -> list[JudgedStride]:
    """By cycle error where there is a reference, and otherwise by lack of confidence."""
    tracks = found.leading_tracks
    strides = [s for side in found.references or tracks for s in _judge(side, tracks[side], found.references.get(side))]
    return sorted((stride for stride in strides if math.isfinite(stride.badness)), reverse=True)[:_SHOWN]


def _judge(side: str, track: LegEstimates, events: Reference | None) -> Iterator[JudgedStride]:
    order = np.argsort(track.column("time_s"))
    time_s, cycle, confidences = (track.column(name)[order] for name in ("time_s", "cycle", "confidence"))
    if events:
        truth = reference_truth(time_s, events)
        errors, scored = signed_difference(cycle, truth.cycle), truth.in_stride
        spans_s = list(pairwise(sorted({at_s for at_s, event in events if event is Event.HEEL_STRIKE})))
    else:
        errors, scored = np.full(len(time_s), np.nan), np.ones(len(time_s), bool)
        spans_s = [(stride.start_s, stride.start_s + stride.stride_time_s) for stride in track.strides]
    for start_s, end_s in spans_s:
        rows = slice(*np.searchsorted(time_s, (start_s, end_s)))
        if scored[rows].any():
            own, confidence = errors[rows], mean(confidences[rows])
            badness = rms(np.nan_to_num(own, nan=_GUESS_ERROR)) if events else 1 - confidence
            rmse_percent, coverage = 100 * rms(own[np.isfinite(own)]), float(np.isfinite(cycle[rows]).mean())
            yield JudgedStride(badness, side, start_s, end_s - start_s, rmse_percent, coverage, confidence)

"""The measures. Each keeps its raw errors, so that recordings pool by adding."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TypeVar

import numpy as np

from gait_phase_common.samples import Array

MATCH_S = 0.15
_S = TypeVar("_S", bound="_Pooled")


def mean(values: Sequence[float] | Array) -> float:
    return float(np.mean(values, dtype=float)) if len(values) else math.nan


def rms(values: Sequence[float] | Array) -> float:
    return math.sqrt(mean(np.square(values)))


def share(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


class _Pooled:
    def __add__(self: _S, other: _S) -> _S:
        return type(self)(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))  # type: ignore[arg-type]


@dataclass
class EventScore(_Pooled):
    """Errors and delays are from the reference's time: to the event's own time, and to when it was announced."""

    errors_s: list[float] = field(default_factory=list)
    delays_s: list[float] = field(default_factory=list)
    missed: int = 0
    extra: int = 0

    @property
    def f1(self) -> float:
        return share(2 * len(self.errors_s), 2 * len(self.errors_s) + self.missed + self.extra)

    def summary(self) -> dict[str, float]:
        return {
            "matched": len(self.errors_s),
            "missed": self.missed,
            "extra": self.extra,
            "f1": self.f1,
            "bias_ms": 1000 * mean(self.errors_s),
            "mean_absolute_error_ms": 1000 * mean(np.abs(self.errors_s)),
            "mean_delay_ms": 1000 * mean(self.delays_s),
        }


@dataclass
class CycleScore(_Pooled):
    """Signed circular errors of the samples that had an estimate, with the confidence of each."""

    errors: Sequence[float] | Array = ()
    confidences: Sequence[float] | Array = ()
    walking_samples: int = 0

    def __post_init__(self) -> None:
        # These add as lists do, in an eighth of the memory.
        self.errors = array("f", np.asarray(self.errors, np.float32).tobytes())
        self.confidences = array("f", np.asarray(self.confidences, np.float32).tobytes())

    def summary(self) -> dict[str, float]:
        return {
            "rmse_percent": 100 * rms(self.errors),
            "bias_percent": 100 * mean(self.errors),
            "coverage": share(len(self.errors), self.walking_samples),
        }


@dataclass
class PhaseScore(_Pooled):
    """Counts by the value of the reference's Phase (rows) and the estimate's (columns)."""

    confusion: np.ndarray = field(default_factory=lambda: np.zeros((5, 5), int))

    @staticmethod
    def of(reference: np.ndarray, estimate: np.ndarray) -> "PhaseScore":
        return PhaseScore(np.bincount(5 * reference.astype(int) + estimate.astype(int), minlength=25).reshape(5, 5))

    def summary(self) -> dict[str, float]:
        """Sensitivity and specificity are means over the three phases; an unknown estimate counts as wrong."""
        three = self.confusion[1:4]
        hits, actual, claimed = three[:, 1:4].diagonal(), three.sum(axis=1), three[:, 1:4].sum(axis=0)
        others = three.sum() - actual
        stance = [1, 2, 4]
        two_class_hits = self.confusion[np.ix_(stance, stance)].sum() + self.confusion[3, 3]
        return {
            "accuracy": share(hits.sum(), three.sum()),
            "sensitivity": mean([share(*pair) for pair in zip(hits, actual, strict=True)]),
            "specificity": mean([1 - share(*pair) for pair in zip(claimed - hits, others, strict=True)]),
            "stance_swing_accuracy": share(two_class_hits, self.confusion[1:].sum()),
        }


def match_events(reference_s: Array, estimated_s: Array, detected_s: Array, judged: np.ndarray) -> EventScore:
    """Pair events one to one, nearest first. An unpaired estimate is extra only where `judged`."""
    reference_s = np.sort(reference_s)
    firsts, lasts = np.searchsorted(reference_s, [estimated_s - MATCH_S, estimated_s + MATCH_S])
    pairs = sorted(
        (abs(estimated_s[found] - reference_s[true]), found, true)
        for found in range(len(estimated_s))
        for true in range(firsts[found], lasts[found])
    )
    partners: dict[int, int] = {}
    taken = set()
    for _, found, true in pairs:
        if found not in partners and true not in taken:
            partners[found] = true
            taken.add(true)
    return EventScore(
        [float(estimated_s[found] - reference_s[true]) for found, true in sorted(partners.items())],
        [float(detected_s[found] - reference_s[true]) for found, true in sorted(partners.items())],
        len(reference_s) - len(partners),
        sum(bool(judged[found]) and found not in partners for found in range(len(estimated_s))),
    )

"""The figures of a leg, a recording or many recordings, under their names in metrics.json."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gait_phase_common.vocabulary import SIDES, Event, Phase
from gait_phase_estimator.estimates import Stride
from gait_phase_tools.evaluation.metrics import EventScore, mean, share
from gait_phase_tools.evaluation.scoring import LegScore
from gait_phase_tools.evaluation.tasks import TaskScore

_STRIDE_MEASURES = ("stride_time_s", "stance_time_s", "swing_time_s", "length_m", "speed_mps", "cadence_steps_per_min")


@dataclass
class Figures:
    score: LegScore = field(default_factory=LegScore)
    strides: list[Stride] = field(default_factory=list)
    latencies_s: list[float] = field(default_factory=list)
    tasks: TaskScore = field(default_factory=TaskScore)

    def summary(self) -> dict[str, Any]:
        """Always the same names, with NaN for what is unknown."""
        latencies_ms = 1000 * np.percentile(self.latencies_s or [math.nan], [50, 99, 100])
        # A detector that does not split stance never claims a heel off, so it misses none.
        events = self.score.events | ({Event.HEEL_OFF: EventScore()} if self._has_two_classes else {})
        return {
            "events": {event.word: _event_summary(score) for event, score in events.items()},
            "cycle": self.score.cycle.summary(),
            "phase": self._phase_summary(),
            "tasks": self.tasks.summary(),
            "strides": {"count": len(self.strides)} | {name: self._spread(name) for name in _STRIDE_MEASURES},
            "latency": dict(zip(("median_ms", "p99_ms", "max_ms"), latencies_ms.tolist(), strict=True)),
        }

    @property
    def _has_two_classes(self) -> bool:
        confusion = self.score.phase.confusion
        return bool(confusion[:, Phase.STANCE].any() and not confusion[:, Phase.INITIAL_STANCE].any())

    def _phase_summary(self) -> dict[str, Any]:
        confusion, summary = self.score.phase.confusion, self.score.phase.summary()
        if self._has_two_classes or not confusion[Phase.INITIAL_STANCE].any():
            # Three phases can be judged only where detector and reference both split stance.
            summary |= dict.fromkeys(("accuracy", "sensitivity", "specificity"), math.nan)
        counts = {
            true.word: {found.word: int(confusion[true, found]) for found in Phase}
            for true in Phase
            if confusion[true].any()
        }
        return summary | {"confusion": counts}

    def _spread(self, name: str) -> dict[str, float]:
        values = [value for stride in self.strides if math.isfinite(value := getattr(stride, name))]
        return {"mean": mean(values), "sd": float(np.std(values, ddof=1)) if len(values) > 1 else math.nan}


def _event_summary(score: EventScore) -> dict[str, float]:
    summary = score.summary()
    return summary if score.errors_s or score.missed else dict.fromkeys(summary, math.nan)


def pool(parts: Iterable[Figures]) -> Figures:
    """Every event, sample and stride counts once."""
    return _add_by_halves(list(parts) or [Figures()])


def _add_by_halves(parts: Sequence[Figures]) -> Figures:
    """Adding one at a time would copy the growing lists again for each recording."""
    if len(parts) == 1:
        return parts[0]
    a, b = _add_by_halves(parts[: len(parts) // 2]), _add_by_halves(parts[len(parts) // 2 :])
    return Figures(a.score + b.score, a.strides + b.strides, a.latencies_s + b.latencies_s, a.tasks + b.tasks)


def symmetry_percent(legs: Mapping[str, Mapping[str, Any]]) -> dict[str, float]:
    """From the legs' summaries: left minus right, as a share of their mean."""
    if len(legs) < 2:
        return dict.fromkeys(_STRIDE_MEASURES, math.nan)
    means = {name: [legs[side]["strides"][name]["mean"] for side in SIDES] for name in _STRIDE_MEASURES}
    return {name: 200 * share(left - right, left + right) for name, (left, right) in means.items()}

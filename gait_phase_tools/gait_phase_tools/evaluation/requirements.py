"""Thresholds on the pooled figures, for a lab's CI."""

import difflib
import math
import operator
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_tools.evaluation.figures import Figures

_COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_TEXT = re.compile(r"\s*([\w.]+)\s*([<>]=?)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*")


def by_dotted_name(summary: Mapping[str, Any], prefix: str = "") -> dict[str, float]:
    figures: dict[str, float] = {}
    for key, value in summary.items():
        figures |= by_dotted_name(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {prefix + key: value}
    return figures


class Requirement(NamedTuple):
    figure: str
    comparison: str
    limit: float

    @staticmethod
    def parse(text: str) -> "Requirement":
        match = _TEXT.fullmatch(text)
        if not match:
            raise InputError(f"--require {text}: write a figure and its limit in quotes, as 'cycle.rmse_percent<=4'")
        names = list(by_dotted_name(Figures().summary()))
        if match[1] not in names:
            nearest = [name for name in names if match[1] in name] or difflib.get_close_matches(match[1], names, 3, 0)
            raise InputError(f"--require {text}: there is no such figure; the nearest are {', '.join(nearest[:3])}")
        return Requirement(match[1], match[2], float(match[3]))

    def check(self, pooled: Mapping[str, Any]) -> list[dict[str, Any]]:
        """A verdict for each kind of reference and detector that has the figure. One that none has is not met."""
        values: list[tuple[str | None, str | None, float]] = [
            (kind, detector, value)
            for kind, group in pooled.items()
            for detector, summary in group["detectors"].items()
            if math.isfinite(value := by_dotted_name(summary)[self.figure])
        ]
        return [
            {
                "requirement": f"{self.figure}{self.comparison}{self.limit:g}",
                "reference": kind,
                "detector": detector,
                "value": value,
                "met": bool(_COMPARISONS[self.comparison](value, self.limit)),
            }
            for kind, detector, value in values or [(None, None, math.nan)]
        ]

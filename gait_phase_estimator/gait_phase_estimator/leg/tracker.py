"""A cycle that follows the networks' estimates smoothly, and only forward."""

import math
from typing import TypeVar

from gait_phase_common.samples import Array
from gait_phase_estimator import tuning

_Cycles = TypeVar("_Cycles", float, Array)
_LARGEST_STEP = 0.45  # under half a stride, so that a rise cannot be taken for a fall


def signed_difference(first: _Cycles, second: _Cycles) -> _Cycles:
    """The shorter way round from the second cycle to the first, from -0.5 to 0.5."""
    return (first - second + 0.5) % 1.0 - 0.5


class CycleTracker:
    """`cycle` and `rate_hz` are NaN until it is first aimed."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.cycle = self.rate_hz = self._aimed_s = self._target = math.nan

    def aim(self, time_s: float, target: float, rate_hz: float) -> None:
        """The target moves on at its rate until the next call."""
        self._aimed_s, self._target, self.rate_hz = time_s, target, rate_hz

    def update(self, time_s: float, step_s: float) -> float | None:
        """Returns when the cycle passed through zero, if it has in this step."""
        cycle, advance = self.cycle, self.rate_hz * step_s
        target = self._target + self.rate_hz * (time_s - self._aimed_s)
        if math.isnan(cycle):
            self.cycle = target % 1.0 % 1.0  # a tiny negative number leaves 1.0 the first time
            return None
        advance -= signed_difference(target, cycle + advance) * math.expm1(-step_s / tuning.FOLLOW_S)
        if not 0 <= advance <= tuning.FASTEST_STRIDES_PER_S * step_s <= _LARGEST_STEP:
            advance = min(max(advance, 0.0), tuning.FASTEST_STRIDES_PER_S * step_s, _LARGEST_STEP)
        self.cycle = cycle + advance
        if self.cycle < 1.0:
            return None
        self.cycle -= 1.0
        return time_s - step_s * self.cycle / advance

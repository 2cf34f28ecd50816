"""A cycle that follows the networks' estimates smoothly, and only forward."""

import math
from typing import TypeVar

from gait_phase_common.samples import Array
from gait_phase_estimator import tuning

_Cycles = TypeVar("_Cycles", float, Array)


def signed_difference(first: _Cycles, second: _Cycles) -> _Cycles:
    """The shorter way round from the second cycle to the first, from -0.5 to 0.5."""
    return (first - second + 0.5) % 1.0 - 0.5


class CycleTracker:
    """`cycle` is NaN until the first update. `lag` is how far it is from its target."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.cycle = self.rate_hz = math.nan
        self.lag = 0.0

    def update(self, step_s: float, target: float, rate_hz: float) -> float | None:
        """Returns how long ago the cycle passed through zero, if it has in this step."""
        if math.isnan(self.cycle):
            self.cycle, self.rate_hz = target % 1.0 % 1.0, rate_hz  # a tiny negative number leaves 1.0 the first time
            return None
        self.rate_hz += (rate_hz - self.rate_hz) * min(step_s / tuning.RATE_MEMORY_S, 1.0)
        advance = self.rate_hz * step_s
        advance += signed_difference(target, self.cycle + advance) * -math.expm1(-step_s / tuning.FOLLOW_S)
        advance = min(max(advance, 0.0), tuning.FASTEST_STRIDES_PER_S * step_s, 0.45)
        self.cycle += advance
        self.lag = signed_difference(target, self.cycle)
        if self.cycle < 1.0:
            return None
        self.cycle -= 1.0
        return step_s * self.cycle / advance

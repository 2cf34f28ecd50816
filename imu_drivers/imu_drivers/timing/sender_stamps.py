"""Judging the stamps that another program has put on its samples."""

import math
from collections import deque

_FEWEST_STEPS, _WINDOW = 10, 40
_SHORT_SHARE = 0.3
# The age of a sample whose stamp is on this computer's clock.
_PLAUSIBLE_AGE_S = (-0.05, 2.0)


class SenderStamps:
    """Stamps that stand still or come in bunches say when a sample was sent, not taken, and are then given up."""

    def __init__(self) -> None:
        self.usable = True
        self._last_s = math.nan
        self._steps_s: deque[float] = deque(maxlen=_WINDOW)

    def time_s(self, stamp_s: float, rate_hz: float) -> float | None:
        """The stamp, as a reading's time, or None."""
        if not math.isnan(self._last_s):
            self._steps_s.append(stamp_s - self._last_s)
        self._last_s = stamp_s
        if self.usable and len(steps_s := self._steps_s) >= _FEWEST_STEPS:
            # The longest step may be a gap.
            short_s = _SHORT_SHARE * min((sum(steps_s) - max(steps_s)) / len(steps_s), 1 / rate_hz)
            self.usable = sum(step_s <= max(short_s, 1e-4) for step_s in steps_s) < _SHORT_SHARE * len(steps_s)
        return stamp_s if self.usable else None


def plausible_age_s(age_s: float) -> float:
    """Zero for a stamp from a clock of its own, whose samples can only be timed by their arrival."""
    return max(age_s, 0.0) if _PLAUSIBLE_AGE_S[0] < age_s < _PLAUSIBLE_AGE_S[1] else 0.0

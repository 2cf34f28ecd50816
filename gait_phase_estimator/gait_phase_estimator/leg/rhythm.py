"""The time since heel strike over the last strides' time, trusted as far as those strides were regular."""

import math

from gait_phase_estimator import tuning
from gait_phase_estimator.leg.tracker import signed_difference


class Rhythm:
    """In mid-stance a foot tells nothing of time, and in steady gait the clock is better than any network."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._strike_s = self._stride_s = math.nan
        self._spread = tuning.CLOCK_FIRST_SPREAD

    def expects_a_step(self, time_s: float) -> bool:
        return time_s - self._strike_s < tuning.LATEST_LIFT * self._stride_s

    def mark_stride(self, strike_s: float) -> None:
        if (stride_s := strike_s - self._strike_s) > tuning.LONGEST_STRIDE_S:
            self.reset()
            stride_s = math.nan
        self._strike_s = strike_s
        if math.isnan(self._stride_s):
            self._stride_s = stride_s
            return
        surprise = abs(stride_s / self._stride_s - 1)
        self._spread += (surprise - self._spread) / 2
        self._stride_s += (stride_s - self._stride_s) / (
            1.2 if surprise > tuning.CLOCK_SURPRISE else tuning.CLOCK_STRIDES
        )

    def refine(self, time_s: float, cycle: float, rate_hz: float, error: float) -> tuple[float, float]:
        """The network's cycle and rate, moved toward the clock's by the inverse of their variances."""
        timed = (time_s - self._strike_s) / self._stride_s
        if not timed < 1:
            return cycle, rate_hz
        apart = signed_difference(timed, cycle)
        # A clock that is far from what the sensor sees has missed a change of pace.
        doubt = (
            tuning.CLOCK_ERROR
            + tuning.CLOCK_SPREAD_WEIGHT * self._spread * timed
            + tuning.CLOCK_APART_WEIGHT * abs(apart)
        )
        share = error**2 / (error**2 + doubt**2)
        return cycle + share * apart, rate_hz + share * (1 / self._stride_s - rate_hz)

"""The length of each step of a shoe, measured once the foot is flat again."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import GRAVITY_MPS2, Array, Vector
from gait_phase_estimator.recent_rows import RecentRows
from gait_phase_estimator.sensor.ticks import TICK_S, Tick
from gait_phase_estimator.shoe.strapdown import integrate_path

_BUFFER_TICKS = 250
_LONGEST_PUSH_OFF_S = 1.2
_LATEST_FOOT_FLAT_S = 0.5
_SHORTEST_SWING_S = 0.25
# A shoe at mid-stance turns more slowly than this, plus a share of its peak. A sensor on the shank does not.
_STILL_RAD_PER_S = 0.3
_STILL_SHARE_OF_PEAK = {False: 0.045, True: 0.2}
_LONGEST_STRIDE_M = 6.0


class StepPath(NamedTuple):
    """The numbers are NaN when the sensor was never still, or the step was not seen whole.

    `up` is gravity once the foot is flat, and `slap_rad` its turn from heel strike until then, in the sensor's axes.
    """

    length_m: float
    rise_m: float
    was_still: bool = True
    up: Vector = (math.nan,) * 3
    slap_rad: Vector = (math.nan,) * 3


class StrideLength:
    """Works in the sensor's own axes, so it needs no mounting."""

    def __init__(self) -> None:
        self._rows = RecentRows(_BUFFER_TICKS, 7)

    def reset(self) -> None:
        self._rows.clear()

    def update(self, ticks: Iterable[Tick]) -> None:
        for time_s, values in ticks:
            self._rows.append((time_s, *values))

    def measure(self, last_strike_s: float, toe_off_s: float, strike_s: float, running: bool) -> StepPath:
        """The swing that ended at `strike_s`. The two earlier times may be NaN."""
        lift_s = toe_off_s if toe_off_s < strike_s else strike_s - _SHORTEST_SWING_S
        earliest_s = float(np.fmax(last_strike_s, lift_s - _LONGEST_PUSH_OFF_S))
        rows = self._rows.view()
        time_s, gyro, accel = rows[:, 0], rows[:, 1:4], rows[:, 4:]
        turning = np.sqrt((gyro**2).sum(axis=1))
        motion = turning + 0.1 * np.abs(np.sqrt((accel**2).sum(axis=1)) - GRAVITY_MPS2)
        # Of equally quiet moments the one nearest the swing is best, since integration drifts.
        start = _quietest(time_s, motion + 0.3 * (lift_s - time_s), earliest_s, lift_s)
        end = _quietest(time_s, motion + 0.3 * (time_s - strike_s), strike_s + 0.04, strike_s + _LATEST_FOOT_FLAT_S)
        if start is None or end is None:
            return StepPath(math.nan, math.nan)
        step = slice(start, end + 1)
        stillest = max(turning[max(row - 2, 0) : row + 3].min() for row in (start, end))
        if stillest > _STILL_RAD_PER_S + _STILL_SHARE_OF_PEAK[running] * turning[step].max():
            return StepPath(math.nan, math.nan, was_still=False)
        path = integrate_path(time_s[step], gyro[step], accel[step], at_rest=not running)
        length_m = float(np.linalg.norm(path.horizontal_m))
        if not length_m < _LONGEST_STRIDE_M:
            return StepPath(math.nan, math.nan)
        up = accel[end - 1 : end + 2].sum(axis=0) / 3
        slap_rad = gyro[time_s.searchsorted(strike_s + TICK_S / 2) : end + 1].sum(axis=0) * TICK_S
        return StepPath(length_m, path.rise_m, True, tuple(up.tolist()), tuple(slap_rad.tolist()))


def _quietest(time_s: Array, motion: Array, start_s: float, end_s: float) -> int | None:
    rows = np.flatnonzero((time_s > start_s) & (time_s < end_s))
    if len(rows) < 3:
        return None
    return int(rows[1 + np.argmin(motion[rows[:-2]] + motion[rows[1:-1]] + motion[rows[2:]])])

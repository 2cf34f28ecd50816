"""Any sample rate to the networks' own: the mean of the signal over each tick."""

import numpy as np

from gait_phase_common.samples import Array, ImuSeries

TICK_S = 0.02
_SAME_TIME_S = 2e-6  # float seconds since the epoch are no finer

Six = tuple[float, ...]  # gyro, then accel
Tick = tuple[float, Six]
_ZEROS: Six = (0.0,) * 6


class Ticker:
    """Joins the samples with straight lines, and returns each tick's end and mean once a sample has reached it."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._last: Six | None = None
        self._start_s = self._time_s = 0.0
        self._count = 0
        self._sums = _ZEROS

    def update(self, time_s: float, values: Six) -> list[Tick]:
        last, last_s, sums = self._last, self._time_s, self._sums
        self._last, self._time_s = values, time_s
        if last is None:
            self._start_s = time_s
            return [(time_s, values)]
        ticks = []
        while (end_s := self._start_s + (self._count + 1) * TICK_S) <= time_s + _SAME_TIME_S:
            share = (end_s - last_s) / (time_s - last_s)
            edge = values if end_s >= time_s - _SAME_TIME_S else _mix(_ZEROS, 1 - share, last, share, values)
            weight = (end_s - last_s) / (2 * TICK_S)
            ticks.append((end_s, _mix(sums, weight, last, weight, edge)))
            last, last_s, sums = edge, end_s, _ZEROS
            self._count += 1
        weight = (time_s - last_s) / (2 * TICK_S)
        self._sums = _mix(sums, weight, last, weight, values) if time_s - last_s > _SAME_TIME_S else sums
        return ticks


def _mix(base: Six, p: float, a: Six, q: float, b: Six) -> Six:
    """base + p a + q b, written out because it runs for every sample."""
    return (
        base[0] + p * a[0] + q * b[0],
        base[1] + p * a[1] + q * b[1],
        base[2] + p * a[2] + q * b[2],
        base[3] + p * a[3] + q * b[3],
        base[4] + p * a[4] + q * b[4],
        base[5] + p * a[5] + q * b[5],
    )


def ticks_of(series: ImuSeries) -> tuple[Array, Array]:
    """The times and values that a Ticker gives for a whole series."""
    time_s, values = series.time_s, np.column_stack([series.gyro, series.accel])
    steps_s = np.diff(time_s)[:, None]
    integral = np.concatenate([np.zeros((1, 6)), np.cumsum((values[1:] + values[:-1]) / 2 * steps_s, axis=0)])
    ends_s = time_s[0] + TICK_S * np.arange(int((time_s[-1] - time_s[0] + _SAME_TIME_S) / TICK_S) + 1)
    rows = np.minimum(np.searchsorted(time_s, ends_s, side="right") - 1, len(time_s) - 2)
    past_s = (ends_s - time_s[rows])[:, None]
    at_ends = integral[rows] + past_s * (
        values[rows] + past_s / (2 * steps_s[rows]) * (values[rows + 1] - values[rows])
    )
    return ends_s, np.concatenate([values[:1], np.diff(at_ends, axis=0) / TICK_S])

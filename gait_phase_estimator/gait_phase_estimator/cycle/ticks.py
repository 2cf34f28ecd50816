"""Any sample rate to the networks' own: the mean of the signal over each tick."""

import numpy as np

from gait_phase_estimator.types import Array, ImuSeries

TICK_S = 0.02
_SAME_TIME_S = 2e-6  # float seconds since the epoch are no finer

Tick = tuple[float, list[float]]


class Ticker:
    """Joins the samples with straight lines, and returns each tick's end and mean once a sample has reached it."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._last: tuple[float, ...] = ()
        self._start_s = self._time_s = 0.0
        self._count = 0
        self._sums = [0.0] * 6

    def update(self, time_s: float, values: tuple[float, ...]) -> list[Tick]:
        if not self._last:
            self._last, self._start_s, self._time_s = values, time_s, time_s
            return [(time_s, list(values))]
        ticks = []
        last, last_s, sums = self._last, self._time_s, self._sums
        while (end_s := self._start_s + (self._count + 1) * TICK_S) <= time_s + _SAME_TIME_S:
            share = min((end_s - last_s) / (time_s - last_s), 1.0)
            edge = tuple([a + share * (b - a) for a, b in zip(last, values, strict=True)])
            weight = (end_s - last_s) / (2 * TICK_S)
            ticks.append((end_s, [total + weight * (a + b) for total, a, b in zip(sums, last, edge, strict=True)]))
            last, last_s, sums = edge, end_s, [0.0] * 6
            self._count += 1
        if time_s > last_s:
            weight = (time_s - last_s) / (2 * TICK_S)
            sums = [total + weight * (a + b) for total, a, b in zip(sums, last, values, strict=True)]
        self._last, self._time_s, self._sums = values, time_s, sums
        return ticks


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

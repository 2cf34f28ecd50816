"""The last two minutes of a stream."""

import numpy as np

from gait_phase_common.samples import Array

KEPT_S = 120.0
_MOST_ROWS = 240_000  # that long at 2,000 Hz
_SPARE_ROWS = 2000
_JUMP_BACK_S = 1.5
_GAP_S = 0.25


class Track:
    """`rows` begin with a rising time. They are replaced and never changed, so any thread may read them."""

    def __init__(self, columns: int) -> None:
        self.rows = self._buffer = np.empty((0, columns))

    def add(self, new: Array) -> None:
        """Rows that come late are dropped. When time jumps back, as in a looped replay, it starts afresh."""
        rows, new = self.rows, new[np.isfinite(new[:, 0])]
        times_s = np.concatenate([rows[-1:, 0] if len(rows) else [-np.inf], new[:, 0]])
        if len(jumps := np.flatnonzero(np.diff(times_s) < -_JUMP_BACK_S)):
            self.rows = self._buffer = rows[:0]
            return self.add(new[jumps[-1] :])
        new = new[new[:, 0] > np.maximum.accumulate(times_s)[:-1]]
        if len(rows) + len(new) > len(self._buffer):
            rows = rows[np.searchsorted(rows[:, 0], new[-1, 0] - KEPT_S) :][-_MOST_ROWS:]
            self._buffer = np.concatenate([rows, np.empty((len(new) + _SPARE_ROWS, rows.shape[1]))])
        self._buffer[len(rows) : len(rows) + len(new)] = new
        self.rows = self._buffer[: len(rows) + len(new)]

    def last(self, duration_s: float) -> Array:
        rows = self.rows
        return rows[np.searchsorted(rows[:, 0], rows[-1, 0] - duration_s) :] if len(rows) else rows

    def at(self, times_s: Array, longest_s: float = _GAP_S) -> Array:
        """The row in force at each time, or NaN where there is none so recent."""
        rows = self.rows
        if not len(rows):
            return np.full((len(times_s), rows.shape[1]), np.nan)
        found = rows[np.maximum(np.searchsorted(rows[:, 0], times_s, side="right") - 1, 0)]
        found[(found[:, 0] > times_s) | (found[:, 0] < times_s - longest_s)] = np.nan
        return found

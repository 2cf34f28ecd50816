"""The second of signals that the network sees, the same in training and in use."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gait_phase_common.samples import Array

WINDOW_S = 1.0
AXES = 6
SHORTEST_HISTORY_S = 0.4
# Readings above these sizes are compressed, so that a shuffle and a sprint both fill the network's range.
_SCALES = np.repeat([1.0, 6.0], 3)
_SLACK_S = 1e-6


class Grid(NamedTuple):
    """A second at `rate_hz`, then `padding` blank columns, for which the network's labels are a forecast."""

    rate_hz: int
    padding: int

    @property
    def offsets_s(self) -> Array:
        """Each column's time from the newest sample."""
        return np.arange(1 - self.rate_hz, self.padding + 1) / self.rate_hz


def cut_windows(grid: Grid, time_s: Array, signals: Array, ends_s: Array) -> NDArray[np.float32]:
    """A window (axis by column) for each end. `signals` has gyro, then accel; before its first row all is blank."""
    at_s = ends_s[:, None] + grid.offsets_s[: grid.rate_hz]
    values = np.stack([np.interp(at_s, time_s, axis) for axis in signals.T], axis=1) / _SCALES[:, None]
    windows = np.zeros((len(ends_s), AXES, grid.rate_hz + grid.padding), np.float32)
    windows[..., : grid.rate_hz] = np.arcsinh(values) * (at_s >= time_s[0] - _SLACK_S)[:, None]
    return windows

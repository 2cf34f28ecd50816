"""Even sampling and zero-lag filters for whole recordings."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import butter, sosfiltfilt

from gait_phase_common.samples import Array, ImuSeries

# A slower stream aliases the foot's impacts. Nominal 50 Hz sensors run a little either side of it.
LOWEST_FULL_RATE_HZ = 49.0


def low_pass(values: Array, cutoff_hz: float, rate_hz: float) -> Array:
    sections = butter(2, cutoff_hz, fs=rate_hz, output="sos")
    return np.ascontiguousarray(sosfiltfilt(sections, values, axis=0, padlen=min(len(values) - 1, round(rate_hz / 4))))


def unbroken_pieces(series: ImuSeries, longest_gap_s: float = 0.25, shortest_s: float = 0.5) -> list[ImuSeries]:
    """The finite samples, cut wherever time jumps or runs back."""
    finite = np.isfinite(series.time_s) & np.isfinite(series.gyro).all(axis=1) & np.isfinite(series.accel).all(axis=1)
    rows = np.flatnonzero(finite)
    pieces = []
    for piece in np.split(rows, np.flatnonzero(np.abs(np.diff(series.time_s[rows])) > longest_gap_s) + 1):
        piece = piece[np.unique(series.time_s[piece], return_index=True)[1]]
        if len(piece) > 3 and series.time_s[piece[-1]] - series.time_s[piece[0]] >= shortest_s:
            pieces.append(ImuSeries(series.time_s[piece], series.gyro[piece], series.accel[piece]))
    return pieces


def cut(series: ImuSeries, rows: slice) -> ImuSeries:
    return ImuSeries(series.time_s[rows], series.gyro[rows], series.accel[rows])


def resample(piece: ImuSeries, rate_hz: float) -> ImuSeries:
    """An unbroken piece on an even grid."""
    elapsed_s = piece.time_s - piece.time_s[0]
    values = np.column_stack([piece.gyro, piece.accel])
    if piece.rate_hz > 1.5 * rate_hz:
        values = low_pass(values, 0.45 * rate_hz, piece.rate_hz)
    grid_s = np.arange(0, elapsed_s[-1], 1 / rate_hz)
    steps_s = np.diff(elapsed_s)
    if steps_s.min() > 0.3 * np.median(steps_s):
        even = CubicSpline(elapsed_s, values)(grid_s)
    else:  # a spline swings wildly between bunched stamps
        even = np.column_stack([np.interp(grid_s, elapsed_s, column) for column in values.T])
    return ImuSeries(grid_s + piece.time_s[0], even[:, :3], even[:, 3:])


def runs(mask: np.ndarray) -> list[tuple[int, int]]:
    """Start and end (exclusive) of each stretch of true values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], mask.astype(np.int8), [0]])))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))

"""How far a sensor's clock is behind its shoe's, from the impacts that both feel."""

import numpy as np

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_tools.offline.signals import resample, unbroken_pieces

_RATE_HZ = 200.0
_LAGS = np.arange(-30, 31)
# A jolt has several peaks. Another lag must fit this much better than none.
_CLEAR_LEAD = 1.25


def impact_correlation(shoe: ImuSeries, other: ImuSeries) -> Array:
    """By lag. Those of several recordings from one pair of sensors can be added."""
    pieces = [
        max(unbroken_pieces(series), key=lambda piece: len(piece.time_s), default=None) for series in (shoe, other)
    ]
    if pieces[0] is None or pieces[1] is None:
        return np.zeros(len(_LAGS))
    first, second = resample(pieces[0], _RATE_HZ), resample(pieces[1], _RATE_HZ)
    shoe_jerk, other_jerk = (np.linalg.norm(np.gradient(even.accel, axis=0), axis=1) for even in (first, second))
    other_jerk = np.interp(first.time_s, second.time_s, other_jerk - other_jerk.mean(), left=0, right=0)
    scale = shoe_jerk.std() * other_jerk.std() + 1e-12
    return np.array([shoe_jerk @ np.roll(other_jerk, -lag) for lag in _LAGS]) / scale


def clock_lag_s(correlation: Array, impact_delay_s: float) -> float:
    lags_s = _LAGS / _RATE_HZ - impact_delay_s
    clear = correlation.max() > _CLEAR_LEAD * max(correlation[np.argmin(np.abs(lags_s))], 0)
    return float(lags_s[np.argmax(correlation)]) if clear else 0.0

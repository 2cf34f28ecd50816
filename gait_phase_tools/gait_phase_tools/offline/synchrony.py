"""How far a thigh's clock is behind its shoe's, from the impacts that both feel."""

import numpy as np

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_tools.offline.signals import resample, unbroken_pieces

_RATE_HZ = 200.0
_LAGS = np.arange(-30, 31)
_TRAVEL_UP_THE_LEG_S = 0.015


def impact_correlation(shoe: ImuSeries, thigh: ImuSeries) -> Array:
    """By lag. Those of several recordings from one pair of sensors can be added."""
    pieces = [
        max(unbroken_pieces(series), key=lambda piece: len(piece.time_s), default=None) for series in (shoe, thigh)
    ]
    if pieces[0] is None or pieces[1] is None:
        return np.zeros(len(_LAGS))
    first, second = resample(pieces[0], _RATE_HZ), resample(pieces[1], _RATE_HZ)
    shoe_jerk, thigh_jerk = (np.linalg.norm(np.gradient(even.accel, axis=0), axis=1) for even in (first, second))
    thigh_jerk = np.interp(first.time_s, second.time_s, thigh_jerk - thigh_jerk.mean(), left=0, right=0)
    scale = shoe_jerk.std() * thigh_jerk.std() + 1e-12
    return np.array([shoe_jerk @ np.roll(thigh_jerk, -lag) for lag in _LAGS]) / scale


def clock_lag_s(correlation: Array) -> float:
    return float(_LAGS[np.argmax(correlation)] / _RATE_HZ - _TRAVEL_UP_THE_LEG_S) if correlation.any() else 0.0

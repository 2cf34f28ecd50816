"""The interpolating filter: a least-squares polynomial over a moving window, tied to the previous one."""

from collections import deque
from operator import mul

import numpy as np

_GRID_STEP_S = 0.01


def _weights(count: int, degree: int, delay_share: float, continuity: float) -> list[list[float]]:
    """What gives angle, and what gives rate, from the window's angles followed by the previous answer's angle."""
    window_s = (count - 1) * _GRID_STEP_S
    # Time is counted in windows from where the polynomial is read, so its first two coefficients are the answer.
    times = np.linspace(delay_share - 1, delay_share, count)
    # The last row asks it to pass through the previous answer.
    rows = np.append(times, -1 / (count - 1))[:, None] ** np.arange(degree + 1)
    trust = np.sqrt([*np.ones(count), continuity])
    q, r = np.linalg.qr(rows * trust[:, None])
    coefficients = np.linalg.solve(r, q.T * trust)
    return [coefficients[0].tolist(), (coefficients[1] / window_s).tolist()]


class PolynomialFilter:
    """Smooth angle and rate from angles at any times.

    The angles are put on an even grid, on which the fit is a fixed set of weights. The output is interpolated
    between the last two fits, which delays it by one step of the grid more than `delay_share` of the window.
    """

    def __init__(self, window_s: float, degree: int, delay_share: float, continuity: float) -> None:
        self._count = round(window_s / _GRID_STEP_S) + 1
        to_angle, to_rate = _weights(self._count, degree, delay_share, continuity)
        self._to_angle, self._to_rate = to_angle[:-1], to_rate[:-1]
        self._angle_tie, self._rate_tie = to_angle[-1], to_rate[-1]
        self.reset()

    def reset(self) -> None:
        self._window: deque[float] = deque(maxlen=self._count)
        self._time_s = self._raw_rad = self._since_fit_s = 0.0
        self._fits = (0.0, 0.0, 0.0, 0.0)

    def update(self, time_s: float, raw_rad: float) -> tuple[float, float]:
        window, step_s = self._window, time_s - self._time_s
        if not window or step_s > 1:
            window.extend([raw_rad] * self._count)
            self._fits = (raw_rad, 0.0, raw_rad, 0.0)
            self._since_fit_s = step_s = 0.0
        old_angle, old_rate, angle, rate = self._fits
        since_fit_s = self._since_fit_s + step_s
        while since_fit_s >= _GRID_STEP_S:
            since_fit_s -= _GRID_STEP_S
            window.append(raw_rad - (raw_rad - self._raw_rad) * since_fit_s / step_s)
            old_angle, old_rate = angle, rate
            angle = sum(map(mul, self._to_angle, window)) + self._angle_tie * old_angle
            rate = sum(map(mul, self._to_rate, window)) + self._rate_tie * old_angle
            self._fits = (old_angle, old_rate, angle, rate)
        self._time_s, self._raw_rad, self._since_fit_s = time_s, raw_rad, since_fit_s
        share = since_fit_s / _GRID_STEP_S
        return old_angle + share * (angle - old_angle), old_rate + share * (rate - old_rate)

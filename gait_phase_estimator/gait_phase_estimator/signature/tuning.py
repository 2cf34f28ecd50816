"""Algorithm 1: move the cycle times until the cycles are as alike as they can be. Times are in samples."""

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_estimator.signature.motion import cut_cycles

GRID_POINTS = 100
_MAX_SWEEPS = 8
_MIN_DECREASE = 0.005  # of the variance, in one sweep
# A coarse search, then two finer ones, in strides. A golden section would settle in the nearest of several minima.
# Staying comes first, and so wins a tie.
_SEARCHES = [step * np.array(sorted(range(-n, n + 1), key=abs)) for step, n in ((0.02, 6), (0.006, 2), (0.0015, 2))]
_TIMES_AT_ONCE = 32


def cycles_between(norm: Array, times: Array) -> Array:
    """A row a cycle, on the normalised time scale."""
    return cut_cycles(norm, times[:-1], times[1:], GRID_POINTS)


def variance(cycles: Array) -> float:
    """Equation 6: the mean squared distance of the cycles from their mean."""
    return float(cycles.var(axis=0).mean())


def tune(norm: Array, initial: Array, shortest: float, longest: float) -> Array:
    """Cycle times of lower variance. No cycle leaves the bounds, or moves further out of them.

    A time touches only the two cycles beside it. So all even times are searched at once and then all odd ones,
    against a signature that is renewed in between; neither step can raise the variance, and a sweep is linear in
    the length of the bout.
    """
    times = initial.astype(float)
    stride = float(np.median(np.diff(times)))
    cycles = cycles_between(norm, times)
    for _ in range(_MAX_SWEEPS):
        before = variance(cycles)
        for parity in (1, 0):
            signature, movable = cycles.mean(axis=0), np.arange(parity, len(times), 2)
            for at in range(0, len(movable), _TIMES_AT_ONCE):
                which = movable[at : at + _TIMES_AT_ONCE]
                for offsets in _SEARCHES:
                    times[which] = _best_times(norm, times, which, stride * offsets, signature, (shortest, longest))
            cycles = cycles_between(norm, times)
        if before - variance(cycles) <= _MIN_DECREASE * before:
            break
    return times


def _best_times(
    norm: Array, times: Array, which: np.ndarray, offsets: Array, signature: Array, bounds: tuple[float, float]
) -> Array:
    """Equation 10 for the times `which`, no two of which are neighbours."""
    tried = np.clip(times[which, None] + offsets, 0, len(norm) - 1)
    earlier = np.broadcast_to(times[np.maximum(which - 1, 0), None], tried.shape)
    later = np.broadcast_to(times[np.minimum(which + 1, len(times) - 1), None], tried.shape)
    cost = np.zeros(tried.shape)
    for starts, ends, exists in ((earlier, tried, which > 0), (tried, later, which < len(times) - 1)):
        error = cut_cycles(norm, starts, ends, GRID_POINTS) - signature
        excess = np.abs(ends - starts - np.clip(ends - starts, *bounds))
        side = np.where(excess > excess[:, :1], np.inf, np.einsum("tol,tol->to", error, error))
        cost += np.where(exists[:, None], side, 0.0)
    return tried[np.arange(len(which)), cost.argmin(axis=1)]

"""How well a stretch of motion obeys physics, if its gyro is multiplied by each of some factors.

With the right factor, acceleration turned into a fixed frame averages to gravity, the sensor neither climbs nor sinks
much, and a foot has no speed while it rests. A factor of -1 stands for left-handed axes.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import GRAVITY_MPS2, Array

# A moment counts as rest below this share of the mean rate of turn, and this near to gravity.
_QUIET_SHARE, _QUIET_MPS2 = 0.25, 1.5


class GravityFit(NamedTuple):
    """A value for each factor."""

    gravity_mps2: Array
    bobbing_mps: Array
    resting_mps: Array


@cache
def _shapes(count: int) -> tuple[Array, Array]:
    """A taper that hides the unfinished stride at each end, and the slow drifts of velocity that bias explains."""
    taper = np.hanning(count + 2)[1:-1]
    return taper / taper.sum(), np.linalg.qr(np.vander(np.linspace(-1, 1, count), 3))[0]


def _in_fixed_frame(gyro: Array, accel: Array, step_s: float, factors: Array) -> Array:
    """By factor, axis and row. A rotation is two complex numbers, and doubling spans chain them without a long loop."""
    rate = np.sqrt((gyro * gyro).sum(axis=0)) + 1e-12
    x, y, z = gyro / rate
    # Each acceleration belongs to the middle of its step, so half a step's turn lies on either side of it.
    angle = np.outer(factors, rate * (step_s / 4))
    sine = np.sin(angle)
    p, q = np.cos(angle) + sine * (1j * x), sine * (y + 1j * z)
    a, b = p.copy(), q.copy()
    a[:, 1:], b[:, 1:] = (
        p[:, :-1] * p[:, 1:] - q[:, :-1] * q[:, 1:].conj(),
        p[:, :-1] * q[:, 1:] + q[:, :-1] * p[:, 1:].conj(),
    )
    span = 1
    while span < len(rate):
        a0, b0, a1, b1 = a[:, :-span], b[:, :-span], a[:, span:], b[:, span:]
        a[:, span:], b[:, span:] = a0 * a1 - b0 * b1.conj(), a0 * b1 + b0 * a1.conj()
        span *= 2
    along, across = 1j * accel[0], accel[1] + 1j * accel[2]
    c, d = a * along - b * across.conj(), a * across - b * along
    across = d * a - c * b
    return np.stack([(c * a.conj() + d * b.conj()).imag, across.real, across.imag], axis=1)


def fit_gravity(gyro: Array, accel: Array, step_s: float, factors: Array) -> GravityFit:
    """`gyro` and `accel` have a row for each axis."""
    taper, drifts = _shapes(gyro.shape[1])
    fixed = _in_fixed_frame(gyro, accel, step_s, factors)
    gravity = fixed @ taper
    gravity_mps2 = np.sqrt((gravity * gravity).sum(axis=1)) + 1e-9
    velocity = np.cumsum(fixed, axis=2) * step_s
    upward = (gravity[:, None] @ velocity)[:, 0] / gravity_mps2[:, None]
    upward -= upward @ drifts @ drifts.T

    rate, jolt = np.sqrt((gyro * gyro).sum(axis=0)), np.sqrt((accel * accel).sum(axis=0)) - GRAVITY_MPS2
    quiet = np.exp(-((rate / (_QUIET_SHARE * rate.mean() + 1e-9)) ** 2) - (jolt / _QUIET_MPS2) ** 2) + 1e-6
    quiet /= quiet.sum()
    weighted = drifts.T * quiet
    velocity -= velocity @ np.linalg.solve(weighted @ drifts, weighted).T @ drifts.T
    return GravityFit(gravity_mps2, np.sqrt((upward * upward).mean(axis=1)), np.sqrt((velocity**2).sum(axis=1) @ quiet))

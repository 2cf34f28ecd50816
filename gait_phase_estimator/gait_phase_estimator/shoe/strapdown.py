"""The foot's path between two moments at which it stands still."""

from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_estimator.sensor.mounting.geometry import rotation_matrices

_STILL_S = 0.05
_GRAVITY_DOUBT_MPS2 = 0.2


class FootPath(NamedTuple):
    """In the axes that the sensor had at the start. `velocity_mps` is the horizontal part, a row a sample."""

    velocity_mps: Array
    horizontal_m: Array
    rise_m: float


def integrate_path(time_s: Array, gyro: Array, accel: Array, at_rest: bool = True) -> FootPath:
    """Integrate from one still moment to the next. Any mounting will do; on a treadmill the path is over the belt.

    A runner's foot is slow at both ends but not `at_rest`, so only the mean over the whole step shows gravity.
    """
    steps_s = np.diff(time_s)[:, None]
    attitude = np.concatenate([np.eye(3)[None], rotation_matrices((gyro[1:] + gyro[:-1]) / 2 * steps_s)])
    # A running product by doubling: a few array operations instead of one a sample.
    span = 1
    while span < len(attitude):
        attitude[span:] = attitude[:-span] @ attitude[span:]
        span *= 2
    force = np.einsum("nij,nj->ni", attitude, accel)
    impulse = np.concatenate([np.zeros((1, 3)), np.cumsum((force[1:] + force[:-1]) / 2 * steps_s, axis=0)])
    elapsed_s = time_s - time_s[0]
    if at_rest:
        at_ends = (elapsed_s < _STILL_S) | (elapsed_s > elapsed_s[-1] - _STILL_S)
        gravity = np.average(force, axis=0, weights=at_ends / (0.1 + (gyro**2).sum(axis=1)))
    else:
        gravity = impulse[-1] / elapsed_s[-1]
    velocity = impulse - np.outer(elapsed_s, gravity)
    # What is left at the end is error. Most of it arose where the signal jumped between samples, at the impact.
    jumps = np.concatenate([[0], np.cumsum(((np.diff(force, axis=0) * steps_s) ** 2).sum(axis=1))])
    blame = jumps + _GRAVITY_DOUBT_MPS2**2 * elapsed_s * elapsed_s[-1]
    velocity -= np.outer(blame / blame[-1], velocity[-1])
    up = gravity / max(float(np.linalg.norm(gravity)), 1e-9)
    moved = ((velocity[1:] + velocity[:-1]) / 2 * steps_s).sum(axis=0)
    rise_m = float(moved @ up)
    return FootPath(velocity - np.outer(velocity @ up, up), moved - rise_m * up, rise_m)

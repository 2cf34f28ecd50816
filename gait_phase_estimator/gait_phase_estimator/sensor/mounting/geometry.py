"""Rotations, and the one that gravity and the swing of the leg suggest."""

import math

import numpy as np

from gait_phase_common.samples import GRAVITY_MPS2, Array

IDENTITY = np.eye(3)
HALF_TURN = np.diag([-1.0, -1.0, 1.0])
_ONES = np.ones(3)


def rotation_matrices(rotation_vectors: Array) -> Array:
    """Rodrigues' formula for a row of vectors."""
    angle = np.linalg.norm(rotation_vectors, axis=1)[:, None, None]
    cross = np.zeros((len(rotation_vectors), 3, 3))
    cross[:, 2, 1], cross[:, 0, 2], cross[:, 1, 0] = rotation_vectors.T
    cross -= cross.transpose(0, 2, 1)
    return np.eye(3) + np.sinc(angle / np.pi) * cross + 0.5 * np.sinc(angle / (2 * np.pi)) ** 2 * (cross @ cross)


def angle_between_rad(first: Array, second: Array) -> float:
    return math.acos(min(max((float((first * second).sum()) - 1) / 2, -1.0), 1.0))


def _cross(first: Array, second: Array) -> Array:
    """numpy's takes ten times as long on one pair, and a sample waits for it."""
    (a, b, c), (x, y, z) = first.tolist(), second.tolist()
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])


def up_direction(upright_when_quiet: bool, gyro: Array, accel: Array) -> Array:
    """Gravity in the quietest moments, or else on average."""
    if upright_when_quiet:
        unrest = (gyro * gyro).dot(_ONES) + 0.1 * (np.sqrt((accel * accel).dot(_ONES)) - GRAVITY_MPS2) ** 2
        total = (1 / (0.1 + unrest) ** 2).dot(accel)
    else:
        total = accel.sum(axis=0)
    size = math.hypot(*total.tolist())
    return total / size if size > 1e-9 else IDENTITY[2]


def frame(up: Array, left: Array) -> Array:
    """The rotation with this `up` and the nearest `left` that is square to it."""
    forward = _cross(left, up)
    if math.hypot(*forward.tolist()) < 1e-3:
        forward = _cross(IDENTITY[np.argmin(np.abs(up))], up)
    forward = forward / math.hypot(*forward.tolist())
    return np.array([forward, _cross(up, forward), up])


def frame_from_motion(upright_when_quiet: bool, gyro: Array, accel: Array, like: Array = IDENTITY) -> Array:
    """Gravity gives z, and the level axis of most turning gives y. Of its two directions, the one nearer `like`."""
    up = up_direction(upright_when_quiet, gyro, accel)
    level = gyro.dot(IDENTITY - up[:, None] * up)
    # Angles, not rates: an impact shakes a sensor fast but hardly turns it.
    turned = np.cumsum(level - level.mean(axis=0), axis=0)
    span = min(len(turned) // 2, 8)
    swings = turned[span:] - turned[:-span] if span else level
    axis = np.linalg.eigh(swings.T @ swings)[1][:, -1]
    return frame(up, axis if axis @ like[1] >= 0 else -axis)


def quaternion_of(rotation: Array) -> list[float]:
    """(w, x, y, z). Every row of this matrix is a multiple of it; the largest is the best conditioned."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = rotation.tolist()
    rows = np.array(
        [
            [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
            [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
            [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
            [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
        ]
    )
    row = rows[np.argmax(rows.diagonal())]
    return (row / np.linalg.norm(row)).tolist()

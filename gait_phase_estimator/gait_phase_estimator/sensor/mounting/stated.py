"""A mounting as a user writes it."""

import re

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array
from gait_phase_estimator.sensor.mounting.geometry import rotation_matrices

AUTO = "auto"
MOUNTING_HELP = (
    "auto; or the sensor's axes that point forward, left and up, such as xyz or -yxz; "
    "or the sensor's roll, pitch and yaw on the segment in degrees, such as rpy=0,20,90"
)
_AXIS = r"([+-]?)([xyz])"
_ANGLE = r"([+-]?\d{1,3}(?:\.\d*)?)"


def parse_mounting(text: str) -> Array | None:
    """The rotation from the sensor's axes to the segment's, or None for `auto`."""
    compact = "".join(text.lower().split())
    if compact == AUTO:
        return None
    if angles := re.fullmatch(f"rpy={_ANGLE},{_ANGLE},{_ANGLE}", compact):
        roll, pitch, yaw = rotation_matrices(np.diag(np.radians([float(angle) for angle in angles.groups()])))
        return yaw @ pitch @ roll
    if not re.fullmatch(",?".join([_AXIS] * 3), compact):
        raise InputError(f"the mounting {text!r} must be {MOUNTING_HELP}")
    rotation = np.array([np.eye(3)["xyz".index(axis)] * float(f"{sign}1") for sign, axis in re.findall(_AXIS, compact)])
    if np.linalg.det(rotation) < 0.5:
        raise InputError(f"the mounting {text!r} repeats an axis or is a mirror image; check each axis and its sign")
    return rotation


def nearest_axes(rotation: Array) -> str:
    """The mounting to the nearest quarter turn, as a user would write it."""
    remaining = np.abs(rotation)
    names = [""] * 3
    for _ in range(3):
        row, column = np.unravel_index(np.argmax(remaining), (3, 3))
        names[row] = ("-" if rotation[row, column] < 0 else "") + "xyz"[column]
        remaining[row] = remaining[:, column] = -1
    return "".join(names)

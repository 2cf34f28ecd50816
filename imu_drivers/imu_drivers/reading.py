"""What every decoder gives: one sample in SI units, on right-handed axes with z up."""

import math
from typing import NamedTuple

from gait_phase_common.samples import STANDARD_GRAVITY_MPS2, Vector

Quaternion = tuple[float, float, float, float]


class Reading(NamedTuple):
    """Gyro in rad/s, accel in m/s², and the orientation (w, x, y, z) of the sensor in east-north-up.

    `time_s` is the device's own clock, if it has one. `skipped` is how many samples the decoder knows to be
    missing just before this one.
    """

    gyro: Vector
    accel: Vector
    orientation: Quaternion | None = None
    time_s: float | None = None
    skipped: int = 0


class Ranges(NamedTuple):
    """The largest values that a sensor can measure; None where the driver cannot know."""

    gyro_radps: float | None = None
    accel_mps2: float | None = None

    @classmethod
    def of(cls, gyro_dps: float, accel_g: float) -> "Ranges":
        """From a datasheet's units, with 0 for unknown."""
        return cls(math.radians(gyro_dps) or None, accel_g * STANDARD_GRAVITY_MPS2 or None)


def is_measurement(values: tuple[float, ...]) -> bool:
    """False for NaN, infinity and sizes that no unit explains."""
    return sum(map(abs, values)) < 1e7


def unit_quaternion(w: float, x: float, y: float, z: float) -> Quaternion | None:
    """The normalised quaternion, or None if the numbers are not one: devices send zeros until they have settled."""
    norm = math.hypot(w, x, y, z)
    return (w / norm, x / norm, y / norm, z / norm) if 0.9 < norm < 1.1 else None


def from_euler(roll_rad: float, pitch_rad: float, yaw_rad: float) -> Quaternion:
    """Yaw about z, then pitch about the new y, then roll about the new x."""
    cr, cp, cy = math.cos(roll_rad / 2), math.cos(pitch_rad / 2), math.cos(yaw_rad / 2)
    sr, sp, sy = math.sin(roll_rad / 2), math.sin(pitch_rad / 2), math.sin(yaw_rad / 2)
    return (
        cr * cp * cy + sr * sp * sy,
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
    )

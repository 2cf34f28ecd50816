"""Reading a serialised sensor_msgs/Imu."""

import struct
from typing import NamedTuple

from sensor_msgs.msg import Imu

from gait_phase_common.ros.cdr import UNREADABLE, float64_offset, read_header
from gait_phase_common.samples import Vector

# Orientation, the first entry of its covariance, gyro and accel; the other covariances are skipped.
_READINGS = struct.Struct("<4dd64x3d72x3d")
_NO_ORIENTATION = -1


class ImuReading(NamedTuple):
    stamp_ns: int
    gyro: Vector
    accel: Vector
    quat: tuple[float, float, float, float] | None


def read_imu(data: bytes) -> ImuReading | None:
    """None for bytes that are no such message."""
    try:
        stamp_ns, fields, offset = read_header(data, Imu)
        x, y, z, w, covariance, gx, gy, gz, ax, ay, az = _READINGS.unpack_from(fields, float64_offset(offset))
    except UNREADABLE:
        return None
    quat = None if covariance == _NO_ORIENTATION else (w, x, y, z)
    return ImuReading(stamp_ns, (gx, gy, gz), (ax, ay, az), quat)

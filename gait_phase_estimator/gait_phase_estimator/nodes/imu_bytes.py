"""Reading a serialised sensor_msgs/Imu. Building rclpy's message object costs about as much as the whole estimate."""

import struct
from typing import NamedTuple

from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import Imu

from gait_phase_common.ros.stamps import NS_PER_S
from gait_phase_estimator.types import Vector

_LITTLE_ENDIAN_CDR = b"\x00\x01"
_ENCAPSULATION_BYTES = 4
_HEADER = struct.Struct("<iII")  # the stamp, and the length of frame_id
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
        if not data.startswith(_LITTLE_ENDIAN_CDR):
            data = serialize_message(deserialize_message(data, Imu))
        sec, nanosec, frame_bytes = _HEADER.unpack_from(data, _ENCAPSULATION_BYTES)
        aligned = (_HEADER.size + frame_bytes + 7) // 8 * 8
        x, y, z, w, covariance, gx, gy, gz, ax, ay, az = _READINGS.unpack_from(data, _ENCAPSULATION_BYTES + aligned)
    except (struct.error, RuntimeError):
        return None
    quat = None if covariance == _NO_ORIENTATION else (w, x, y, z)
    return ImuReading(sec * NS_PER_S + nanosec, (gx, gy, gz), (ax, ay, az), quat)

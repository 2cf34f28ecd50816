"""sensor_msgs/Imu to and from bytes. Its layout is fixed, and unpacking it directly is several times faster."""

import math
import struct

from gait_phase_common.samples import ImuSample, Vector
from gait_phase_recordings.recording import NO_GYRO
from gait_phase_recordings.units import NS_PER_S

IMU_TYPE = "sensor_msgs/msg/Imu"

# Orientation, gyro and accel, each with the first element of its covariance, where -1 says that it is absent.
_BODY = "5d64x4d64x4d64x"
_LITTLE, _BIG = ((struct.Struct(f"{order}4xiII"), struct.Struct(order + _BODY)) for order in "<>")
_ROS1_HEAD = struct.Struct("<4xIII")
_CDR_LITTLE_ENDIAN = b"\0\1\0\0"

Quaternion = tuple[float, float, float, float]


def _cdr_body_at(frame_length: int) -> int:
    # Doubles are aligned to 8 bytes, counted from the end of the 4-byte prefix.
    return 4 + (12 + frame_length + 7) // 8 * 8


def decode_imu(data: bytes, ros1: bool) -> tuple[int, Vector, Vector, Quaternion | None]:
    """Stamp in nanoseconds, gyro, accel and orientation. Raises struct.error if `data` is too short."""
    head, body = _LITTLE if ros1 or data[1:2] == b"\1" else _BIG
    seconds, nanoseconds, frame_length = (_ROS1_HEAD if ros1 else head).unpack_from(data)
    values = body.unpack_from(data, _ROS1_HEAD.size + frame_length if ros1 else _cdr_body_at(frame_length))
    x, y, z, w, quat_variance = values[:5]
    quat = (w, x, y, z) if quat_variance != -1 and math.hypot(w, x, y, z) > 0 else None
    return seconds * NS_PER_S + nanoseconds, NO_GYRO if values[8] == -1 else values[5:8], values[9:12], quat


def encode_imu(stamp_ns: int, frame: str, sample: ImuSample, quat: Quaternion | None) -> bytes:
    """The message in CDR."""
    name = frame.encode() + b"\0"
    head = _CDR_LITTLE_ENDIAN + struct.pack("<iII", *divmod(stamp_ns, NS_PER_S), len(name)) + name
    w, x, y, z = quat or (1.0, 0.0, 0.0, 0.0)
    gyro_variance = -1.0 if all(map(math.isnan, sample.gyro)) else 0.0
    body = _LITTLE[1].pack(x, y, z, w, 0.0 if quat else -1.0, *sample.gyro, gyro_variance, *sample.accel, 0.0)
    return head.ljust(_cdr_body_at(len(name)), b"\0") + body

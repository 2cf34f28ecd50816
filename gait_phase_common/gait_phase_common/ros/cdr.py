"""Reading a serialised message in place. On a sample's path, building rclpy's object costs as much as our work."""

import struct

from rclpy.serialization import deserialize_message, serialize_message

from gait_phase_common.ros.stamps import NS_PER_S

UNREADABLE = (struct.error, RuntimeError)
_LITTLE_ENDIAN_CDR = b"\x00\x01"
_ENCAPSULATION_BYTES = 4
_HEADER = struct.Struct("<iII")  # the stamp, and the length of frame_id


def read_header(data: bytes, message_type: type) -> tuple[int, bytes, int]:
    """The stamp in nanoseconds, the message's fields in little-endian order, and where its header ends in them."""
    if not data.startswith(_LITTLE_ENDIAN_CDR):
        data = serialize_message(deserialize_message(data, message_type))
    fields = data[_ENCAPSULATION_BYTES:]
    sec, nanosec, frame_bytes = _HEADER.unpack_from(fields)
    return sec * NS_PER_S + nanosec, fields, _HEADER.size + frame_bytes


def float64_offset(offset: int) -> int:
    """Where a float64 lies that follows this many bytes."""
    return (offset + 7) // 8 * 8

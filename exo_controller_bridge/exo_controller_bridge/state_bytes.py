"""Reading a serialised GaitState. Building rclpy's message object costs more than judging the state."""

import struct

from rclpy.serialization import deserialize_message, serialize_message

from exo_controller_bridge.gait import ACTIVITIES, PHASES, State
from gait_phase_common.ros.stamps import NS_PER_S
from gait_phase_msgs.msg import GaitState

_LITTLE_ENDIAN_CDR = b"\x00\x01"
_ENCAPSULATION_BYTES = 4
_HEADER = struct.Struct("<iII")  # the stamp, and the length of frame_id
_CODES = struct.Struct("BB")  # activity and phase
_NUMBERS = struct.Struct("<5d")  # in the order of State's


def _word(words: tuple[str, ...], code: int) -> str:
    return words[code] if code < len(words) else "unknown"


def read_state(data: bytes) -> State | None:
    """None for bytes that are no such message."""
    try:
        if not data.startswith(_LITTLE_ENDIAN_CDR):
            data = serialize_message(deserialize_message(data, GaitState))
        sec, nanosec, frame_bytes = _HEADER.unpack_from(data, _ENCAPSULATION_BYTES)
        activity, phase = _CODES.unpack_from(data, _ENCAPSULATION_BYTES + _HEADER.size + frame_bytes)
        aligned = (_HEADER.size + frame_bytes + _CODES.size + 7) // 8 * 8
        numbers = _NUMBERS.unpack_from(data, _ENCAPSULATION_BYTES + aligned)
    except (struct.error, RuntimeError):
        return None
    return State(sec + nanosec / NS_PER_S, _word(ACTIVITIES, activity), _word(PHASES, phase), *numbers)

"""Reading a serialised GaitState."""

import struct

from exo_controller_bridge.gait import ACTIVITIES, PHASES, State
from gait_phase_common.ros.cdr import UNREADABLE, float64_offset, read_header
from gait_phase_common.ros.stamps import NS_PER_S
from gait_phase_msgs.msg import GaitState

_CODES = struct.Struct("BB")  # activity and phase
_NUMBERS = struct.Struct("<5d")  # in the order of State's


def _word(words: tuple[str, ...], code: int) -> str:
    return words[code] if code < len(words) else "unknown"


def read_state(data: bytes) -> State | None:
    """None for bytes that are no such message."""
    try:
        stamp_ns, fields, offset = read_header(data, GaitState)
        activity, phase = _CODES.unpack_from(fields, offset)
        numbers = _NUMBERS.unpack_from(fields, float64_offset(offset + _CODES.size))
    except UNREADABLE:
        return None
    return State(stamp_ns / NS_PER_S, _word(ACTIVITIES, activity), _word(PHASES, phase), *numbers)

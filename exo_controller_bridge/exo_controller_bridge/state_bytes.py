"""Reading a serialised GaitState or LegState."""

import struct
from typing import Any

from exo_controller_bridge.gait import ACTIVITIES, PHASES, TASKS, Leg, State
from gait_phase_common.ros.cdr import UNREADABLE, float64_offset, read_header
from gait_phase_common.ros.stamps import NS_PER_S
from gait_phase_msgs.msg import GaitState, LegState

_CODES = struct.Struct("BB")  # activity and phase
_STATE_NUMBERS = struct.Struct("<5d")  # in the order of State's
_LEG_NUMBERS = struct.Struct("<6dB7x6d")  # and of Leg's, with the task's code among them


def _word(words: tuple[str, ...], code: int) -> str:
    return words[code] if code < len(words) else "unknown"


def _read(data: bytes, message_type: type, layout: struct.Struct) -> list[Any]:
    try:
        stamp_ns, fields, offset = read_header(data, message_type)
        activity, phase = _CODES.unpack_from(fields, offset)
        numbers = layout.unpack_from(fields, float64_offset(offset + _CODES.size))
    except UNREADABLE:
        return []
    return [stamp_ns / NS_PER_S, _word(ACTIVITIES, activity), _word(PHASES, phase), *numbers]


def read_state(data: bytes) -> State | None:
    """None for bytes that are no such message."""
    return State._make(values) if (values := _read(data, GaitState, _STATE_NUMBERS)) else None


def read_leg(data: bytes) -> Leg | None:
    if not (values := _read(data, LegState, _LEG_NUMBERS)):
        return None
    place = Leg._fields.index("task")
    values[place] = _word(TASKS, values[place])
    return Leg._make(values)

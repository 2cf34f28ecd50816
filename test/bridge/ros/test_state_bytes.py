"""The bridge's reader of a GaitState's bytes, against rclpy's own writer."""

import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rclpy.serialization import serialize_message

from exo_controller_bridge.gait import Leg, State
from exo_controller_bridge.state_bytes import read_leg, read_state
from gait_phase_msgs.msg import GaitState, LegState

NUMBERS = ("phase_variable", "cycle", "cycle_rate_hz", "confidence", "speed_mps")


@given(
    frame_id=st.text("ab_é", max_size=20),
    sec=st.integers(-(2**31), 2**31 - 1),
    numbers=st.fixed_dictionaries(dict.fromkeys(NUMBERS, st.floats())),
)
def test_every_field_is_read_as_it_was_written(frame_id, sec, numbers):
    message = GaitState(activity=GaitState.ACTIVITY_WALKING, phase=GaitState.PHASE_SWING, **numbers)
    message.header.frame_id, message.header.stamp.sec, message.header.stamp.nanosec = frame_id, sec, 250_000_000
    assert repr(read_state(serialize_message(message))) == repr(State(sec + 0.25, "walking", "swing", **numbers))


@given(
    frame_id=st.text("ab", max_size=9),
    numbers=st.fixed_dictionaries(dict.fromkeys({*Leg._fields[3:]} - {"task"}, st.floats())),
)
def test_so_is_every_field_of_a_leg_state(frame_id, numbers):
    message = LegState(activity=LegState.ACTIVITY_OTHER, task=LegState.TASK_STAIRS_UP, **numbers)
    message.header.frame_id = frame_id
    assert repr(read_leg(serialize_message(message))) == repr(Leg(0.0, "other", "unknown", task="stairs_up", **numbers))


@pytest.mark.parametrize("code", [5, 255])
def test_a_code_that_names_nothing_is_unknown(code):
    state = read_state(serialize_message(GaitState(activity=code, phase=code)))
    assert (state.activity, state.phase) == ("unknown", "unknown")


def test_a_big_endian_publisher_is_understood():
    data = bytes(4) + struct.pack(">iIIxBBx5d", 7, 0, 1, 2, 3, 0.1, 0.2, 0.3, 0.4, 0.5)
    assert read_state(data) == State(7.0, "walking", "swing", 0.1, 0.2, 0.3, 0.4, 0.5)


def test_a_cut_message_is_no_state():
    data = serialize_message(GaitState(confidence=1.0))
    assert {read_state(data[:length]) for length in range(len(data))} == {None}

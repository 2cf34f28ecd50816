"""The node's own reading of a serialised Imu, against rclpy's."""

import struct

from hypothesis import given
from hypothesis import strategies as st
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Imu

from gait_phase_estimator.nodes.imu_bytes import read_imu

NUMBERS = st.floats(allow_nan=False, allow_infinity=False)


@given(
    st.integers(-(2**31), 2**31 - 1),
    st.integers(0, 10**9 - 1),
    st.text(st.characters(min_codepoint=1, codec="utf-8"), max_size=20),
    st.tuples(*[NUMBERS] * 10),
    st.sampled_from([-1.0, 0.0, 0.01]),
)
def test_it_reads_what_rclpy_wrote_with_any_frame_name(sec, nanosec, frame, numbers, covariance):
    message = Imu()
    message.header.stamp.sec, message.header.stamp.nanosec, message.header.frame_id = sec, nanosec, frame
    gyro, accel, quat = message.angular_velocity, message.linear_acceleration, message.orientation
    gyro.x, gyro.y, gyro.z, accel.x, accel.y, accel.z, quat.w, quat.x, quat.y, quat.z = numbers
    message.orientation_covariance[0] = covariance
    orientation = None if covariance == -1 else numbers[6:]
    assert read_imu(serialize_message(message)) == (sec * 10**9 + nanosec, numbers[:3], numbers[3:6], orientation)


def test_it_reads_a_big_endian_sender():
    numbers = [0, 0, 0, 1, *[0] * 9, 1, 2, 3, *[0] * 9, 4, 5, 6, *[0] * 9]
    data = bytes(4) + struct.pack(">iII4s37d", 7, 8, 4, b"imu", *numbers)
    assert read_imu(data) == (7_000_000_008, (1, 2, 3), (4, 5, 6), (1, 0, 0, 0))


def test_a_cut_message_is_dropped():
    data = serialize_message(Imu())
    assert [read_imu(data[:length]) for length in (0, 3, 10, 100)] == [None] * 4

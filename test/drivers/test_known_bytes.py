"""Each decoder against bytes whose meaning is known from elsewhere."""

import math
import struct

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from gait_phase_common.errors import InputError
from imu_drivers.devices import mip
from imu_drivers.devices.text_lines import MOTION_COLUMNS, LineDecoder
from imu_drivers.devices.witmotion_frames import WitMotionDecoder
from support.imu_wire import G, mip_packet, mip_sample, swaying, wit_frame, wit_long_sample, wit_short_sample
from support.shared import shared_path


def rotation(reading):
    return Rotation.from_quat([*reading.orientation[1:], reading.orientation[0]])


def decode(decoder, data):
    return decoder.idle(1.0) + decoder.feed(data) + decoder.idle(1.0)


@pytest.mark.parametrize(
    ("command", "printed_by_the_maker"),
    [
        ((0x01, 0x01), "75 65 01 02 02 01 E0 C6"),
        ((0x0C, 0x06), "75 65 0C 02 02 06 F0 F7"),
        ((0x0C, 0x11, b"\x01\x01\x01"), "75 65 0C 05 05 11 01 01 01 04 1A"),
    ],
)
def test_mip_commands(command, printed_by_the_maker):
    assert mip.encode(*command) == bytes.fromhex(printed_by_the_maker)


def test_microstrain_capture_in_si_units_with_z_up():
    decoder = mip.MipDecoder()
    readings = decoder.feed(shared_path("samples/captures/microstrain_mip_data.bin").read_bytes())
    assert (len(readings), decoder.checksum_errors) == (4473, 0)
    assert readings[0].accel == pytest.approx((0.0174176 * G, 0.0066652 * G, 0.98564 * G), abs=1e-5)
    assert readings[0].gyro == pytest.approx((-0.0030306, -0.0003115, 0.0042688), abs=1e-6)
    assert np.diff([reading.time_s for reading in readings]) == pytest.approx(0.008)
    up = np.array([rotation(reading).apply(reading.accel) for reading in readings[3:]])
    assert np.median(up, axis=0) == pytest.approx((0, 0, G), abs=0.4)


@pytest.mark.parametrize(
    ("data_set", "quaternion_code", "euler_code", "flag"), [(128, 10, 12, b""), (130, 3, 5, b"\0\1")]
)
def test_microstrain_orientation_turns_from_north_east_down(data_set, quaternion_code, euler_code, flag):
    in_ned = Rotation.from_euler("ZYX", [2.0, -0.4, 0.7])
    expected = np.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]]) @ in_ned.as_matrix() @ np.diag([1, -1, -1])
    for field in [
        (quaternion_code, struct.pack(">4f", *np.roll(in_ned.as_quat(), 1)) + flag),
        (euler_code, struct.pack(">3f", 0.7, -0.4, 2.0) + flag),
    ]:
        readings = mip.MipDecoder().feed(mip_packet(data_set, field) + mip_sample(*swaying(0), 1.0) * 20)
        assert rotation(readings[0]).as_matrix() == pytest.approx(expected, abs=1e-6)
        assert readings[-1].orientation is None, "a stale orientation"


def test_microstrain_filter_orientation_counts_only_when_valid():
    unsettled = mip_packet(0x82, (0x03, struct.pack(">4fH", 1, 0, 0, 0, 0)))
    assert mip.MipDecoder().feed(unsettled + mip_sample(*swaying(0), 1.0))[0].orientation is None


def test_microstrain_gps_time_runs_on_across_a_week():
    data = b"".join(mip_sample(*swaying(0), time_s, (4, 5, 0x12)) for time_s in (604_799.995, 604_800.005))
    before, after = mip.MipDecoder().feed(data)
    assert after.time_s - before.time_s == pytest.approx(0.01)


def test_witmotion_20_byte_capture():
    frames = bytes.fromhex(shared_path("samples/captures/witmotion_wt901blecl_20byte.hex").read_text())
    readings = decode(WitMotionDecoder(), frames)
    assert len(readings) == 4
    assert readings[0].accel == pytest.approx((-0.0088 * G, 0, 1.002 * G), abs=1e-3)
    assert rotation(readings[0]).as_euler("ZYX", degrees=True) == pytest.approx((68.665, 0.555, 0), abs=1e-3)


def test_witmotion_counts_become_si_units():
    frames = wit_frame(0x51, struct.pack("<3h", 0, -1024, 2048)) + wit_frame(0x52, struct.pack("<3h", 16384, 0, -8192))
    (reading,) = decode(WitMotionDecoder(), frames)
    assert reading.accel == pytest.approx((0, -G / 2, G))
    assert reading.gyro == pytest.approx((math.radians(1000), 0, math.radians(-500)))
    assert reading.orientation is None


def test_witmotion_quaternion_is_preferred_to_angles():
    frames = wit_short_sample(*swaying(0)) + wit_frame(0x54, b"") + wit_frame(0x59, struct.pack("<4h", 0, 32767, 0, 0))
    assert [reading.orientation for reading in decode(WitMotionDecoder(), frames * 3)] == [(0, 1, 0, 0)] * 3


@pytest.mark.parametrize("encode", [wit_short_sample, wit_long_sample])
def test_witmotion_sample_does_not_wait_for_the_next(encode):
    decoder = WitMotionDecoder()
    decoder.feed(encode(*swaying(0)) * 2)
    (reading,) = decoder.feed(encode(*swaying(1), angles_deg=(10, -20, 30)))
    assert rotation(reading).as_euler("ZYX", degrees=True) == pytest.approx((30, -20, 10), abs=0.01)


@pytest.mark.parametrize(
    "line",
    [
        "0.5,0,1,180,0,-90\n",
        " 0.5, 0, 1, 180, 0, -90,\r\n",
        "0.5\t0\t1\t180\t0\t-90\t\r",
        "5e-1 0 +1 180 0 -90\n",
        "0,5;0;1;180;0;-90\n",
        "0,5\t0\t1,0\t180\t0\t-90\n",
        "0.5,\t0,\t1,\t180,\t0,\t-90\n",
        "ax:0.5,ay:0,az:1,gx:180,gy:0,gz:-90\n",
        "\ufeff0.5,0,1,180,0,-90\n",
        "Booting\n# 6 axes\n\nax,ay,az,gx,gy,gz\n0.5,0,1,180,0,-90\n",
    ],
)
def test_lines_as_boards_print_them(line):
    (reading,) = decode(LineDecoder(MOTION_COLUMNS, "g", "deg/s"), line.encode())
    assert reading.accel == pytest.approx((G / 2, 0, G))
    assert reading.gyro == pytest.approx((math.pi, 0, -math.pi / 2))


@pytest.mark.parametrize("line", ["1,2,3,4,5", "1,2,3,4,5,6,7", "1,2,,4,5,6", "nan,2,3,4,5,6", "1,2,3,4,5,1e308"])
def test_a_line_that_does_not_fit_is_counted_and_not_published(line):
    decoder = LineDecoder(MOTION_COLUMNS, "g", "deg/s")
    assert (decode(decoder, f"{line}\n".encode()), decoder.checksum_errors) == ([], 1)


@pytest.mark.parametrize(
    "header",
    [
        "gx,gy,gz,ax,ay,az",
        "aX;aZ;aY;gX;gY;gZ",
        "Gyroscope X (deg/s),Gyroscope Y (deg/s),Gyroscope Z (deg/s),acc_x,acc_y,acc_z",
    ],
)
def test_a_header_that_contradicts_the_columns_stops_the_samples(header):
    decoder = LineDecoder(MOTION_COLUMNS, "g", "deg/s")
    assert decode(decoder, f"{header}\n1,2,3,4,5,6\n".encode()) == []
    assert len(decode(decoder, f"{','.join(MOTION_COLUMNS)}\n1,2,3,4,5,6\n".encode())) == 1


def test_a_line_under_way_at_the_start_is_dropped():
    (reading,) = LineDecoder(MOTION_COLUMNS, "m/s2", "rad/s").feed(b"98,0,9,0,0,0\n-0.98,0,9,0,0,0\n")
    assert reading.accel[0] == -0.98


def test_an_arduino_recording_sent_as_its_board_printed_it():
    text = shared_path("samples/exports/arduino_shoe_run.csv").read_bytes()
    readings = decode(LineDecoder(("time_ms", *MOTION_COLUMNS), "g", "deg/s"), text)
    assert len(readings) == len(text.splitlines()) - 1
    assert (readings[0].time_s, readings[0].accel[2]) == pytest.approx((161.129, 0.8100586 * G))


def test_a_counter_tells_losses_from_wraps_and_restarts():
    lines = "".join(f"{count},0,0,9,0,0,0,1,0,0,0,ok\n" for count in (65530, 65533, 65535, 1, 2, 900, 0))
    columns = ("counter", *MOTION_COLUMNS, "quat_w", "quat_x", "quat_y", "quat_z", "skip")
    readings = decode(LineDecoder(columns, "m/s2", "rad/s"), lines.encode())
    assert [reading.skipped for reading in readings] == [0, 2, 1, 1, 0, 897, 0]
    assert readings[0].orientation == (1, 0, 0, 0)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (MOTION_COLUMNS[:5], "lacks gyro_z"),
        ((*MOTION_COLUMNS, "quat_x"), "lacks quat_w"),
        ((*MOTION_COLUMNS, "gyro_x"), "gyro_x twice"),
        ((*MOTION_COLUMNS, "time_s", "time_ms"), "a time twice"),
    ],
)
def test_columns_that_cannot_work_are_refused(columns, cause):
    with pytest.raises(InputError, match=cause):
        LineDecoder(columns, "g", "deg/s")

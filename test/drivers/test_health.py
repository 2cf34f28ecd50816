"""What a sensor's samples reveal about it."""

import math
import time

import pytest

from imu_drivers.devices.mip import MipDecoder
from imu_drivers.devices.text_lines import MOTION_COLUMNS, LineDecoder
from imu_drivers.health import StreamHealth
from imu_drivers.intake import Intake
from imu_drivers.parameters import DriverParameters
from imu_drivers.reading import Ranges, Reading
from support.imu_wire import G, swaying
from support.shared import shared_path

UNKNOWN_RANGES = Ranges()


def judge(motions, ranges=UNKNOWN_RANGES):
    health = StreamHealth()
    health.restart(ranges)
    for number, motion in enumerate(motions):
        health.update(number / 100, Reading(*motion[:2]))
    return health


def at_rest(gravity):
    return [((0.0, 0.0, 0.0), (0.0, 0.0, gravity * (1 + number % 3 / 2000))) for number in range(300)]


def running(gyro_unit):
    decoder = LineDecoder(("time_ms", *MOTION_COLUMNS), "g", gyro_unit)
    return decoder.feed(shared_path("samples/exports/arduino_shoe_run.csv").read_bytes())


def test_a_real_healthy_sensor_raises_no_doubt():
    health = StreamHealth()
    for reading in MipDecoder().feed(shared_path("samples/captures/microstrain_mip_data.bin").read_bytes()):
        health.update(reading.time_s, reading)
        assert (health.doubt, health.frozen, health.clipped) == ("", False, 0)
    assert health.rate_hz == pytest.approx(125)


def test_a_gyro_in_degrees_is_named():
    assert "gyro_unit:=deg/s" in judge(running("rad/s")).doubt
    assert judge(running("deg/s")).doubt == ""


@pytest.mark.parametrize(
    ("gravity", "advice"), [(1.0, "in g;"), (1000.0, "in mg"), (G * G, "m/s² already"), (G / 2, "far below")]
)
def test_wrong_gravity_names_the_likely_mistake(gravity, advice):
    assert advice in judge(at_rest(gravity)).doubt


def test_swapped_gyro_and_accel_columns_are_noticed():
    assert "columns" in judge(swaying(number)[::-1] for number in range(300)).doubt


def test_a_gyro_of_exactly_zero_is_not_frozen():
    assert not judge(at_rest(G)).frozen


def test_a_repeated_sample_is_frozen_until_it_changes():
    assert not judge([swaying(0)] * 50).frozen
    assert judge([swaying(0)] * 150).frozen
    assert not judge([swaying(0)] * 150 + [swaying(1)]).frozen


def test_clipping_at_a_known_range():
    motions = [((math.radians(-2000), 0, 0), (0, 0, G)), ((0, 0, 0), (0, 15.9995 * G, G)), ((30, 0, 0), (15 * G, 0, 0))]
    assert judge(motions, Ranges.of(2000, 16)).clipped == 2


def test_clipping_at_an_unknown_range_shows_as_flat_peaks():
    peaks = [((0, 0, 0), (0, 0, 5 * G * math.sin(number / 10))) for number in range(30)]
    assert judge(peaks).clipped == 0
    assert judge([(gyro, (0, 0, min(accel[2], 4 * G))) for gyro, accel in peaks]).clipped > 8


def test_a_low_rate_warns_and_a_count_warns_only_while_it_rises():
    intake = Intake(DriverParameters(device="microstrain"), lambda samples: None, top_rate_hz=1000)
    intake.accept([Reading(*swaying(number), time_s=number / 34) for number in range(100)])
    first, second = intake.report(3, str), intake.report(3, str)
    assert first.values == {"rate_hz": 34.0, "lost": 0, "checksum_errors": 3, "clipped": 0, "frozen": False}
    assert "damaged" in first.warning
    assert second.warning.startswith("the rate is well below 100 Hz")


@pytest.mark.parametrize("step_s", [3600, -3600])
def test_stamps_follow_the_system_clock_forward_but_never_back(monkeypatch, step_s):
    samples, time_ns = [], time.time_ns
    intake = Intake(DriverParameters(device="microstrain"), samples.extend, top_rate_hz=1000)
    intake.accept([Reading(*swaying(0), time_s=0.0)])
    monkeypatch.setattr(time, "time_ns", lambda: time_ns() + step_s * 10**9)
    intake.accept([Reading(*swaying(1), time_s=0.01)])
    assert (samples[1][0] - samples[0][0]) / 1e9 == pytest.approx(max(step_s, 0) + 0.01, abs=0.005)
    assert ("set back" in intake.report(0, str).warning) == (step_s < 0)

"""Whole drivers on real pseudo-terminals, with emulated sensors at the other end."""

import errno
import math
import os
import time
from contextlib import ExitStack, closing
from itertools import pairwise, product

import numpy as np
import pytest
import serial

from gait_phase_common.errors import InputError
from imu_drivers.devices.mip import MipDecoder
from imu_drivers.devices.text_lines import MOTION_COLUMNS
from imu_drivers.links import LinkError
from imu_drivers.links.serial_port import SerialLink
from support.imu_emulators import EmulatedMicroStrain, EmulatedWitMotion
from support.imu_wire import csv_line, mip_sample, number_of, swaying, wit_long_sample
from support.terminal import BAUDS, PseudoTerminal, stall_after_writes, wait_until

IDLE = bytes.fromhex("75 65 01 02 02 02 E1 C7")
LEVEL_AND_NORTH = pytest.approx((math.sqrt(0.5), 0, 0, math.sqrt(0.5)), abs=1e-4)


def assert_unbroken(readings):
    numbers = [number_of(reading.accel[0]) for reading in readings]
    assert {(after - before) % 250 for before, after in pairwise(numbers)} == {1}
    assert readings[-1].accel == pytest.approx(swaying(numbers[-1])[1], abs=0.005)
    assert readings[-1].gyro[::2] == pytest.approx((0.1, -0.3), abs=0.001)


@pytest.mark.parametrize(
    ("legacy", "refused", "fields"),
    [
        (True, [], (0x04, 0x05, 0x0A, 0x12)),
        (False, [], (0x04, 0x05, 0x0A, 0xD5)),
        (False, [0xD5], (0x04, 0x05, 0x0A, 0x12)),
        (True, [0x0A], (0x04, 0x05, 0x12)),
        (False, [0x0A], (0x04, 0x05, 0xD5)),
    ],
)
def test_a_microstrain_is_set_up_in_its_own_dialect(terminal, drive, legacy, refused, fields):
    with EmulatedMicroStrain(terminal, legacy=legacy, refused_fields=refused) as device:
        driver = drive("microstrain", terminal.path, rate_hz=125)
        driver.wait_for_samples(20)
    assert (device.fields, device.rate_hz) == (fields, 125)
    assert number_of(driver.readings[0].accel[0]) == 0
    assert_unbroken(driver.readings)
    assert driver.readings[-1].orientation == LEVEL_AND_NORTH
    assert np.diff(driver.stamps_ns) == pytest.approx(8e6, abs=1e6)


def test_a_microstrain_left_streaming_is_taken_over_and_left_idle_each_time(terminal, drive):
    with EmulatedMicroStrain(terminal, streaming=True) as device:
        for _ in range(2):
            driver = drive("microstrain", terminal.path)
            driver.wait_for_samples(10)
            driver.stop()
            wait_until(lambda: not device.streaming)
            assert device.heard.endswith(IDLE)


@pytest.mark.parametrize(
    ("legacy", "changes", "stated", "ranges", "warned"),
    [
        (False, {}, 0, {1: 16, 2: 1000}, False),
        (False, {"choices": {1: {5: 40, 6: 20, 7: 8}, 2: {9: 4000, 3: 2000, 1: 500}}}, 0, {1: 20, 2: 2000}, False),
        (False, {"takes_ranges": False}, 0, {1: 8, 2: 500}, True),
        (True, {"ranges": {1: 5, 2: 300}}, 0, {1: 5, 2: 300}, True),
        (True, {"ranges": {1: 5, 2: 300}}, 300, {1: 5, 2: 300}, False),
    ],
)
def test_a_microstrain_s_ranges_are_widened_or_a_narrow_one_is_named(
    terminal, drive, legacy, changes, stated, ranges, warned
):
    device = EmulatedMicroStrain(terminal, lambda number: ((0, 12.0, 0), swaying(number)[1]), legacy=legacy)
    vars(device).update(changes)
    with device:
        driver = drive("microstrain", terminal.path, gyro_range_dps=stated)
        driver.wait_for_samples(5)
        report = driver.report()
    assert device.ranges == ranges
    assert (f"only {ranges[2]} °/s" in report.warning) == warned
    assert (report.values["clipped"] > 0) == (ranges[2] < math.degrees(12))


def test_a_microstrain_that_refuses_its_format(terminal, drive):
    with EmulatedMicroStrain(terminal, refused_fields=[0x05]):
        assert "rate_hz" in drive("microstrain", terminal.path).wait_for_error("refused")


def test_a_sensor_that_forgot_its_set_up_gets_it_again(terminal, drive, monkeypatch):
    monkeypatch.setattr("imu_drivers.driver._RESTART_AFTER_S", 0.3)
    with EmulatedMicroStrain(terminal) as device:
        driver = drive("microstrain", terminal.path)
        driver.wait_for_samples(5)
        device.streaming = False
        driver.wait_for_samples(30)


def test_a_witmotion_from_the_factory_is_found_at_9600_baud_and_sped_up(terminal, drive):
    with EmulatedWitMotion(terminal) as device:
        driver = drive("witmotion", terminal.path)
        driver.wait_for_samples(60)
    assert device.saved == {0x02: 0x0E, 0x1F: 1, 0x03: 0x09, 0x04: 0x06}
    assert_unbroken(driver.readings)
    assert driver.readings[-1].orientation == LEVEL_AND_NORTH


def test_a_witmotion_is_found_at_every_speed_that_its_maker_tries(tmp_path, drive):
    with ExitStack() as stack:
        found = {}
        for baud, configure in product(BAUDS, (True, False)):
            terminal = stack.enter_context(PseudoTerminal(tmp_path / f"{baud}_{configure}"))
            device = stack.enter_context(EmulatedWitMotion(terminal, baud=baud))
            found[baud, configure] = device, drive("witmotion", terminal.path, configure=configure)
        wait_until(lambda: all(len(driver.readings) >= 3 for _, driver in found.values()))
    for (baud, configure), (device, driver) in found.items():
        assert (device.baud, device.rate_hz) == ((max(baud, 115200), 100) if configure else (baud, 10))
        assert driver.readings[-1].gyro[::2] == pytest.approx((0.1, -0.3), abs=0.001)


@pytest.mark.parametrize(
    ("name", "emulate"),
    [
        ("microstrain", lambda terminal: EmulatedMicroStrain(terminal, streaming=True)),
        ("witmotion", lambda terminal: EmulatedWitMotion(terminal, rate_hz=20)),
    ],
)
def test_listening_writes_nothing(terminal, drive, name, emulate):
    with emulate(terminal) as device:
        driver = drive(name, terminal.path, configure=False)
        driver.wait_for_samples(10)
        driver.stop()
    assert device.heard + terminal.read() == b""
    assert_unbroken(driver.readings)


def test_a_few_frames_and_then_silence_are_all_published(terminal, drive):
    driver = drive("witmotion", terminal.path, configure=False)
    terminal.write(b"".join(wit_long_sample(*swaying(number)) for number in range(4)))
    wait_until(lambda: len(driver.readings) == 4)
    assert np.diff(driver.stamps_ns) == pytest.approx(1e7, rel=0.06)


def test_a_board_that_prints_its_own_time_and_units(terminal, drive):
    driver = drive("serial_csv", terminal.path, columns=("time_ms", *MOTION_COLUMNS), accel_unit="g", gyro_unit="deg/s")
    terminal.write(b"ready\n" + b"".join(b"%d,0,0,1,90,0,0\n" % ms for ms in (0, 20, 40, 60, 100, 120)))
    wait_until(lambda: len(driver.readings) == 6)
    assert (driver.readings[0].gyro[0], driver.readings[0].accel[2]) == pytest.approx((math.pi / 2, 9.80665))
    assert np.diff(driver.stamps_ns) / 1e6 == pytest.approx([20, 20, 20, 40, 20], rel=0.06)
    assert driver.report().values["lost"] == 1


def test_a_replug_is_reported_and_survived(terminal, drive):
    terminal.unplug()
    driver = drive("microstrain", terminal.path)
    assert "ls /dev/serial/by-id" in driver.wait_for_error("does not exist")
    for _ in range(3):
        terminal.plug_in()
        with EmulatedMicroStrain(terminal):
            driver.wait_for_samples(20)
        terminal.unplug()
        driver.wait_for_error("plug")
    assert driver.report().values["reconnects"] == 2
    assert (np.diff(driver.stamps_ns) > 0).all()


def test_a_full_port_is_a_fault_but_a_stall_of_the_process_is_not(terminal, monkeypatch):
    with closing(SerialLink(terminal.path, 0)) as link:
        link.open()
        written = stall_after_writes(monkeypatch, 1.1)
        link.write(b"set-up")
        assert written == [terminal.read(30)] == [b"set-up"]
        terminal.block()
        with pytest.raises(LinkError, match="takes no more bytes"):
            link.write(b"more")


def test_a_missing_port_is_tried_less_and_less_often(tmp_path, drive, monkeypatch):
    tries_s, really_open = [], serial.Serial.open
    monkeypatch.setattr(serial.Serial, "open", lambda port: (tries_s.append(time.monotonic()), really_open(port)))
    drive("microstrain", str(tmp_path / "absent"))
    wait_until(lambda: len(tries_s) >= 4)
    assert (np.diff(tries_s[:4]) >= [0.2, 0.4, 0.8]).all()


def test_low_latency_is_asked_for(terminal, drive, monkeypatch):
    asked = []
    monkeypatch.setattr(serial.Serial, "set_low_latency_mode", lambda _, wanted: asked.append(wanted))
    drive("microstrain", terminal.path, configure=False)
    assert asked == [True]


@pytest.mark.parametrize(("name", "group"), [("microstrain", "dialout"), ("lsm6dsm", "i2c")])
def test_a_forbidden_port_names_the_group_to_join(terminal, drive, monkeypatch, name, group):
    def forbid(path, *_):  # no file mode would stop root
        raise PermissionError(errno.EACCES, "Permission denied", path)

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", forbid)
        assert f"usermod -aG {group}" in drive(name, terminal.path).report().error


def test_a_port_that_another_driver_holds(terminal, drive):
    drive("microstrain", terminal.path, configure=False)
    assert "in use" in drive("microstrain", terminal.path, configure=False).report().error


@pytest.mark.parametrize(("name", "kind"), [("microstrain", "serial port"), ("mpu6050", "I2C bus")])
def test_a_file_that_is_no_port(tmp_path, drive, name, kind):
    (tmp_path / "notes").write_text("keep")
    assert kind in drive(name, str(tmp_path / "notes")).report().error
    assert (tmp_path / "notes").read_text() == "keep"


@pytest.mark.parametrize("configure", [True, False])
def test_a_wrong_baud_rate_is_named_and_the_right_one_works(terminal, drive, configure):
    with EmulatedMicroStrain(terminal, streaming=True, baud=230400):
        driver = drive("microstrain", terminal.path, configure=configure)
        driver.wait_for_error("set 'baud'")
        driver.stop()
        assert driver.readings == []
        drive("microstrain", terminal.path, configure=configure, baud=230400).wait_for_samples(5)


@pytest.mark.parametrize(("header", "cause"), [(b"", "have 7 fields"), (b"\nt,gx,gy,gz,ax,ay,az\n", "board's header")])
def test_wrong_columns_are_named(terminal, drive, header, cause):
    driver = drive("serial_csv", terminal.path)

    def is_named():
        terminal.write(header + b"1234," + csv_line(*swaying(0)))
        return cause in driver.report().error

    wait_until(is_named)


@pytest.mark.parametrize(
    ("name", "port", "parameters", "cause"),
    [
        ("", "port", {}, "'device' is not set"),
        ("bno055", "port", {}, "microstrain, lsm6dsm"),
        ("microstrain", "", {}, "'port' is not set"),
        ("microstrain", "port", {"segment": "left shoe"}, "'segment'"),
        ("witmotion", "port", {"baud": 9600}, "too slow for 100 Hz"),
    ],
)
def test_parameters_that_cannot_work_are_refused(drive, name, port, parameters, cause):
    with pytest.raises(InputError, match=cause):
        drive(name, port, **parameters)


def test_a_bug_on_the_reading_thread_is_not_taken_for_silence(terminal, drive, monkeypatch):
    monkeypatch.setattr(MipDecoder, "feed", lambda *_: 1 / 0)
    driver = drive("microstrain", terminal.path, configure=False)
    terminal.write(mip_sample(*swaying(0), 1.0))
    with pytest.raises(ZeroDivisionError):
        driver.wait_for_error("never")

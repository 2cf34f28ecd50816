"""The Xsens DOT driver through the real bleak, on a private D-Bus with an emulated sensor. No radio is used."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pytest

from gait_phase_common.errors import InputError
from support.imu_wire import number_of, swaying

pytest.importorskip("bleak", reason="needs the 'ble' extra")
if not shutil.which("dbus-daemon"):
    pytest.skip("needs dbus-daemon", allow_module_level=True)

from support.bluez import ADDRESS, EmulatedDot


@pytest.fixture
def dot(monkeypatch):
    with tempfile.TemporaryDirectory() as folder, EmulatedDot(Path(folder)) as dot:
        monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", dot.address)
        yield dot


def test_a_sensor_left_running_is_set_up_read_across_its_clocks_wrap_and_stopped(dot, drive):
    dot.measuring = True
    driver = drive("xsens_dot", ADDRESS)
    driver.wait_for_samples(75)
    lost = driver.report().values["lost"]
    driver.stop()
    assert (dot.rate_hz, dot.violations, dot.measuring, dot.connected, lost) == (60, [], False, False, 0)
    last = driver.readings[-1]
    gyro, accel = swaying(number_of(last.accel[0]))
    assert (*last.gyro, *last.accel, *last.orientation) == pytest.approx((*gyro, *accel, 0.6, 0, 0.8, 0), abs=1e-5)
    assert driver.readings[0].time_s > last.time_s
    assert np.percentile(np.diff(driver.stamps_ns), [5, 95]) == pytest.approx(1e9 / 60, rel=0.1)


def test_cut_notifications_are_named_and_a_dropped_link_is_set_up_again(dot, drive):
    dot.largest_notification = 20
    driver = drive("xsens_dot", ADDRESS, rate_hz=35)
    driver.wait_for_error("cut short")
    assert not driver.readings
    dot.in_range = False
    driver.wait_for_error("link dropped")
    dot.in_range, dot.measuring, dot.largest_notification = True, False, 244
    driver.wait_for_samples(3)
    assert (dot.rate_hz, dot.violations) == (30, [])


@pytest.mark.parametrize(("port", "configure", "cause"), [("/dev/ttyUSB0", True, "address"), (ADDRESS, False, "told")])
def test_what_a_dot_cannot_do_is_refused(port, configure, cause, drive):
    with pytest.raises(InputError, match=cause):
        drive("xsens_dot", port, configure=configure)

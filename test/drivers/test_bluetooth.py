"""The WitMotion driver through the real bleak, on a private D-Bus with an emulated BlueZ. No radio is used."""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from gait_phase_common.errors import InputError
from support.imu_wire import number_of

pytest.importorskip("bleak", reason="needs the 'ble' extra")
if not shutil.which("dbus-daemon"):
    pytest.skip("needs dbus-daemon", allow_module_level=True)

from support.bluez import ADDRESS, EmulatedBluez


@pytest.fixture(autouse=True)
def bluez(monkeypatch):
    # pytest's own folders are too long for the name of a socket.
    with tempfile.TemporaryDirectory() as folder, EmulatedBluez(Path(folder)) as bluez:
        monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", bluez.address)
        yield bluez


def test_a_sensor_is_set_up_read_evenly_and_let_go(bluez, drive):
    driver = drive("witmotion", ADDRESS)
    driver.wait_for_samples(100)
    driver.stop()
    assert [command.hex() for command in bluez.commands] == ["ffaa6988b5", "ffaa1f0100", "ffaa030900", "ffaa000000"]
    assert set(np.diff([number_of(reading.accel[0]) for reading in driver.readings]) % 250) == {1}
    assert np.percentile(np.diff(driver.stamps_ns), [5, 95]) == pytest.approx(1e7, rel=0.3)
    assert not bluez.connected


def test_walking_out_of_range_and_back(bluez, drive):
    driver = drive("witmotion", ADDRESS, configure=False)
    driver.wait_for_samples(10)
    bluez.in_range = False
    driver.wait_for_error("link dropped")
    bluez.in_range = True
    driver.wait_for_samples(10)
    assert bluez.commands == []
    assert (np.diff(driver.stamps_ns) > 0).all()


@pytest.mark.parametrize(
    ("setting", "value", "advice"),
    [
        ("powered", False, "bluetoothctl"),
        ("in_range", False, "switch the sensor on"),
        ("uuid_ending", "0" * 12, "kind"),
    ],
)
def test_each_failure_says_what_to_do(bluez, drive, monkeypatch, setting, value, advice):
    monkeypatch.setattr("imu_drivers.links.bluetooth._CONNECT_TIMEOUT_S", 0.5)
    setattr(bluez, setting, value)
    drive("witmotion", ADDRESS).wait_for_error(advice)


def test_without_bleak_the_extra_is_named(drive, monkeypatch):
    monkeypatch.setitem(sys.modules, "bleak", None)
    with pytest.raises(InputError, match="pip install bleak"):
        drive("witmotion", ADDRESS)

"""A user's own device, as the manual writes it, and the scales and axes that any device takes."""

import re
import struct

import pytest

from gait_phase_common.parameters import ParameterError
from imu_drivers.parameters import DriverParameters
from support.shared import ROOT
from support.terminal import wait_until


@pytest.fixture(autouse=True)
def own_module(tmp_path, monkeypatch):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/sensors.md").read_text(), re.DOTALL)
    (tmp_path / "my_lab.py").write_text(example)
    monkeypatch.syspath_prepend(tmp_path)


def test_the_manuals_device_streams_with_its_scale_and_axes_corrected(terminal, drive):
    driver = drive("my_lab:Insole", terminal.path, axes="-xzy", accel_scale=2, gyro_scale=0.5)
    terminal.write(b"".join(b"\xaa\x55" + struct.pack("<I6f", 10 * n, 2, 4, 6, 1, 4.9, 0) for n in range(20))[3:])
    wait_until(lambda: len(driver.readings) == 19)
    assert (*driver.readings[0].gyro, *driver.readings[0].accel) == pytest.approx((-1, 3, 2, -2, 0, 9.8))


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"device": "insole"}, "witmotion.*or your own as module:Class"),
        ({"device": "no_lab:Insole"}, "cannot be loaded.*no_lab"),
        ({"device": "my_lab:Sole"}, "cannot be loaded.*Sole"),
        ({"device": "my_lab:Packets"}, "is no imu_drivers.devices.Device"),
        ({"device": "imu_drivers.devices:Device"}, "lacks close"),
        ({"device": "my_lab:Insole", "axes": "xxz"}, "'axes'.*once each"),
    ],
)
def test_a_device_that_cannot_run_is_refused_before_anything_starts(values, cause):
    with pytest.raises(ParameterError, match=cause):
        DriverParameters(port="/dev/null", **values)

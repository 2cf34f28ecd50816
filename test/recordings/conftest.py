import subprocess
import sys

import numpy as np
import pytest

from gait_phase_common.samples import ImuSeries


@pytest.fixture(scope="session")
def make_walk():
    """Makes made-up readings of the size of a walk's, at 100 Hz, with few enough digits to survive any text."""

    def make(seconds=3.0, sensors=("left_shoe",), quat=False, start_s=0.0):
        time_s = np.arange(round(seconds * 100)) / 100
        series = {}
        for number, sensor in enumerate(sensors):
            turn = 2 * np.pi * (time_s / 1.13 + number / 4)
            gyro = np.column_stack([0.5 * np.cos(turn), 5 * np.sin(turn), 0.3 * np.sin(2 * turn)])
            accel = np.column_stack([2 * np.sin(turn), np.cos(turn), 9.81 + 3 * np.sin(2 * turn)])
            quats = np.column_stack([np.cos(turn), 0 * turn, np.sin(turn), 0 * turn]).round(4) if quat else None
            series[sensor] = ImuSeries((start_s + time_s).round(2), gyro.round(4), accel.round(4), quats)
        return series

    return make


@pytest.fixture(scope="session")
def assert_same():
    def check(read, expected, atol=0.0, rows=slice(None)):
        assert list(read) == list(expected)
        for sensor, one in expected.items():
            assert (read[sensor].quat is None) == (one.quat is None)
            for name in ("time_s", "gyro", "accel", *(() if one.quat is None else ("quat",))):
                np.testing.assert_allclose(getattr(read[sensor], name), getattr(one, name)[rows], rtol=0, atol=atol)

    return check


@pytest.fixture
def gait_phase(tmp_path):
    """Runs the real command in the test's folder."""

    def run(*arguments):
        entry = "from gait_phase_tools.cli.main import main; main()"
        command = [sys.executable, "-c", entry, *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)

    return run

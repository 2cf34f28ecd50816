import subprocess
import sys

import numpy as np

from gait_phase_recordings import open_recording, read_events
from gait_phase_sim import Scenario, simulate


def run(*arguments):
    program = "from gait_phase_tools.cli.main import main; main()"
    command = [sys.executable, "-c", program, "simulate", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_the_files_hold_the_library_s_default_scenario(tmp_path):
    assert run("--out", tmp_path / "walk.csv", "--seed", 3).returncode == 0
    expected = simulate(Scenario(), 3)
    written = open_recording(tmp_path / "walk.csv").load()
    assert set(written) == set(expected.sensors)
    np.testing.assert_allclose(written["right_thigh"].quat, expected.sensors["right_thigh"].quat, atol=1e-4)
    np.testing.assert_allclose(written["left_shoe"].accel, expected.sensors["left_shoe"].accel, atol=1e-3)
    assert [event[1:] for event in read_events(tmp_path / "walk.csv")] == [event[1:] for event in expected.events]


def test_a_bad_option_gives_one_line_and_no_file(tmp_path):
    result = run("--out", tmp_path / "walk.csv", "--rate-hz", "nan")
    assert result.returncode == 1
    assert result.stderr == "error: the rate is nan; it must be from 15 to 1000 Hz\n"
    assert not list(tmp_path.iterdir())

"""gait-phase export-c"""

import json
import sys

import numpy as np
import pytest

from gait_phase_estimator.calibration import SensorCalibration, write_calibration
from gait_phase_estimator.sensor.mounting.stated import parse_mounting
from gait_phase_estimator.shoe.paper import PaperDetector
from gait_phase_estimator.shoe.rsvm import RsvmDetector, RsvmModel
from gait_phase_estimator.shoe.state_machine import StateMachineParameters
from gait_phase_tools.c_header import MOST_VECTORS, model_path
from gait_phase_tools.cli.main import main
from support.firmware import assert_matches


@pytest.fixture
def export(monkeypatch, capsys, tmp_path):
    """Runs the command in an empty folder; gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def exported(*arguments):
        monkeypatch.setattr(sys, "argv", ["gait-phase", "export-c", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return exported


def own_model(path, **changes):
    path.write_text(json.dumps(json.loads(model_path("rsvm").read_text()) | changes))
    return path


def test_prints_what_it_would_write(export, tmp_path):
    status, printed, note = export("rsvm")
    assert export("rsvm", "--out", "new/model.h")[0] == status == 0
    assert (tmp_path / "new/model.h").read_text() == printed
    assert "no mounting" in note


def test_own_model_settings_and_calibration_reach_the_c(export, compile_c, tmp_path, walk):
    shipped = RsvmModel.load()
    path = own_model(
        tmp_path / "mine.json",
        gamma=0.8 * shipped.gamma,
        centres=shipped.centres[:-3].tolist(),
        weights=shipped.weights[:-3].tolist(),
        command='*/ #error "text from the file"',
    )
    rotation, bias = parse_mounting("rpy=20,-35,110"), (0.1, -0.15, 0.05)
    write_calibration(tmp_path / "me.json", {"right_shoe": SensorCalibration(rotation, bias)})
    (tmp_path / "rig.yaml").write_text("/right/*:\n  ros__parameters:\n    state_machine: {confirm_s: 0.04}\n")
    _, header, note = export(path, "--side", "right", "--calibration", "me.json", "--params", "rig.yaml")
    assert not note and '"right"' in header
    detector = RsvmDetector(RsvmModel.load(path), StateMachineParameters(confirm_s=0.04))
    assert_matches(compile_c(tmp_path, header, "detect"), detector, walk.time_s, walk.gyro @ rotation + bias, walk.gyro)


def test_the_paper_model_is_mirrored_for_a_right_shoe_with_a_stated_mounting(export, compile_c, tmp_path, walk):
    header = export("rsvm-paper", "--side", "right", "--mounting", "-yxz")[1]
    gyro = walk.gyro[:1200] + np.outer(walk.gyro[:1200, 1], [0.4, 0, 0])
    program = compile_c(tmp_path, header, "detect")
    assert_matches(program, PaperDetector("right"), walk.time_s[:1200], gyro @ parse_mounting("-yxz"), gyro)


@pytest.mark.parametrize(
    ("arguments", "changes", "words"),
    [
        (["imu-net"], {}, "imu-net: is neither"),
        (["mine.json"], {"kind": "calibration"}, "mine.json: its kind"),
        (["mine.json"], {"format_version": 2}, "mine.json: has format version 2"),
        (["mine.json"], {"bias": [1e39, 0, 0]}, "mine.json: has numbers too large"),
        (["mine.json"], {"scale": [1e-320] * 5}, "mine.json: has numbers too large"),
        (["mine.json"], {"centres": [], "weights": []}, "mine.json: 'centres'"),
        (
            ["mine.json"],
            {"centres": [[0] * 5] * (MOST_VECTORS + 1), "weights": [[0] * 3] * (MOST_VECTORS + 1)},
            "holds at most",
        ),
        (["mine.json", "--out", "mine.json"], {}, "would overwrite"),
        (["rsvm", "--side", "right", "--calibration", "me.json", "--out", "me.json"], {}, "would overwrite"),
        (["rsvm", "--calibration", "me.json"], {}, "calibrates right_shoe, and not left_shoe"),
        (["rsvm", "--mounting", "auto"], {}, "cannot find its own"),
        (["rsvm", "--mounting", "yxz"], {}, "mirror image"),
        (["rsvm", "--side", "both"], {}, "left or right"),
    ],
)
def test_bad_input_is_one_line_and_changes_nothing(export, tmp_path, arguments, changes, words):
    own_model(tmp_path / "mine.json", **changes)
    write_calibration(tmp_path / "me.json", {"right_shoe": SensorCalibration(np.eye(3))})
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, printed, error = export(*arguments)
    assert (status, printed, error.count("\n")) == (1, "", 1) and words in error
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before

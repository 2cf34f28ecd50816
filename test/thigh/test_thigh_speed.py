import json
import math

import numpy as np
import pytest

from gait_phase_common.errors import InputError
from gait_phase_estimator.model_files import SHIPPED
from gait_phase_estimator.thigh import ThighSpeedModel
from gait_phase_recordings import write_recording
from gait_phase_sim import Scenario, parse_bouts, simulate
from gait_phase_tools.training.thigh_speed import Trial, middle_strides, train
from support.shared import shared_path


def sensors(bouts):
    return simulate(Scenario(parse_bouts(bouts), rate_hz=50)).sensors


def walking_mps(model, speed_mps):
    strides = middle_strides(sensors(f"walk:25@{speed_mps}")["left_thigh"])
    return np.mean([model.speed_mps(*stride, running=False) for stride in strides])


@pytest.mark.parametrize("speed_mps", [0.3, 0.8, 1.4])
def test_the_shipped_model_is_sensible_down_to_a_slow_walk(speed_mps):
    assert walking_mps(ThighSpeedModel.load(), speed_mps) == pytest.approx(speed_mps, abs=0.2)


def test_an_unknown_radius_is_an_unknown_speed_but_an_unknown_stride_time_is_not():
    model = ThighSpeedModel.load()
    assert math.isnan(model.speed_mps(math.nan, 1.1, False))
    assert model.speed_mps(2.2, math.nan, False) == pytest.approx(model.speed_mps(2.2, 1.15, False), rel=0.05)


@pytest.mark.parametrize(
    ("speed_mps", "stride_time_s", "running"),
    [(2.15, 0.87, False), (2.0, 0.73, True), (3, 0.83, True), (0.5, 0.7, False)],
)
def test_a_trial_is_a_run_by_its_speed_and_stride_time(speed_mps, stride_time_s, running):
    assert Trial(np.array([[3, stride_time_s]]), speed_mps).running == running


def test_training_on_own_walks_fits_them_and_keeps_the_running_law(tmp_path):
    recordings = [(tmp_path / f"{speed_mps}.csv", speed_mps) for speed_mps in (0.5, 1.0, 1.6)]
    for path, speed_mps in recordings:
        write_recording(path, sensors(f"walk:15@{speed_mps}"))
    train([(path, 1.3 * speed_mps) for path, speed_mps in recordings], tmp_path / "model.json", "by a test")
    model = ThighSpeedModel.load(tmp_path / "model.json")
    assert walking_mps(model, 1.3) == pytest.approx(1.3 * 1.3, abs=0.1)
    assert model.running == ThighSpeedModel.load().running


@pytest.mark.parametrize(("bouts", "speed_mps"), [("stand:5", 1.0), ("walk:9", math.nan), ("walk:9", -1.0)])
def test_training_refuses_what_it_cannot_learn_from(tmp_path, bouts, speed_mps):
    write_recording(tmp_path / "own.csv", sensors(bouts))
    with pytest.raises(InputError, match=r"own\.csv"):
        train([(tmp_path / "own.csv", speed_mps)], tmp_path / "model.json", "by a test")
    assert not (tmp_path / "model.json").exists()


@pytest.mark.parametrize("change", [{"walking": [1, -1, 0]}, {"running": [1, 1]}, {"format_version": 99}])
def test_a_damaged_model_is_refused(tmp_path, change):
    content = json.loads((SHIPPED / "thigh_speed.json").read_text())
    (tmp_path / "bad.json").write_text(json.dumps(content | change))
    with pytest.raises(InputError, match=r"bad\.json"):
        ThighSpeedModel.load(tmp_path / "bad.json")


def test_the_shipped_model_comes_from_its_sources(tmp_path):
    index = shared_path("data/index.csv")
    header, *rows = (line.split(",") for line in index.read_text().splitlines())
    split, speed = header.index("split"), header.index("speed_mps")
    speeds = {row[0]: row[speed] for row in rows if row[split] == "train"}
    sources = json.loads((SHIPPED / "thigh_speed.json").read_text())["sources"]
    train([(index.parent / name, float(speeds[name])) for name in sources], tmp_path / "model.json", "by a test")
    again, shipped = ThighSpeedModel.load(tmp_path / "model.json"), ThighSpeedModel.load()
    assert again.walking + again.running == pytest.approx(shipped.walking + shipped.running, abs=0.01)

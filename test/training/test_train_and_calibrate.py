import json

import numpy as np
import pytest

from gait_phase_common.vocabulary import GROUNDS, SEGMENTS, SIDES, Task
from gait_phase_estimator import Event, LegParameters, SensorParameters
from gait_phase_estimator.model_files import SHIPPED, ModelFile
from gait_phase_estimator.perceptron import Perceptron
from gait_phase_estimator.segments import describe
from gait_phase_estimator.sensor import network, placement
from gait_phase_estimator.sensor.ground import FEATURES
from gait_phase_estimator.sensor.kinematics import Kinematics
from gait_phase_estimator.sensor.mounting.stated import parse_mounting
from gait_phase_estimator.sensor.ticks import ticks_of
from gait_phase_recordings import write_recording
from gait_phase_tools.training.sources import gather_sources
from support.commands import gait_phase, write_walk
from support.walking import STATED, between, estimate, left, scored, turned, walker

SIDEWAYS = parse_mounting("z-yx")


def run(*arguments):
    ended = gait_phase(*arguments)
    assert ended.status == 0, ended.err


@pytest.fixture
def recording(tmp_path):
    sensors = walker("stand:2,walk:25@1.1,stand:2", seed=3).sensors
    write_recording(
        tmp_path / "walk.csv", {name: turned(sensors[name], SIDEWAYS) for name in ("left_shoe", "left_thigh")}
    )
    return tmp_path / "walk.csv"


def test_a_detector_trained_on_one_sideways_walk_is_reproducible_and_serves_another_walker(recording, tmp_path):
    first, second = tmp_path / "first.json", tmp_path / "second.json"
    for out in (first, second):
        run("train", "rsvm", recording, "--out", out)
    assert first.read_text() == second.read_text()
    assert json.loads(first.read_text())["command"] == "gait-phase train rsvm walk.csv --seed=0"
    result = estimate(left(walker(), "shoe"), LegParameters(detector_model=str(first)))
    assert scored(result, walker()).events[Event.TOE_OFF].summary()["mean_absolute_error_ms"] < 20


def test_the_papers_detector_trains(recording, tmp_path):
    run("train", "rsvm-paper", recording, "--out", tmp_path / "model.json")
    result = estimate(left(walker(), "shoe"), LegParameters("rsvm-paper", str(tmp_path / "model.json")))
    assert scored(result, walker()).events[Event.TOE_OFF].f1 > 0.7


def test_a_cycle_network_trains_and_loads(recording, tmp_path, monkeypatch):
    pytest.importorskip("torch")
    for kind in ("GAITS", "FIDGETS"):
        monkeypatch.setattr(f"gait_phase_tools.training.cycle_examples._SIMULATED_{kind}", 2)
    monkeypatch.setattr("gait_phase_tools.training.cycle._POOL", 64)
    run("train", "cycle", recording, "--segment", "thigh", "--updates", 30, "--out", tmp_path / "model.json")
    result = estimate(
        left(walker(), "thigh"), LegParameters(thigh=SensorParameters("xyz", str(tmp_path / "model.json")))
    )
    assert np.isfinite(between(result, "cycle", 4, 14)).mean() > 0.5


def test_a_classifier_of_the_ground_trains_and_tells_stairs_that_it_has_not_seen(recording, tmp_path, monkeypatch):
    monkeypatch.setattr("gait_phase_tools.training.perceptron._PASSES", 150)
    monkeypatch.setattr("gait_phase_tools.training.ground._KINDS", {"stairs": 0.6, "ramps": 0.4})
    run("train", "ground", recording, "--clips", 100, "--out", tmp_path / "model.json")
    model = Perceptron.read(ModelFile(tmp_path / "model.json", "shoe-ground"), FEATURES, len(GROUNDS))
    monkeypatch.setattr("gait_phase_estimator.sensor.pipeline.ground_model", lambda _: model)
    result = estimate(left(walker("stand:2,walk:5,stairs_up:9"), "shoe"), STATED)
    assert [np.median(between(result, "task", *span_s)) for span_s in ((3, 7), (10, 15))] == [
        Task.LEVEL,
        Task.STAIRS_UP,
    ]


def test_numpy_runs_the_network_that_torch_trains(monkeypatch):
    torch = pytest.importorskip("torch")
    from gait_phase_tools.training import cycle

    monkeypatch.setattr(cycle, "_has_bfloat16", lambda: False)
    trained, inputs = cycle._Network(), np.random.default_rng(0).normal(size=(60, network.INPUTS))
    arrays = trained.arrays()
    ours = network.CycleNetwork(
        network.CycleModel((arrays["lstm_1"], arrays["lstm_2"]), arrays["dense"], arrays["output"])
    )
    assert ours.run(inputs) == pytest.approx(
        trained(torch.tensor(inputs, dtype=torch.float32))[0].detach().numpy(), abs=1e-4
    )


def test_training_can_start_from_a_shipped_network():
    pytest.importorskip("torch")
    from gait_phase_tools.training import cycle

    shipped, started = network.CycleModel.load("shoe"), cycle._Network()
    started.start_from(shipped)
    expected = dict(
        zip(("lstm_1", "lstm_2", "dense", "output"), (*shipped.lstms, shipped.dense, shipped.output), strict=True)
    )
    for name, values in started.arrays().items():
        np.testing.assert_allclose(values, expected[name], atol=1e-5)


def test_a_placement_check_trains_and_tells_another_walkers_segments_apart(tmp_path):
    walk = write_walk(tmp_path / "walk.csv", [f"{side}_{segment}" for side in SIDES for segment in SEGMENTS], seed=3)
    run("train", "placement", walk, "--clips", 50, "--out", tmp_path / "placement.json")
    model = placement.PlacementModel.load(tmp_path / "placement.json")
    for number, segment in enumerate(model.segments):
        kinematics, ticks = Kinematics(describe(segment)), ticks_of(walker().sensors[f"left_{segment}"])[1]
        window = np.array([kinematics.update(tick) for tick in ticks[300:500].tolist()])
        assert model.chances(placement.features(window, 40)).mean(axis=0).argmax() == number


@pytest.mark.parametrize("header", ["file,split", "My index\n\nFile , SPLIT"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_the_test_split_is_never_trained_on(tmp_path, header, separator):
    (tmp_path / "index.csv").write_text(f"{header}\na.csv,train\n\nb.csv, Test\n".replace(",", separator))
    assert [source.path.name for source in gather_sources([tmp_path / "index.csv"])] == ["a.csv"]


@pytest.mark.parametrize("command", [("train", "rsvm"), ("calibrate",)])
def test_standing_is_refused_and_no_input_is_overwritten(command, recording, tmp_path):
    before = recording.read_bytes()
    assert "overwrite the input" in gait_phase(*command, recording, "--out", recording).err
    assert recording.read_bytes() == before
    write_recording(tmp_path / "stand.csv", walker("stand:5").sensors)
    ended = gait_phase(*command, tmp_path / "stand.csv", "--out", tmp_path / "out.json")
    assert ended.status == 1 and "stand.csv" in ended.err and " ten " in ended.err
    assert not (tmp_path / "out.json").exists()


@pytest.mark.parametrize("name", ["rsvm", "rsvm-paper", "shoe-cycle", "shank-cycle", "thigh-cycle", "placement"])
def test_a_shipped_model_says_how_it_was_made(name):
    model = json.loads((SHIPPED / f"{name}.json").read_text())
    assert model["command"].startswith("gait-phase train")
    assert f"--seed={model['seed']}" in model["command"]
    assert model["sources"]
    assert not {"hugadb", "sfu", "bench"} & set(model["sources"])  # which have no open licence


def test_a_calibration_is_trusted_from_the_first_step_and_sets_the_thighs_speed(recording, tmp_path):
    run("calibrate", recording, "--speed", 1.4, "--out", tmp_path / "calibration.json")
    saved = LegParameters(calibration=str(tmp_path / "calibration.json"))
    sensors = {
        segment: turned(series, SIDEWAYS)
        for segment, series in left(walker("stand:2,walk:12@1.1", seed=3), "shoe", "thigh").items()
    }
    assert between(estimate(sensors, saved), "confidence", 0.5, 1.5).min() > 0.5
    assert np.median(between(estimate({"thigh": sensors["thigh"]}, saved), "speed_mps", 7, 13)) == pytest.approx(
        1.4, abs=0.1
    )


def test_events_files_that_a_pattern_brings_along_are_not_recordings(tmp_path):
    write_walk(tmp_path / "walk.csv", events=True)
    assert [source.path.name for source in gather_sources(sorted(tmp_path.glob("*.csv")))] == ["walk.csv"]


@pytest.mark.parametrize("model", ["rsvm", "thigh-speed", "signature"])
def test_a_file_that_needs_an_option_is_sent_to_convert(model, recording, tmp_path):
    recording.write_text("".join(line.partition(",")[2] for line in recording.read_text().splitlines(True)))
    (tmp_path / "index.csv").write_text("file,activity,speed_mps\nwalk.csv,walk,1.1\n")
    ended = gait_phase("train", model, tmp_path / "index.csv", "--out", tmp_path / "model")
    assert ended.status == 1 and "gait-phase convert" in ended.err and "--rate" in ended.err

import pytest

from gait_phase_recordings import write_events, write_recording
from gait_phase_sim import Scenario, parse_bouts, simulate
from support.commands import gait_phase, read_metrics, short_walk, write_walk
from support.shared import shared_path

BOTH = ("left_shoe", "right_shoe")


def evaluate(path, *options, status=0):
    out = path.parent / "out"
    ended = gait_phase("evaluate", path, "--out", out, *options)
    assert ended.status == status, ended.err
    return next(iter(read_metrics(out)["recordings"].values())), ended.err


def shifted(by_s, side="left"):
    return [event._replace(time_s=event.time_s + by_s) for event in short_walk().events if event.side == side]


def test_each_kind_of_reference_is_named_and_pooled_apart(tmp_path):
    paths = [
        write_walk(tmp_path / "a.csv", BOTH, events=True),
        write_walk(tmp_path / "b.csv", events=True),
        write_walk(tmp_path / "shoe.csv"),
        write_walk(tmp_path / "thigh.csv", ["right_thigh"]),
    ]
    assert gait_phase("evaluate", *paths, "--out", tmp_path).status == 0
    metrics = read_metrics(tmp_path)
    assert metrics["format_version"] == 1
    kinds = {kind: group["recordings"] for kind, group in metrics["pooled"].items()}
    assert kinds == {"events_file": ["a", "b"], "model_labelled": ["shoe"], "none": ["thigh"]}
    assert all(name in kinds[recording["reference"]] for name, recording in metrics["recordings"].items())
    a, b, shoe, thigh = (recording["detectors"]["rsvm"] for recording in metrics["recordings"].values())
    pooled = metrics["pooled"]["events_file"]["detectors"]["rsvm"]
    assert pooled["events"]["toe_off"]["matched"] == sum(each["events"]["toe_off"]["matched"] for each in (a, b)) > 20
    assert shoe["events"]["heel_strike"]["f1"] > 0.8
    assert thigh["events"]["heel_strike"]["f1"] is thigh["cycle"]["rmse_percent"] is None
    assert thigh["strides"]["count"] > 3
    assert abs(a["symmetry_percent"]["stride_time_s"]) < 10
    assert b["symmetry_percent"]["stride_time_s"] is None


def test_a_known_error_of_the_reference_comes_out_as_bias(tmp_path):
    path = write_walk(tmp_path / "walk.csv", events=True)
    before = evaluate(path)[0]["detectors"]["rsvm"]
    after = evaluate(path, "--shift-events", -0.04)[0]["detectors"]["rsvm"]
    for figure in ("bias_ms", "mean_delay_ms"):
        assert after["events"]["toe_off"][figure] - before["events"]["toe_off"][figure] == pytest.approx(40, abs=0.1)
    expected = -4 / before["strides"]["stride_time_s"]["mean"]
    assert after["cycle"]["bias_percent"] - before["cycle"]["bias_percent"] == pytest.approx(expected, abs=0.5)


def test_what_the_reference_lacks_is_unknown_and_not_wrong(tmp_path):
    path = write_walk(tmp_path / "walk.csv")
    write_events(path, [event for event in shifted(0) if event.event.word != "heel_off"])
    figures = evaluate(path)[0]["detectors"]["rsvm"]
    assert figures["events"]["heel_off"]["f1"] is figures["phase"]["accuracy"] is None
    assert figures["phase"]["stance_swing_accuracy"] > 0.8


def test_detectors_stand_side_by_side_on_a_real_walk(tmp_path):
    path = shared_path("data/gaitmap/2x20m.csv.gz")
    assert gait_phase("evaluate", path, "--out", tmp_path, "--detector=rsvm-paper", "--detector=rsvm").status == 0
    recording = read_metrics(tmp_path)["recordings"]["2x20m"]
    paper, ours = (recording["detectors"][name]["events"] for name in ("rsvm-paper", "rsvm"))
    assert ours["heel_strike"]["f1"] > 0.95
    assert paper != ours
    assert "rsvm-paper and rsvm" in (tmp_path / "report.html").read_text(), "they share one curve of cycle error"
    assert not any("events.csv" in warning for warning in recording["warnings"])


def test_a_detector_of_two_classes_misses_no_heel_off(tmp_path):
    path = write_walk(tmp_path / "walk.csv", events=True)
    options = ("--detector=rsvm", "--detector=imu-net", "--require", "events.heel_off.f1>0.5")
    figures = evaluate(path, *options)[0]["detectors"]["imu-net"]
    assert figures["events"]["heel_off"]["f1"] is figures["phase"]["accuracy"] is None
    assert figures["events"]["toe_off"]["f1"] > 0.8


def test_a_real_run_is_labelled_facing_forward_and_its_flaws_are_named(tmp_path):
    path = shared_path("samples/exports/arduino_shoe_run.csv")
    assert gait_phase("evaluate", path, "--out", tmp_path, "--map", "body=left_shoe").status == 0
    recording = read_metrics(tmp_path)["recordings"][path.stem]
    assert recording["detectors"]["rsvm"]["events"]["heel_strike"]["f1"] > 0.8
    assert "missing in 499 places" in " ".join(recording["warnings"])
    assert "clipped: accel y" in " ".join(recording["warnings"])


@pytest.mark.parametrize("by_s", [0.4, -2.7, 1.7e9])
def test_events_on_another_clock_are_noticed_and_fail_a_requirement(tmp_path, by_s):
    path = write_walk(tmp_path / "walk.csv")
    write_events(path, shifted(by_s))
    recording, err = evaluate(path, "--require", "events.heel_strike.f1>0.8", status=3)
    (warning,) = (text for text in recording["warnings"] if "another clock" in text)
    assert warning in err
    advised_s = float(warning.split()[-1])
    assert advised_s == pytest.approx(-by_s, abs=0.06)
    _, err = evaluate(path, "--require", "events.heel_strike.f1>0.8", "--shift-events", advised_s)
    assert "clock" not in err


def test_events_of_the_wrong_leg_are_noticed(tmp_path):
    path = write_walk(tmp_path / "walk.csv")
    write_events(path, shifted(0, "right"))
    recording, err = evaluate(path)
    assert "names the right side, which the recording lacks" in err
    assert recording["scored_sides"] == []
    other = {"left": "right", "right": "left"}
    write_events(write_walk(path, BOTH), [event._replace(side=other[event.side]) for event in short_walk().events])
    assert "left and right swapped" in evaluate(path)[1]


@pytest.mark.parametrize(
    ("requirement", "status"), [("cycle.rmse_percent <= 20", 0), ("cycle.coverage>1", 3), ("latency.p99_ms<9", 3)]
)
def test_a_requirement_sets_the_status_and_an_unknown_figure_fails(tmp_path, requirement, status):
    _, err = evaluate(write_walk(tmp_path / "walk.csv", events=True), "--require", requirement, status=status)
    assert ("not met" in err) == bool(status)
    assert [check["met"] for check in read_metrics(tmp_path / "out")["requirements"]] == [not status]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--require", "f1>0.9"], "events.heel_strike.f1"),
        (["--require", "cycle.coverage"], "in quotes"),
        (["--detector", "best"], "rsvm"),
        (["--shift-events", "nan"], "seconds"),
        (["--model", "m.json", "--detector", "rsvm", "--detector", "rsvm-paper"], "one detector"),
    ],
)
def test_a_bad_option_gives_one_line_and_no_report(tmp_path, options, words):
    ended = gait_phase("evaluate", write_walk(tmp_path / "walk.csv"), "--out", tmp_path / "out", *options)
    assert (ended.status, ended.err.count("\n")) == (1, 1)
    assert words in ended.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("rows", [1, 2, 30, 300])
@pytest.mark.parametrize("events", ["", "time_s,side,event\n", "time_s,side,event\n0.0,left,toe_off\n"])
def test_a_recording_with_no_stride_still_gets_a_report(tmp_path, rows, events):
    path = write_walk(tmp_path / "walk.csv", ["left_shoe", "left_thigh"])
    path.write_text("".join(path.read_text().splitlines(keepends=True)[: 1 + rows]))
    if events:
        (tmp_path / "walk.events.csv").write_text(events)
    assert evaluate(path)[0]["detectors"]["rsvm"]["strides"]["count"] == 0


def test_gaps_and_jumps_of_the_clock_are_reported(tmp_path):
    path = write_walk(tmp_path / "walk.csv")
    header, *rows = path.read_text().splitlines(keepends=True)
    path.write_text("".join([header, *rows[:500], *rows[600:], *rows, *("17000000" + row for row in rows[:900])]))
    warnings = " ".join(evaluate(path)[0]["warnings"])
    assert "gaps" in warnings
    assert "jumps of time" in warnings
    assert "stretches overlap" in warnings


def test_figures_from_a_low_rate_are_called_indicative(tmp_path):
    walk = simulate(Scenario(parse_bouts("stand:1,walk:6"), rate_hz=30), 0)
    write_recording(tmp_path / "slow.csv", {"left_shoe": walk.sensors["left_shoe"]})
    assert "only indicative" in evaluate(tmp_path / "slow.csv")[1]

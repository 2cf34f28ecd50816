"""What users stored with a release still opens, and gives what it gave."""

import shutil

import numpy as np
import pytest

from exo_controller_bridge.offline.preview import write_preview
from gait_phase_bringup.runner import describe
from gait_phase_estimator.leg.tracker import signed_difference
from gait_phase_recordings import Bag
from support import answers, surface
from support.commands import gait_phase, read_metrics


@pytest.fixture(params=surface.RELEASES, ids=lambda path: path.name)
def release(request, tmp_path, monkeypatch):
    """A copy of its folder, as the working folder."""
    monkeypatch.chdir(folder := shutil.copytree(request.param, tmp_path / "release"))
    return folder


def run(*arguments):
    ended = gait_phase(*arguments)
    assert ended.status == 0, ended.err


def numbers(cells):
    return np.array([float(cell or "nan") for cell in cells])


def share_found(events, among, within_s):
    def same(one, other):
        return one[1:] == other[1:] and abs(float(one[0]) - float(other[0])) < within_s

    return np.mean([any(same(one, other) for other in among) for one in events])


@pytest.mark.parametrize("case", answers.CASES)
def test_the_answers_are_those_of_the_release(release, case, tmp_path):
    """Exactly where a stored model decides, and nearly where one of the shipped models does, which may improve."""
    then, now = surface.read_json(release / "answers.json")[case], answers.answer(case, tmp_path / "out")
    old, new = (list(zip(*each["states"], strict=True)) for each in (then, now))
    assert old[:2] == new[:2]
    sure = numbers(old[4]) > 0.6
    same_activity = np.equal(old[2], new[2])
    apart = abs(signed_difference(numbers(new[3]), numbers(old[3])))[sure]
    assert sure.any() and same_activity[sure].mean() > 0.94 and np.nanpercentile(apart, 95) < 0.04
    if case == "cycle and speed models":
        assert same_activity[sure].all() and same_activity.mean() > 0.99 and np.nanmax(apart) < 0.005
        assert np.isnan(numbers(new[3]))[sure].tolist() == np.isnan(numbers(old[3]))[sure].tolist()
        assert numbers(new[4])[sure] == pytest.approx(numbers(old[4])[sure], abs=0.1)
    # A stored detector gets the shoe's signals in the mounting that a shipped network finds.
    within_s, least = (0.011, 0.94) if case.endswith(" model") else (0.13, 0.75 if case == "real thigh" else 0.95)
    assert share_found(then["events"], now["events"], within_s) > least
    assert share_found(now["events"], then["events"], within_s) > least
    assert len(now["speeds"]) == pytest.approx(len(then["speeds"]), rel=0.02)
    assert np.nanmedian(numbers(now["speeds"])) == pytest.approx(np.nanmedian(numbers(then["speeds"])), abs=0.03)


def test_a_bag_of_our_messages_opens_whole(release, tmp_path):
    bag = Bag(release / "result" / "bag")
    assert sum(1 for _ in bag.messages(list(bag.topics))) == sum(topic.count for topic in bag.topics.values())
    shutil.copy("result/events.csv", "result/bag.events.csv")
    ended = gait_phase("evaluate", "result/bag", "--out", tmp_path / "report")
    assert "recorded against the events file: heel strike F1 1.000" in ended.out, ended.err


def test_a_result_folder_is_previewed_under_each_parameter_file(release):
    files = [path for path in release.glob("config/*.yaml") if "mode:" in path.read_text()]
    assert len(files) > 5
    for path in files:
        write_preview(release / "result", path, path.with_suffix(".svg"), "", (0, 1))
        assert path.with_suffix(".svg").stat().st_size


def test_a_rig_file_starts_the_same_nodes(release):
    graph = describe("live", ["params_file:=config/rig.yaml"])
    drivers = {f"{side}/{segment}_driver" for side in ("left", "right") for segment in ("shoe", "thigh")}
    assert {node.path for node in graph.nodes} == {*drivers, "left/leg_estimator", "right/leg_estimator", "left/bridge"}
    assert not graph.notes


def test_a_signature_and_its_model_agree_with_new_ones(release, tmp_path):
    run("signature", "day.csv.gz", "--model", "signature.npz", "--out", tmp_path)
    run("compare-signatures", "signature.json", tmp_path / "day", "--out", tmp_path / "both")
    pairs = surface.read_json(tmp_path / "both" / "comparison.json")["pairs"]
    assert pairs and all(pair["correlation"] > 0.999 for pair in pairs)
    old, new = (surface.read_json(folder / "signature.json") for folder in (release, tmp_path / "day"))
    assert (new["gait_mode"], new["device_mode"]) == (old["gait_mode"], old["device_mode"])


def test_metrics_keep_their_keys_and_results_their_columns(release, tmp_path):
    def keys(value):
        value = dict(enumerate(value[:1])) if isinstance(value, list) else value
        return {key: keys(item) for key, item in value.items()} if isinstance(value, dict) else {}

    run("evaluate", "day.csv.gz", "--out", tmp_path)
    assert not surface.missing(keys(read_metrics(release)), keys(read_metrics(tmp_path)))
    run("estimate", "day.csv.gz", "--out", tmp_path)
    for name in ("state.csv", "events.csv", "strides.csv"):
        old, new = (list(surface.read_rows(folder / name)[0]) for folder in (release / "result", tmp_path / "day"))
        assert new[: len(old)] == old


def test_the_c_header_is_written_as_it_was(release):
    run("export-c", "rsvm.json", "--calibration", "calibration.json", "--out", "again.h")
    assert (release / "again.h").read_text() == (release / "gait_model.h").read_text()

"""Whatever is wrong with a user's model stops start-up with one line."""

import json

import pytest

from gait_phase_common.errors import InputError
from gait_phase_estimator import LegEstimator, LegParameters
from gait_phase_estimator.shoe.imu_net.detector import Models
from gait_phase_estimator.shoe.imu_net.model import ORDINARY_MODEL, SLOW_MODEL


def refusal(path):
    with pytest.raises(InputError) as raised:
        LegEstimator("left", LegParameters(detector="imu-net", detector_model=str(path)))
    assert str(raised.value).startswith(f"{path}: ") and "\n" not in str(raised.value)
    return str(raised.value)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda _: b"",
        lambda _: b'{"kind": "rsvm"}',
        lambda content: content[:100_000],
        lambda content: content.replace(b"\n", b"\r\n"),
    ],
    ids=["empty", "another detector's", "cut short", "copied as text"],
)
def test_a_file_that_is_not_onnx(tmp_path, capfd, spoil):
    path = tmp_path / "own.onnx"
    path.write_bytes(spoil(ORDINARY_MODEL.read_bytes()))
    assert "not an ONNX model" in refusal(path)
    assert capfd.readouterr() == ("", "")


def test_a_missing_file_a_folder_and_a_huge_file(tmp_path):
    assert "no such file" in refusal(tmp_path / "own.onnx")
    assert "no such file" in refusal(tmp_path)
    with (tmp_path / "own.onnx").open("wb") as file:
        file.truncate(300_000_000)
    assert "larger than" in refusal(tmp_path / "own.onnx")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"kind": "resnet"}, "not one from"),
        ({"format_version": "2"}, "format version 2"),
        ({"rate_hz": "50"}, "damaged"),
        ({"padding": "many"}, "damaged"),
        ({"rate_hz": "0", "padding": "112"}, "damaged"),
    ],
)
def test_an_onnx_file_that_is_not_ours(tmp_path, change, cause):
    onnx = pytest.importorskip("onnx")
    model = onnx.load(ORDINARY_MODEL)
    onnx.helper.set_model_props(model, {entry.key: entry.value for entry in model.metadata_props} | change)
    onnx.save(model, tmp_path / "own.onnx")
    assert cause in refusal(tmp_path / "own.onnx")


def test_a_users_file_serves_every_rate():
    assert {model.grid.rate_hz for model in Models.load(SLOW_MODEL)} == {20}


@pytest.mark.parametrize("path", [ORDINARY_MODEL, SLOW_MODEL], ids=lambda path: path.name)
def test_shipped_files_say_how_they_were_made(path):
    stored = {entry.key: json.loads(entry.value) for entry in pytest.importorskip("onnx").load(path).metadata_props}
    assert stored["command"].startswith("gait-phase train imu-net index.csv")
    assert f"--seed={stored['seed']}" in stored["command"] and stored["sources"]

"""`gait-phase signature` and `compare-signatures`."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from gait_phase_common.errors import InputError
from gait_phase_estimator.signature import compare, find_signatures
from gait_phase_estimator.signature.document import read_signatures
from gait_phase_recordings import write_recording
from gait_phase_sim import Scenario, parse_bouts, simulate
from support.commands import gait_phase


@pytest.fixture(scope="module")
def visits(tmp_path_factory):
    """Results of a simulated person's two visits, with a dropped left foot at the second."""
    folder = tmp_path_factory.mktemp("visits")
    for name, style in (("before", "normal"), ("after", "drop-foot")):
        scenario = Scenario(parse_bouts("walk:9,stand:4,walk:18"), style=style, affected_side="left")
        shoes = {key: series for key, series in simulate(scenario, 1).sensors.items() if "shoe" in key}
        write_recording(folder / f"{name}.csv", shoes)
    assert gait_phase("signature", folder / "before.csv", folder / "after.csv", "--out", folder).status == 0
    return folder


def stored(folder, name="signature.json"):
    return json.loads((folder / name).read_text())


def test_the_top_level_is_the_longest_bout_and_the_rest_are_listed(visits):
    document = stored(visits / "before")
    assert (document["gait_mode"], document["device_mode"]) == ("walk", "shoe")
    assert document["cycle_times_s"][0] > 12 and document["cycle_count"] >= 13
    assert np.diff(document["cycle_times_s"]) == pytest.approx(document["cycle_durations_s"], abs=1e-5)
    assert len(document["other_bouts"]) == 3
    assert (visits / "before" / "signature.png").read_bytes().startswith(b"\x89PNG")


def test_a_dropped_foot_shows_against_the_other_foot_and_the_earlier_visit(visits, tmp_path):
    even, uneven = (stored(visits / name)["left_right"][0]["correlation"] for name in ("before", "after"))
    assert uneven < even and even > 0.97
    assert f"correlation {uneven:.3f}" in gait_phase("compare-signatures", visits / "after").out
    gait_phase("compare-signatures", visits / "before", visits / "after" / "signature.json", "--out", tmp_path)
    by_side = {pair["first"]["sensor"]: pair["correlation"] for pair in stored(tmp_path, "comparison.json")["pairs"]}
    assert by_side["left_shoe"] < by_side["right_shoe"]
    assert (tmp_path / "comparison.png").stat().st_size > 0


def test_a_comparison_finds_shift_and_scale(trunk):
    (first,) = find_signatures(trunk((15, 1.1, 2.5))[0])
    first = replace(first, signature_mps2=first.signature_mps2 + np.sin(2 * np.pi * np.arange(100) / 100))
    result = compare(first, replace(first, signature_mps2=2 * np.roll(first.signature_mps2, -30)))
    assert (result.correlation, result.shift, result.amplitude_ratio) == pytest.approx((1, 0.3, 2))


def test_rest_gives_the_same_keys_empty(visits, tmp_path, trunk):
    write_recording(tmp_path / "$x^$.csv", {"body": trunk((10, 1, 0))[0]})
    assert gait_phase("signature", tmp_path / "$x^$.csv", "--out", tmp_path).status == 0
    document = stored(tmp_path / "$x^$")
    assert (document["cycle_times_s"], document["gait_mode"], document["device_mode"]) == ([], "unknown", "unknown")
    assert list(document) == list(stored(visits / "before"))
    assert "no bout" in gait_phase("compare-signatures", tmp_path / "$x^$").err


def test_a_dead_sensor_costs_only_its_own_result(tmp_path, trunk):
    series, _ = trunk((12, 1.1, 2.5))
    write_recording(tmp_path / "walk.csv", {"body": series, "left_shoe": replace(series, accel=0 * series.accel)})
    assert gait_phase("signature", tmp_path / "walk.csv", "--out", tmp_path).status == 0
    document = stored(tmp_path / "walk")
    assert document["sensor"] == "body" and any("left_shoe" in warning for warning in document["warnings"])


def test_a_bad_file_gives_one_line_and_the_others_their_results(tmp_path, trunk):
    write_recording(tmp_path / "good.csv", {"body": trunk((12, 1.1, 2.5))[0]})
    write_recording(tmp_path / "slow.csv", {"body": trunk((12, 1.1, 2.5), rate_hz=5)[0]})
    command = [sys.executable, "-c", "from gait_phase_tools.cli.main import main; main()", "signature"]
    done = subprocess.run(
        [*command, "slow.csv", "good.csv", "--out", "."], cwd=tmp_path, capture_output=True, text=True
    )
    (line,) = (line for line in done.stderr.splitlines() if "font cache" not in line)
    assert done.returncode == 1 and "slow.csv" in line and "Hz" in line
    assert stored(tmp_path / "good")["cycle_count"] >= 8 and not (tmp_path / "slow").exists()


def test_two_recordings_of_one_name_each_get_a_result(tmp_path, trunk):
    paths = {tmp_path / "a" / "walk.csv": 1.0, tmp_path / "b" / "Walk.csv.gz": 1.3}
    for path, stride_s in paths.items():
        write_recording(path, {"body": trunk((12, stride_s, 2.5))[0]})
    assert gait_phase("signature", *paths, "--out", tmp_path).status == 0
    for name, stride_s in zip(("walk", "Walk-2"), paths.values(), strict=True):
        document = stored(tmp_path / name)
        assert (document["recording"], document["stride_time_s"]) == (name, pytest.approx(stride_s, abs=0.05))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_signature_saved_by_an_editor_reads_the_same(visits, tmp_path, encoding):
    text = json.dumps(stored(visits / "before"), indent=1)
    (tmp_path / "saved.json").write_text(text, encoding=encoding, newline="\r\n")
    found = read_signatures(tmp_path / "saved.json")
    assert {sensor: len(bouts) for sensor, bouts in found.items()} == {"left_shoe": 2, "right_shoe": 2}


@pytest.mark.parametrize(
    "change",
    [
        {"format_version": 2},
        {"signature_mps2": [1, 2]},
        {"signature_mps2": [0] * 100},
        {"signature_mps2": [float("nan")] * 100},
        {"cycle_times_s": [2, 1]},
        {"cycle_times_s": None},
        {"other_bouts": [3]},
    ],
)
def test_a_damaged_signature_is_refused(visits, tmp_path, change):
    (tmp_path / "bad.json").write_text(json.dumps({**stored(visits / "before"), **change}))
    with pytest.raises(InputError, match=r"bad\.json"):
        read_signatures(tmp_path / "bad.json")

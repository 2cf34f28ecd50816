"""Hours are worked through in stretches and temporary files. Shrunk to seconds, those must change no result."""

import json
import tracemalloc

import numpy as np
import pytest

from gait_phase_recordings import write_recording
from gait_phase_tools.offline.labeller import label_steps
from gait_phase_tools.spooling import SpooledRows
from support.commands import gait_phase, read_metrics, write_walk
from support.walking import left, walker

DAY = "stand:2,walk:14,stand:5,walk:9,stand:2"


def test_spooled_rows_come_back_and_take_no_memory():
    rows, spool = np.random.default_rng(0).normal(size=(130_000, 3)), SpooledRows(3)
    values = rows.tolist()
    tracemalloc.start()
    for row in values:
        spool.extend(row)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < rows.nbytes / 5
    for chosen in (slice(None), slice(19_999, 40_001), slice(125_000, 10**6), slice(7, 7)):
        np.testing.assert_array_equal(spool.read(1, chosen), rows[chosen, 1])
        np.testing.assert_array_equal(spool.read(slice(1, 3), chosen), rows[chosen, 1:])


@pytest.mark.parametrize("stretch_s", [3.1, 7.0])
def test_labelling_in_stretches_finds_each_step_once(stretch_s, monkeypatch):
    shoe = left(walker(DAY), "shoe")["shoe"]
    whole = label_steps(shoe)
    monkeypatch.setattr("gait_phase_tools.offline.labeller._STRETCH_S", stretch_s)
    monkeypatch.setattr("gait_phase_tools.offline.labeller._OVERLAP_S", 6.0)
    np.testing.assert_allclose(label_steps(shoe), whole, atol=0.02)


def test_evaluating_from_temporary_files_gives_the_same_figures(tmp_path, monkeypatch):
    path = write_walk(tmp_path / "walk.csv", ("left_shoe", "left_thigh"))
    gait_phase("evaluate", path, "--out", tmp_path / "whole")
    monkeypatch.setattr("gait_phase_tools.spooling._BLOCK_ROWS", 97)
    gait_phase("evaluate", path, "--out", tmp_path / "spooled")
    assert read_metrics(tmp_path / "spooled") == read_metrics(tmp_path / "whole")


def test_a_signature_is_cut_into_stretches_at_a_pause(tmp_path, monkeypatch):
    write_recording(tmp_path / "day.csv", {"body": left(walker(DAY), "thigh")["thigh"]})
    found = []
    for most in (10_000, 2400):
        monkeypatch.setattr("gait_phase_tools.signature.report._MOST_SAMPLES", most)
        monkeypatch.setattr("gait_phase_tools.signature.report._PAUSE_SAMPLES", 200)
        monkeypatch.setattr("gait_phase_tools.signature.report.draw_signatures", lambda *_: None)
        assert "other bouts: 1" in gait_phase("signature", tmp_path / "day.csv", "--out", tmp_path).out
        found.append(json.loads((tmp_path / "day" / "signature.json").read_text())["cycle_times_s"])
    assert found[1] == pytest.approx(found[0], abs=0.05)

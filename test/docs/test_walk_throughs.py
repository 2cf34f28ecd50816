import csv
import json
import re

import pytest

from support.manual import follow


def test_a_recording_is_analysed(tmp_path):
    follow("analyse-a-recording.md", tmp_path)
    with (tmp_path / "results/walk/strides.csv").open() as file:
        speeds_mps = sorted(float(row["speed_mps"]) for row in csv.DictReader(file) if row["speed_mps"])
    assert speeds_mps[len(speeds_mps) // 2] == pytest.approx(1.2, abs=0.1)
    assert (tmp_path / "report/report.html").exists()


def test_a_prosthesis_walks_and_survives_its_faults(tmp_path):
    pytest.importorskip("mujoco", reason="needs the sim extra")
    follow("prosthesis.md", tmp_path)
    day, faults = (json.loads((tmp_path / "sim" / name / "summary.json").read_text()) for name in ("day", "faults"))
    assert (day["mass_kg"], day["buckles"], day["toe_stubs"]) == (68, 0, 0)
    assert faults["buckles"] == 0 and faults["toe_stubs"] > 0


def test_a_loop_of_one_s_own_pushes_off(tmp_path):
    peaks_nm = [float(text) for text in re.findall(r"push-off ([\d.]+) Nm", follow("own-loop.md", tmp_path))]
    assert len(peaks_nm) > 15 and min(peaks_nm[4:-2]) > 9

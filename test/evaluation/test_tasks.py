"""Tasks against a `mode` column."""

import numpy as np

from gait_phase_common.vocabulary import Task
from gait_phase_tools.evaluation.tasks import score_tasks
from support.commands import gait_phase, read_metrics
from support.surface import read_rows


def test_a_step_is_read_in_the_middle_of_the_stance_after_it():
    time_s, steps_s = np.arange(0, 4, 0.01), np.array([[0.5, 1.0], [1.6, 2.0], [2.6, 3.0]])
    modes = np.array([0.0, 1.5]), ["Level", "stairs_up"]
    for seen_s, right in ((2.29, 1.0), (2.32, 2 / 3), (1.2, 2 / 3)):
        task = np.where(time_s > seen_s, Task.STAIRS_UP, Task.LEVEL)
        assert score_tasks(time_s, task, steps_s, modes).summary()["step_accuracy"] == right


def test_a_simulated_day_is_scored_and_written_with_its_tasks(tmp_path):
    day = tmp_path / "day.csv"
    assert gait_phase("simulate", "--out", day, "--bouts", "stand:3,walk:4,stairs_up:6,walk:3,stand:1").status == 0
    ended = gait_phase("evaluate", day, "--mounting", "xyz", "--out", tmp_path)
    assert "heel off F1" in ended.out and "task right" in ended.out, ended.err
    tasks = read_metrics(tmp_path)["recordings"]["day"]["detectors"]["rsvm"]["tasks"]
    assert tasks["step_accuracy"] > 0.85 and set(tasks["confusion"]) == {"level", "stairs_up", "standing"}
    assert gait_phase("estimate", day, "--mounting", "xyz", "--out", tmp_path).status == 0
    climbed = [row for row in read_rows(tmp_path / "day" / "strides.csv") if row["task"] == "stairs_up"]
    assert 0.25 < np.median([float(row["rise_m"]) for row in climbed]) < 0.42
    assert list(read_rows(tmp_path / "day" / "state.csv")[0])[8:11] == ["contact", "task", "incline_rad"]

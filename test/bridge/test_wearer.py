"""A day through the estimator and each kind of device: the scorecard, commands.csv, and a lab's own loop."""

import json

import numpy as np
import pytest

from exo_controller_bridge import Controller, Joint
from exo_controller_bridge.offline.commands_file import write_commands
from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import Task
from gait_phase_estimator import LegEstimator
from gait_phase_recordings import open_recording, write_events, write_recording
from gait_phase_tools.wearer.commands import Commands, Rehearsal
from gait_phase_tools.wearer.scorecard import score
from gait_phase_tools.wearer.steps import Steps
from support.commands import gait_phase
from support.shared import shared_path
from support.surface import read_rows
from support.walking import STATED, walker

DAY = "stand:4,walk:8@1.1,pivot:2,walk:6@0.6,stand:4,walk:4,stairs_down:6,walk:4,stairs_up:6,walk:7,stand:4,sit:8"
MODES = {"fes": "", "ankle_exo": ", ankle_exo.peak_torque_nm: 20", "prosthesis": "", "prosthesis_impedance": ""}


def params(folder, mode):
    (path := folder / f"{mode}.yaml").write_text(f"/**/bridge: {{ros__parameters: {{mode: {mode}{MODES[mode]}}}}}")
    return path


def write_day(path, segments, bouts=DAY):
    day = walker(bouts)
    write_recording(path, {f"left_{name}": day.sensors[f"left_{name}"] for name in segments}, modes=day.modes())
    write_events(path, [event for event in day.events if event.side == "left"])
    return path


def scorecard(recording, mode, folder):
    ended = gait_phase(
        "scorecard", recording, "--params", params(folder, mode), "--mounting", "xyz", "--out", folder / "card.json"
    )
    assert ended.status == 0, ended.err
    return json.loads((folder / "card.json").read_text())["rows"]


@pytest.mark.parametrize(
    ("mode", "segments", "rows"),
    [("fes", ["shoe"], 6), ("fes", ["shank"], 6), ("ankle_exo", ["shoe"], 4), ("prosthesis", ["shank", "thigh"], 5)],
)
def test_a_simulated_day_meets_every_wanted_figure(mode, segments, rows, tmp_path):
    card = scorecard(write_day(tmp_path / "day.csv", segments), mode, tmp_path)
    assert len(card) == rows and {name: row for name, row in card.items() if not row["met"]} == {}


@pytest.mark.parametrize("mode", ["fes", "ankle_exo", "prosthesis_impedance"])
def test_a_real_slow_walk_after_stroke_meets_them(mode, tmp_path):
    card = scorecard(min(shared_path("data/movingreality").glob("*.csv.gz")), mode, tmp_path)
    assert max(row["of"] for row in card.values()) > 100
    assert {name: row for name, row in card.items() if not row["met"] and row["of"] > 100} == {}


@pytest.mark.parametrize(
    ("values", "failed"),
    [
        ({1: 0.0}, {"swings_served", "first_swings_served", "second_swings_served", "stair_swings_served"}),
        ({1: 1.0}, {"stances_without_rest", "rest_stimulated"}),
        ({"ankle": Joint(-20.0)}, {"stops_pushed", "steps_down_pushed", "swings_pushed"}),
        ({"ankle": Joint()}, {"steps_assisted"}),
        ({"knee": Joint(0, 0, 300, 8)}, {"swings_bent", "sitting_free"}),
        (
            {"knee": Joint(0, 0, 0, 8)},
            {"standing_supported", "stances_unsupported", "stair_stances_unsupported", "swings_bent"},
        ),
    ],
)
def test_each_row_fails_a_device_that_deserves_it(values, failed):
    commands, starts_s = Commands(), 3.0 + np.arange(10)
    for tick in range(2000):
        commands.add(tick / 100, values)
    grounds = np.repeat([Task.LEVEL, Task.STAIRS_DOWN], [7, 3])
    steps = Steps(
        np.column_stack([starts_s, starts_s + 0.4]), grounds, np.array([[13.5, 15]]), np.array([[17, 19]]), ""
    )
    assert {name for name, row in score(commands, steps).summary().items() if not row["met"]} == failed


@pytest.mark.parametrize("mode", ["fes", "prosthesis"])
def test_the_file_of_commands_is_what_a_labs_own_loop_gets(mode, tmp_path):
    recording = write_day(tmp_path / "walk.csv", ["shoe"], "stand:2,walk:6,stand:2")
    assert gait_phase("estimate", recording, "--mounting", "xyz", "--out", tmp_path).status == 0
    (tmp_path / "walk" / "commands.csv").write_text("an earlier one")
    rows = read_rows(write_commands(tmp_path / "walk", params(tmp_path, mode)))
    assert ",".join(rows[0]) == f"time_s,side,name,{','.join(Joint._fields)},intensity,held"
    loop, leg = Rehearsal({"mode": mode}), LegEstimator("left", STATED)
    for _, sample in open_recording(recording).samples():
        loop.add(leg.update("shoe", sample))
    for name in loop.commands.names:
        columns = ["intensity"] if mode == "fes" else Joint._fields
        written = np.array([[float(row[column]) for column in columns] for row in rows if row["name"] == name])
        assert np.ptp(written) >= 1 and written[:-1] == pytest.approx(loop.commands.of(name), abs=0.005, rel=0.005)


def test_a_controller_starts_inactive_and_is_operated_like_the_node(tmp_path):
    controller = Controller.from_file(params(tmp_path, "prosthesis"))
    assert controller.command(0.0).safe_state and "inactive" in controller.held
    controller.activate()
    with pytest.raises(InputError, match="deactivate"):
        controller.release()
    controller.stop()
    controller.release()
    assert controller.command(0.1).values["knee"][2:] == (0, 8)
    controller.reset()
    assert controller.command(0.2).values["knee"].damping_nm_s_per_rad == 30
    with pytest.raises(InputError, match=r"did you mean 'prosthesis\.body_mass_kg'"):
        Controller({"mode": "prosthesis", "prosthesis.body_mass": 80})

import json

import numpy as np
import pytest

from exo_controller_bridge import TorqueLaw
from gait_phase_common.announcements import encode
from gait_phase_common.vocabulary import Task
from gait_phase_recordings import Bag, ReferenceEvent, write_bag, write_events
from gait_phase_tools.evaluation import events_file
from gait_phase_tools.wearer.commands import Commands
from gait_phase_tools.wearer.scorecard import score
from gait_phase_tools.wearer.steps import Steps
from support.commands import gait_phase, read_metrics, short_walk, write_walk


class Failing(TorqueLaw):
    name, joints = "failing", ("ankle",)

    def update(self, gait):
        raise ZeroDivisionError


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    return write_walk(tmp_path_factory.mktemp("walk") / "walk.csv", events=True)


def evaluate(walk, folder, values, node="/**/bridge"):
    (folder / "rig.yaml").write_text(json.dumps({node: {"ros__parameters": values}}))
    return gait_phase("evaluate", walk, "--out", folder, "--params", folder / "rig.yaml", "--mounting", "xyz")


def test_a_mode_is_scored_as_by_the_scorecard_command_and_its_clipping_is_named(walk, tmp_path):
    ended = evaluate(walk, tmp_path, {"mode": "ankle_exo", "ankle_exo.peak_torque_nm": 40})
    assert "left: the output would have been clipped" in ended.err
    [(side, output)] = read_metrics(tmp_path)["recordings"]["walk"]["commands"]["rehearsed"].items()
    gait_phase("scorecard", walk, "--params", tmp_path / "rig.yaml", "--mounting", "xyz", "--out", tmp_path / "card")
    rows = json.loads((tmp_path / "card").read_text())["rows"]
    assert side == "left" and output["stretches"][0]["scorecard"] == {k: pytest.approx(v) for k, v in rows.items()}


@pytest.mark.parametrize(
    ("values", "node", "status", "said"),
    [
        ({"mode": "ankle_exo", "ankle_exo.peak_torqe_nm": 4}, "/**", 1, "did you mean"),
        ({"mode": "not_installed:Law"}, "/**", 0, "is not rehearsed"),
        ({"mode": "fes"}, "/right/bridge", 0, "nothing was rehearsed"),
        ({"mode": f"{__name__}:Failing"}, "/**", 0, "would have been stopped once"),
    ],
)
def test_a_bridge_that_cannot_be_rehearsed_is_named(walk, tmp_path, values, node, status, said):
    ended = evaluate(walk, tmp_path, values, node)
    assert ended.status == status and said in ended.err


def test_a_stretch_that_begins_amid_a_slow_walk_has_no_first_swing():
    commands, starts_s = Commands(), 1.6 * np.arange(10)
    for tick in range(1600):
        commands.add(tick / 100, {1: 1.0})
    none = np.empty((0, 2))
    steps = Steps(np.column_stack([starts_s, starts_s + 0.5]), np.full(10, Task.LEVEL), none, none, "")
    assert "first_swings_served" not in score(commands, steps, (4.9, 16)).summary()


def test_a_replay_that_looped_has_its_events_in_each_pass(tmp_path):
    event = short_walk().events[0].event
    write_events(tmp_path / "walk.csv", [ReferenceEvent(time_s, "left", event) for time_s in (1.0, 2.0)])
    with write_bag(tmp_path / "bag") as bag:
        for offset_s in (100, 110):
            text = encode(recording="/moved/from/walk.csv", stamp_offset_ns=offset_s * 10**9)
            bag.write("/replay/replay/source", offset_s, bag.types["std_msgs/msg/String"](text))
    _, events = events_file.find(tmp_path / "bag", Bag(tmp_path / "bag"), (101.5, 120), None, [])
    assert [each.time_s for each in events] == [102, 111, 112]

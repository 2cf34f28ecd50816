"""The closed loop: a simulated wearer's leg, moved by the real estimator's and supervisor's commands."""

import json
import subprocess

import numpy as np
import pytest

from exo_controller_bridge import Joint, ProsthesisLaw
from gait_phase_common.errors import InputError
from gait_phase_common.samples import GRAVITY_MPS2
from gait_phase_recordings import open_recording, read_events
from gait_phase_sim import parse_bouts
from gait_phase_sim.cli import simulate
from gait_phase_sim.physical import judging
from gait_phase_sim.physical.faults import Fault
from gait_phase_sim.physical.fitting import agree_on_mass
from gait_phase_sim.physical.plan import make_plan
from gait_phase_sim.physical.rig import Rig
from gait_phase_sim.physical.trial import Trial, run_trial
from gait_phase_sim.physical.wearer import Drive, Wearer
from support.shared import ROOT

pytest.importorskip("mujoco", reason="needs the sim extra")

WALK = "stand:1,walk:6@1.0,stand:1"


class Limp(ProsthesisLaw):
    name, joints = "limp", ("knee", "ankle")

    def update(self, gait):
        return {"knee": Joint(0.0, 0.0, 0.0, 0.1), "ankle": Joint(0.0, 0.0, 200.0, 3.0)}


class Locked(Limp):
    name = "locked"

    def update(self, gait):
        return dict.fromkeys(self.joints, Joint(0.0, 0.0, 500.0, 10.0))


class Broken(Limp):
    name = "broken"

    def update(self, gait):
        return 1 / 0


def run(bouts=WALK, seed=100, mode="prosthesis", **options):
    wearer = Wearer.draw(seed)
    return run_trial(Trial(wearer, parse_bouts(bouts), agree_on_mass({"mode": mode}, wearer.mass_kg)[0], **options))


def mishaps(outcome):
    return len(judging.buckles_s(outcome.rig)), len(judging.toe_stubs_s(outcome.rig))


def test_a_limp_knee_buckles():
    assert mishaps(run(mode=f"{__name__}:Limp"))[0] >= 2


def test_a_locked_knee_stubs_its_toe_and_does_not_buckle():
    buckles, toe_stubs = mishaps(run(mode=f"{__name__}:Locked"))
    assert buckles == 0 and toe_stubs >= 2


def test_a_law_that_raises_ends_the_trial_with_its_error():
    with pytest.raises(InputError, match="ZeroDivisionError"):
        run(mode=f"{__name__}:Broken")


@pytest.mark.parametrize(
    ("bouts", "seed", "options"),
    [
        ("stand:1,walk:8@0.4", 102, {}),
        ("stand:1,walk:8@0.4", 101, {"device_sensors": True}),
        ("stand:1,walk:6@1.5", 101, {}),
        ("stand:2,walk:13@1.5,stand:1", 13, {"device_sensors": True}),  # tends to tiptoe, and to hop at a stop
        (WALK, 103, {"sensors": ["shank"]}),
        ("stand:1,walk:2@0.9,ramp_up:4@0.9,ramp_down:4@0.9,walk:3@0.9,stand:2", 100, {"device_sensors": True}),
    ],
)
def test_the_wearer_starts_walks_and_stops_with_the_whole_weight_on_the_leg(bouts, seed, options):
    outcome = run(bouts, seed, **options)
    truth = outcome.rig.truth
    assert mishaps(outcome) == (0, 0) and judging.strides(outcome.rig) >= 3
    weights = truth.load_n[truth.support < 0.01] / GRAVITY_MPS2 / outcome.rig.wearer.mass_kg
    assert 0.85 < weights.mean() < 1.1
    assert truth.knee_rad.max() > 0.8


@pytest.mark.parametrize("kind", ["lost-shoe", "gap", "delay", "stop", "trip"])
@pytest.mark.parametrize("time_s", [4.25, 4.65])
def test_no_fault_buckles_the_knee(kind, time_s):
    outcome, unharmed_until = run(seed=104, faults=[Fault(kind, time_s)]), round(100 * time_s) - 1
    assert mishaps(outcome)[0] == 0
    assert not any(outcome.held[50:unharmed_until])
    assert any(outcome.held[unharmed_until:]) or kind not in ("gap", "stop")


@pytest.mark.parametrize("seed", [101, 102])
def test_a_seated_wearer_s_knee_is_free_and_never_kicks(seed):
    truth = run("stand:1,walk:4@0.8,stand:1,sit:7,stand:1", seed).rig.truth
    seated = (truth.time_s > 8.5) & (truth.time_s < 11.1)
    assert truth.knee_rad[seated].min() > 1.1 and np.abs(truth.knee_nm[seated]).max() < 3
    assert abs(truth.knee_rad[-1]) < 0.1


def test_a_drive_is_late_smooth_and_limited():
    wearer, drive = Wearer.draw(0), Drive(max_torque_nm=40, delay_s=0.03, bandwidth_hz=8)
    rig = Rig(wearer, make_plan(parse_bouts("stand:0.6"), wearer), drive)
    rig.command({"knee": (-500.0, 0, 0, 0)})
    while not rig.finished:
        rig.advance()
    knee_nm = -rig.truth.knee_nm
    assert abs(knee_nm[1]) < 3 and 5 < knee_nm[3] < 25 and knee_nm.max() == pytest.approx(40)


def test_the_command_writes_a_summary_a_picture_and_a_recording_and_repeats_itself(tmp_path):
    params = ROOT / "exo_controller_bridge" / "config" / "prosthesis.yaml"
    subprocess.run(
        ["gait-phase-sim", "--params", params, "--bouts", WALK, "--seed", "3", "--out", tmp_path], check=True
    )
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["strides"], summary["buckles"], summary["toe_stubs"], summary["mass_kg"]) == (4, 0, 0, 75)
    assert (tmp_path / "strip.png").read_bytes().startswith(b"\x89PNG")
    assert set(open_recording(tmp_path / "recording.csv").sensors) == {"left_shoe", "left_shank", "left_thigh"}
    assert len(read_events(tmp_path / "recording.csv")) == 2 * summary["strides"]
    simulate(tmp_path / "again", params, WALK, 3)
    assert (tmp_path / "again" / "recording.csv").read_bytes() == (tmp_path / "recording.csv").read_bytes()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bouts": "stairs_up:5"}, "cannot do stairs_up"),
        ({"bouts": "walk:5@2.2"}, "from 0.3 to 1.6"),
        ({"bouts": "walk:1@1"}, "too short"),
        ({"bouts": "stand:900,stand:900"}, "at most 900"),
        ({"mass_kg": 200.0}, "from 30 to 140"),
        ({"sensors": "foot"}, "choose among"),
        ({"fault": ["gap"]}, "KIND@SECONDS"),
        ({"fault": ["gap@99"]}, "after the end"),
        ({"params": ROOT / "exo_controller_bridge" / "config" / "fes.yaml"}, "needs a prosthesis mode"),
    ],
)
def test_what_cannot_be_simulated_is_refused_and_leaves_nothing(tmp_path, options, words):
    with pytest.raises(InputError, match=words):
        simulate(tmp_path, **options)
    assert not list(tmp_path.iterdir())

"""What a prosthesis does for its wearer when a law, the input or the operator fails it."""

import math
from itertools import pairwise

import pytest

from exo_controller_bridge import Joint, ProsthesisLaw
from exo_controller_bridge.safety.support import is_supported
from gait_phase_common.parameters import ParameterError
from support.bridge import PROSTHESES, STANDING, Rig

SEATED = {**STANDING, "task": "sitting", "thigh_pitch_rad": -1.5}


class Limp(ProsthesisLaw):
    name, joints = "limp", ("knee", "ankle")

    def update(self, gait):
        return dict.fromkeys(self.joints, Joint(0.0, 1.2, 0.0, 0.1))


LAWS = [*PROSTHESES, f"{__name__}:Limp"]


def walking(mode, seconds=3.0, values=None):
    rig = Rig(mode, values, contact=True)
    rig.run(seconds)
    return rig


def knees(commands):
    return [command.values["knee"] for command in commands]


def stands(knee):
    return knee.position_rad < 0.05 and knee.stiffness_nm_per_rad >= 2.1 * 100


@pytest.mark.parametrize("mode", LAWS)
def test_a_knee_bears_weight_before_any_input_and_its_spring_creeps_in(mode):
    rig = Rig(mode)
    rig.supervisor.active = False
    knee = knees(rig.run(2, silent=True))
    assert all(map(is_supported, knee)) and stands(knee[-1]) and rig.supervisor.is_settled
    # A seated wearer's knee, against the damper.
    assert max(each.stiffness_nm_per_rad * 1.5 / each.damping_nm_s_per_rad for each in knee[:30]) < 1.6


@pytest.mark.parametrize("mode", LAWS)
def test_a_knee_bears_weight_in_every_stance_and_in_standing(mode):
    rig = walking(mode)
    assert all(map(is_supported, rig.stride("knee")[:60]))
    knee = knees(rig.run(12, **STANDING))
    assert all(map(is_supported, knee)) and stands(knee[-1])


@pytest.mark.parametrize("mode", LAWS)
@pytest.mark.parametrize("end", ["stop", "silence"])
def test_from_mid_swing_a_knee_extends_gently_and_then_stiffens(mode, end):
    rig = walking(mode, 3.74 if end == "stop" else 3.64)
    if end == "stop":
        rig.supervisor.stop("emergency stop")
    else:
        rig.run(0.1, silent=True)
    commands = rig.run(0.5, silent=end == "silence")
    knee = knees(commands)
    assert all(map(is_supported, knee[1:])) and stands(knee[-1])
    assert all(b.position_rad <= a.position_rad for a, b in pairwise(knee[1:]))
    assert knee[6].position_rad > 0.3 and max(each.stiffness_nm_per_rad for each in knee[:7]) <= 110
    assert not any(joint.effort_nm for command in commands[6:] for joint in command.values.values())


@pytest.mark.parametrize("mode", PROSTHESES)
def test_a_stop_in_push_off_ends_the_push(mode):
    rig = walking(mode, 3.52)
    rig.supervisor.stop("emergency stop")
    assert rig.run(0.2, phase="terminal_stance")[-1].values["ankle"][:2] == (0, 0)


@pytest.mark.parametrize("mode", LAWS)
def test_a_seated_wearers_knee_is_free_and_bears_weight_again_as_they_rise(mode):
    rig = walking(mode)
    assert rig.run(0.3, **SEATED)[-1].values["knee"][2:] == (0, 1.5)
    rising = knees(rig.run(0.3, **SEATED | {"activity": "other", "task": "standing_up", "thigh_pitch_rad": -1.2}))
    assert all(map(is_supported, rising)) and min(each.position_rad for each in rising) > 0.6


@pytest.mark.parametrize("doubt", [{"thigh_pitch_rad": math.nan, "confidence": 0.2}, {"load_n": 600.0}])
def test_sitting_frees_no_knee_on_an_unknown_mounting_or_under_load(doubt):
    assert all(map(is_supported, knees(walking("prosthesis").run(1, **SEATED | doubt))))


def test_a_load_on_a_seated_wearers_foot_does_not_straighten_the_knee():
    assert min(each.position_rad for each in knees(walking("prosthesis").run(2, **SEATED, load_n=400.0))[50:]) > 0.8


def test_a_seated_wearer_is_not_kicked_by_a_stop_or_a_lost_sensor():
    rig = walking("prosthesis")
    rig.run(1, **SEATED)
    rig.supervisor.stop("emergency stop")
    for knee in knees([*rig.run(1, **SEATED), *rig.run(3, silent=True), rig.supervisor.safe_command()]):
        assert is_supported(knee) and knee.stiffness_nm_per_rad == 0
    assert rig.supervisor.is_settled
    assert stands(rig.run(2, silent=True, angles_rad={"knee": 0.05})[-1].values["knee"])


def test_a_release_takes_two_deliberate_steps_and_ends_with_an_activation():
    rig, supervisor = (rig := walking("prosthesis")), rig.supervisor
    assert "deactivate it first" in supervisor.release()
    supervisor.active = False
    assert supervisor.release() == ""
    assert rig.run(0.2, **STANDING)[-1].values["knee"][2:] == (0, 8) == supervisor.safe_command().values["knee"][2:]
    assert "released" in supervisor.held
    supervisor.active = True
    assert is_supported(rig.step(**STANDING).values["knee"])
    assert "no prosthesis" in Rig("fes").supervisor.release()


@pytest.mark.parametrize("seconds", [3.3, 3.75])
def test_the_command_for_a_dead_bridge_bears_weight_against_a_heavy_damper(seconds):
    knee = walking("prosthesis", seconds).supervisor.safe_command().values["knee"]
    assert knee.position_rad == 0 and knee.stiffness_nm_per_rad >= 150 and knee.damping_nm_s_per_rad >= 30


@pytest.mark.parametrize("mode", ["prosthesis", "prosthesis_impedance"])
def test_swing_has_to_be_earned(mode):
    def bends(rig, **state):
        return max(each.position_rad for each in knees(rig.run(0.3, phase="swing", **state))) > 0.6

    assert bends(walking(mode, 3.6)) and bends(walking(mode, 3.6), confidence=0.1, load_n=0.0)
    assert not bends(walking(mode, 3.6), activity="other")
    assert not bends(walking(mode, 3.05))
    flickered = walking(mode, 3.64)
    flickered.run(0.02, contact=1.0)
    assert bends(flickered)
    assert not bends(walking(mode, 3.6), load_n=500.0)


def test_a_dead_load_cell_frees_no_knee():
    assert all(map(is_supported, knees(walking("prosthesis").run(1, phase="initial_stance", load_n=0.0))))


@pytest.mark.parametrize("angle_rad", [-0.5, 0.25, 1.5])
def test_with_joint_angles_the_limits_bound_a_springs_torque_and_its_rate(angle_rad):
    rig = Rig("prosthesis", {"limits.max_torque_nm": 40, "limits.max_torque_rate_nm_per_s": 300}, contact=True)
    commands = rig.run(3, angles_rad={"knee": angle_rad, "ankle": 0.25})
    torques_nm = [effort + k * (eq - 0.25) for effort, eq, k, _ in (each.values["ankle"] for each in commands)]
    assert max(map(abs, torques_nm)) == pytest.approx(40)
    assert max(abs(b - a) for a, b in pairwise(torques_nm)) < 3.001


def test_a_limit_that_the_user_set_keeps_its_meaning():
    rig = walking("prosthesis", values={"limits.max_stiffness_nm_per_rad": 120})
    assert max(each.stiffness_nm_per_rad for each in knees(rig.run(1) + rig.run(1, silent=True))) == 120
    with pytest.raises(ParameterError, match="exceeds"):
        Rig("prosthesis", {"limits.safe_damping_nm_s_per_rad": 45})


class AnkleOnly(Limp):
    name, joints = "ankle_only", ("ankle",)


def test_an_ankle_alone_also_stands():
    assert Rig(f"{__name__}:AnkleOnly").run(1, silent=True)[-1].values["ankle"][1:3] == (0, 300)


@pytest.mark.parametrize("joints", [["knee", "ankle"], ["ankle"]])
def test_a_knee_whose_thigh_is_lost_on_a_chair_is_damped_until_it_is_seen_straight(joints):
    rig = walking("prosthesis", values={"prosthesis.joints": joints})
    rig.run(1, **SEATED)
    dampings = [command.values[joints[0]].damping_nm_s_per_rad for command in rig.run(3, **STANDING)]
    assert (min(dampings) >= 30) == ("knee" in joints)
    assert rig.run(0.1, angles_rad={"knee": 0.1}, **STANDING)[-1].values[joints[0]].damping_nm_s_per_rad < 15


@pytest.mark.parametrize("mode", ["prosthesis", "prosthesis_impedance"])
def test_after_a_gap_a_knee_swings_only_once_a_stance_has_been_sure(mode):
    rig = walking(mode, 3.1)
    rig.run(0.3, silent=True)
    rig.run(0.21, contact=0.85)
    assert max(knee.position_rad for knee in knees(rig.run(0.39))) < 0.6
    assert max(knee.position_rad for knee in rig.stride("knee")) > 0.9


@pytest.mark.parametrize(
    ("shank_pitch_rad", "load_n", "yields"),
    [(0.6, math.nan, True), (0.6, 200, True), (0.05, 200, False), (0.6, 750, False)],
)
def test_a_loaded_knee_yields_only_as_a_trailing_leg_rolls_off(shank_pitch_rad, load_n, yields):
    rig = walking("prosthesis")
    rig.run(0.4, shoe_pitch_rad=0.3, load_n=load_n)
    knee = knees(rig.run(0.2, shoe_pitch_rad=1.1, shank_pitch_rad=shank_pitch_rad, load_n=load_n))[-1]
    assert is_supported(knee)
    assert knee.position_rad > 0.7 if yields else knee.stiffness_nm_per_rad == pytest.approx(4 * 75)

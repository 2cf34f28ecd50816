"""What the modes do with contact, task and the other leg."""

import math

import numpy as np
import pytest

from exo_controller_bridge.laws import stance_model
from exo_controller_bridge.offline import fit_stance
from exo_controller_bridge.offline.normal_curves import read_curves
from support.bridge import STANDING, Rig, walking_leg
from support.shared import shared_path

STAIRS = {"activity": "other", "task": "stairs_down"}


def settled(mode, values=None, stride_s=1.0, **state):
    rig = Rig(mode, values, stride_s, contact=True)
    rig.run(4 * stride_s, **state)
    return rig


def pushes_nm(commands):
    return np.array([-command.values["ankle"].effort_nm for command in commands])


@pytest.mark.parametrize("state", [STAIRS, {"confidence": 0.05}, {"activity": "other", "confidence": 0.0}])
def test_stimulation_follows_the_foot_in_any_task_and_rests_in_every_stance(state):
    level = np.array(settled("fes", **state).stride(1, **state))
    assert level[66:].min() == 1 and level[20:35].max() == 0


def test_stimulation_rests_although_a_ringing_sensor_gives_a_heel_off_at_once():
    rig = settled("fes")
    assert rig.run(0.25, phase="terminal_stance")[-1].values[1] == 0


def test_a_given_confidence_or_ramp_keeps_its_meaning():
    assert not any(settled("fes", {"fes.min_confidence": 0.6}, confidence=0.5).stride(1, confidence=0.5))

    def tail_s(values, stride_s):
        return settled("fes", values, stride_s).stride(1).index(0) / 100

    assert tail_s({"fes.ramp_down_s": [0.1]}, 0.8) == tail_s({"fes.ramp_down_s": [0.1]}, 1.6) > 1.6 * tail_s({}, 0.8)


def test_a_lone_lift_or_a_seated_wearer_is_not_stimulated():
    rig = Rig("fes", contact=True)
    fidget = {**STANDING, "activity": "other", "contact": 0.0}
    commands = rig.run(3, **STANDING) + rig.run(2, **fidget) + rig.run(3, activity="other", task="sitting")
    assert not any(command.values[1] for command in commands)


def test_an_ankle_pushes_only_once_the_heel_rises_and_waits_for_a_slow_one():
    assert pushes_nm(settled("ankle_exo").run(1, phase="initial_stance")).max() == 4
    rig = settled("ankle_exo")
    rig.run(0.6, phase="initial_stance")
    assert pushes_nm(rig.run(0.12, phase="terminal_stance")).max() > 19


def test_an_ankle_scales_with_speed_and_incline_and_never_pushes_down_stairs():
    values = {"speed_gain_per_mps": 0.5, "incline_gain_per_rad": 2.0, "activities": ["walking", "other"]}

    def peak_nm(**state):
        rig = settled("ankle_exo", {f"ankle_exo.{name}": value for name, value in values.items()}, **state)
        return pushes_nm(rig.run(1, **state)).max()

    peaks_nm = peak_nm(speed_mps=0.75), peak_nm(speed_mps=1.25, incline_rad=0.1), peak_nm(**STAIRS)
    assert peaks_nm == pytest.approx((15, 24, 0), abs=0.1)


@pytest.mark.parametrize("mode", ["prosthesis", "prosthesis_impedance"])
def test_a_knee_bends_in_a_late_and_slow_swing_and_is_straight_for_the_landing(mode):
    rig = Rig(mode, stride_s=2.0, contact=True)
    for _ in range(3):
        rig.run(1.5, phase="initial_stance", speed_mps=0.4)
        knee_rad = [command.values["knee"].position_rad for command in rig.run(0.5, phase="swing", speed_mps=0.4)]
        assert max(knee_rad) > 0.8 and knee_rad[-1] < 0.15


def ankle_at_normal_angles(mode, speed_mps):
    """The moment in Nm/kg that the commands give over a stride, the normal one, and the work in J/kg."""
    curves, stride_s = (
        read_curves(shared_path("data/normative_curves.csv")),
        round(fit_stance.stride_time_s(speed_mps), 1),
    )
    rig, toe_off = (
        Rig(mode, {f"{mode}.follow": "cycle"} if "phase" in mode else {}, stride_s, True),
        stance_model.toe_off_cycle(speed_mps),
    )
    cycle = np.arange(1, round(100 * stride_s) + 1) / round(100 * stride_s)
    phases = np.select([cycle % 1 < 0.42, cycle % 1 < toe_off], ["initial_stance", "terminal_stance"], "swing").tolist()
    for _ in range(5):
        effort, position, stiffness, damping = np.transpose(
            [rig.step(phase=p, speed_mps=speed_mps).values["ankle"] for p in phases]
        )
    angle, normal = (
        np.interp(cycle, np.arange(500) / 500, curves["treadmill", f"ankle_{name}"][speed_mps])
        for name in ("angle", "moment")
    )
    rate = np.gradient(angle, 0.01)
    moment = (effort + stiffness * (position - angle) - damping * rate) / 75
    return -moment, normal, 0.01 * moment @ rate


@pytest.mark.parametrize("speed_mps", [0.68, 1.24, 1.62])
def test_the_prosthesis_gives_a_normal_ankle_moment(speed_mps):
    moment, normal, work = ankle_at_normal_angles("prosthesis", speed_mps)
    assert math.sqrt(np.mean((moment - normal) ** 2)) < 0.15
    assert work > 0 or speed_mps < 1  # as with a slow walker's own ankle


def test_the_phase_prosthesis_pushes_off():
    moment, normal, work = ankle_at_normal_angles("prosthesis_phase", 1.24)
    assert moment.max() > 0.85 * normal.max() and work > 0


def test_the_shipped_stance_is_the_fit():
    for joint, table in fit_stance.fit(shared_path("data/normative_curves.csv"))["joints"].items():
        np.testing.assert_allclose(
            table["equilibrium_rad"], stance_model._tables()[joint]["equilibrium_rad"], atol=2e-4
        )


def test_a_prosthesis_pushes_no_flat_foot_and_scales_with_the_wearer():
    ankle = settled("prosthesis").stride("ankle", phase="initial_stance")
    assert min(each.position_rad for each in ankle) > -0.13
    light, heavy = (settled("prosthesis", {"prosthesis.body_mass_kg": kg}).stride("knee")[30] for kg in (50, 100))
    assert heavy.stiffness_nm_per_rad == pytest.approx(2 * light.stiffness_nm_per_rad)


def test_a_prosthesis_suits_a_ramp_and_yields_only_from_the_second_stair_down():
    level, uphill = (
        settled("prosthesis", **ground).stride("ankle", **ground)[20]
        for ground in ({}, {"task": "ramp_up", "incline_rad": 0.14})
    )
    assert uphill.position_rad - level.position_rad == pytest.approx(0.14, abs=0.01)
    rig = settled("prosthesis")
    first, second = (rig.stride("knee", **STAIRS)[57] for _ in range(2))
    assert first.position_rad < 0.4 and 0.6 < second.position_rad < 0.9 and second.damping_nm_s_per_rad > 10


def test_a_knee_lands_bent_on_a_stair_only_under_a_raised_thigh():
    def landing_rad(thigh_pitch_rad):
        state = {"activity": "other", "task": "stairs_up", "thigh_pitch_rad": thigh_pitch_rad}
        return settled("prosthesis", **state).stride("knee", **state)[97].position_rad

    assert landing_rad(-0.9) > 1 and max(landing_rad(-0.4), landing_rad(math.nan)) < 0.15


def hip_torques_nm(rig, own_rad, other_rad):
    torques_nm = []
    for own, other in zip(own_rad, other_rad, strict=True):
        rig.supervisor.inputs.companions.add_other_leg(walking_leg(rig.now.node_s, 0, thigh_pitch_rad=other), rig.now)
        torques_nm.append(
            rig.step(**STANDING | {"activity": "other", "confidence": 0.0}, thigh_pitch_rad=own).values["hip"].effort_nm
        )
    return np.array(torques_nm)


def test_hip_feedback_does_positive_work_with_no_phase_and_lets_a_staggered_stance_be():
    rig = Rig("hip_feedback", {"hip_feedback.gain_nm": 10.0}, contact=True)
    extension_rad = 0.3 * np.sin(2 * np.pi * np.arange(325) / 100)
    torques_nm = hip_torques_nm(rig, extension_rad, -extension_rad)
    assert np.corrcoef(torques_nm[100:], -np.gradient(extension_rad)[100:])[0, 1] > 0.95 and torques_nm[:60].max() > 4
    rig.retune({"hip_feedback.gain_nm": 12.0})
    assert abs(hip_torques_nm(rig, [0.3] * 400, [-0.3] * 400)[-1]) < 0.2
    rig.run(0.3, thigh_pitch_rad=0.3)
    assert "thigh is unknown" in rig.supervisor.held

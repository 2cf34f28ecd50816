"""What each mode commands over a simulated walk."""

import json
import math

import numpy as np
import pytest

from exo_controller_bridge.laws.prosthesis_phase import Trajectory, _model
from exo_controller_bridge.offline.fit_trajectories import fit
from exo_controller_bridge.offline.normal_curves import read_curves
from gait_phase_common.parameters import ParameterError
from support.bridge import STANDING, Rig
from support.shared import shared_path

CYCLE = np.arange(1, 101) / 100  # of the commands in a stride
UNGATED = {"ankle_exo.flat_foot_share": 1.0}


def efforts(rig, joint="ankle", **options):
    return np.array([value.effort_nm for value in rig.stride(joint, **options)])


def settled(mode, values=None, **options):
    rig = Rig(mode, values)
    rig.run(3, **options)
    return rig


def span(values):
    """The cycle at the first and the last value that is not zero."""
    return tuple(CYCLE[np.flatnonzero(values)[[0, -1]]])


def test_torque_is_zero_until_the_user_sets_it():
    assert not efforts(settled("ankle_exo", {"ankle_exo.peak_torque_nm": 0})).any()


@pytest.mark.parametrize("stride_s", [0.7, 1.0, 2.0])
def test_the_default_limits_admit_a_20_nm_ankle_profile_within_three_strides(stride_s):
    wide = {"limits.max_torque_nm": 150, "limits.max_torque_rate_nm_per_s": 5000}
    rig, unlimited = Rig("ankle_exo", UNGATED, stride_s), Rig("ankle_exo", UNGATED | wide, stride_s)
    strides = [efforts(rig) for _ in range(3)]
    assert np.array_equal(strides, [efforts(unlimited) for _ in range(3)])
    assert -8 < strides[0].min() < 0
    assert strides[2].min() == pytest.approx(-20, abs=0.05)


def test_the_ankle_profile_has_its_four_parameters():
    torque = efforts(settled("ankle_exo"))
    assert span(torque) == (0.27, 0.62)
    assert CYCLE[torque.argmin()] == 0.53
    assert torque.max() == 0


@pytest.mark.parametrize("follow", ["cycle", "phase_variable"])
@pytest.mark.parametrize(("age_s", "delay_s"), [(0.05, 0), (0.1, 0.04)])
def test_timing_survives_latency_and_leads_the_actuator(follow, age_s, delay_s):
    rig = settled("ankle_exo", UNGATED | {"actuator_delay_s": delay_s, "ankle_exo.follow": follow}, age_s=age_s)
    expected = 0.53 - delay_s - (0.1 if follow == "phase_variable" else 0)
    assert CYCLE[efforts(rig, age_s=age_s).argmin()] == pytest.approx(expected)


def test_mistimed_push_off_ends_in_swing():
    rig = settled("ankle_exo", {"ankle_exo.peak_time": 0.7, "ankle_exo.fall_time": 0.2})
    assert span(efforts(rig))[1] <= 0.71


def test_hip_extension_runs_through_heel_strike_and_flexion_follows():
    torque = efforts(settled("hip_exo"), "hip")
    assert (CYCLE[torque.argmin()], CYCLE[torque.argmax()]) == (0.1, 0.66)
    assert (torque.min(), torque.max()) == pytest.approx((-8, 6), abs=0.01)
    assert torque[-1] < 0


@pytest.mark.parametrize("closing", [[], [1.0]])
def test_a_spline_meets_its_knots_without_overshoot(closing):
    values = {
        "spline.joints": ["knee", "ankle"],
        "spline.knots": [0.0, 0.3, 0.5, 0.6, *closing],
        "spline.ankle_nm": [0, 0, -10, 0] + [0] * len(closing),
        "spline.knee_nm": [4, -2, 1, 3] + [4] * len(closing),
    }
    rig = settled("spline", values)
    ankle, knee = efforts(rig), efforts(rig, "knee")
    assert knee[[99, 29, 49, 59]] == pytest.approx([4, -2, 1, 3], abs=1e-4)
    assert (ankle.min(), ankle.max()) == pytest.approx((-10, 0), abs=1e-4)


def test_a_change_blends_in_over_strides():
    rig = settled("ankle_exo")
    rig.retune({"ankle_exo.peak_torque_nm": 10})
    assert [-efforts(rig).min() for _ in range(3)] == pytest.approx([17.4, 12.4, 10], abs=0.1)


def test_changes_in_quick_succession_do_not_jump():
    rig, torque = settled("spline", {"spline.ankle_nm": [0.0]}), [0.0]
    for target in (20, -20, 10, 25):
        rig.retune({"spline.ankle_nm": [target]})
        torque += [command.values["ankle"].effort_nm for command in rig.run(0.4)]
    assert np.abs(np.diff(torque)).max() < 0.2


def test_impedance_steps_through_its_four_states_with_either_detector():
    rig = settled("prosthesis_impedance")
    knee = rig.stride("knee")
    assert [knee[i].damping_nm_s_per_rad for i in (20, 55, 73, 95)] == [3.18, 1.272, 0.063, 3.816]
    knee = rig.stride("knee", phase="stance")
    assert [knee[i].damping_nm_s_per_rad for i in (20, 55, 95)] == [3.18, 1.272, 3.18]


def test_a_knee_does_not_flex_again_when_the_cycle_wraps_before_the_heel_lands():
    rig = settled("prosthesis_impedance")
    rig.run(0.95)
    assert all(command.values["knee"].position_rad == 0.087 for command in rig.run(0.4, phase="swing"))


def test_the_shipped_trajectories_are_the_fit_and_match_their_data():
    path = shared_path("data/normative_curves.csv")
    refit = json.loads(json.dumps(fit(path)))
    for joint, shipped in _model()["joints"].items():
        for key, values in shipped.items():
            np.testing.assert_allclose(refit["joints"][joint][key], values, atol=2e-4)
        for speed_mps, angles_rad in read_curves(path).get(("treadmill", f"{joint}_angle"), {}).items():
            fitted = [Trajectory(joint, "cycle").angle_rad(i / 500, speed_mps) for i in range(0, 500, 10)]
            np.testing.assert_allclose(fitted, angles_rad[::10], atol=0.01)


def test_faster_walking_flexes_the_knee_more_in_stance():
    knee = Trajectory("knee", "cycle")
    assert knee.angle_rad(0.14, 0.5) < knee.angle_rad(0.14, 0.9) < knee.angle_rad(0.14, 1.24) == knee.angle_rad(0.14, 9)


@pytest.mark.parametrize("pause", [{**STANDING, "speed_mps": 0.0}, {"speed_mps": 0.0}])
def test_a_pause_mid_stride_holds_the_pose(pause):
    rig = settled("prosthesis_phase")
    rig.run(0.65)
    knee = [command.values["knee"] for command in rig.run(3, phase_variable=0.75, age_s=0.0, **pause)]
    assert all(each.position_rad > 0.8 and each.stiffness_nm_per_rad == 100 for each in knee)


def test_a_pause_outlasts_the_moment_of_doubt_in_which_it_begins():
    rig = settled("prosthesis_phase")
    rig.run(0.2, phase_variable=0.1)
    doubted = rig.run(0.8, phase_variable=0.1, activity="other", confidence=0.0)
    assert not any(command.safe_state for command in doubted + rig.run(3, phase_variable=0.1, **STANDING))


def test_a_long_pause_ends_and_sitting_never_starts_a_hold():
    rig = settled("prosthesis_phase", {"prosthesis_phase.max_pause_s": 1.0})
    commands = rig.run(3, phase_variable=0.1, **STANDING)
    assert [command.safe_state for command in commands[:95] + commands[110:]] == [False] * 95 + [True] * 190
    assert all(command.safe_state for command in Rig("prosthesis_phase").run(1, **STANDING))


@pytest.mark.parametrize("events", [True, False])
def test_drop_foot_covers_the_first_swing_and_rests_in_stance(events):
    rig = Rig("fes")
    rig.run(0.45, **STANDING)
    first = [command.values[1] for command in rig.run(0.55, events=events, confidence=0.4)]
    assert min(first[15:]) == 1
    level = np.array(rig.stride(1, events=events))
    assert level[:5].min() == 1 > level[9] > 0
    assert level[16:38].max() == 0 < level[42] < 1 == level[49:].min()


def test_drop_foot_starts_at_toe_off_when_no_heel_off_came():
    rig = Rig("fes")
    assert not any(command.values[1] for command in rig.run(0.6, phase="stance"))
    assert rig.run(0.12, phase="swing")[-1].values[1] == 1


def test_a_heel_off_just_before_walking_is_recognised_still_counts():
    rig = Rig("fes")
    rig.run(0.2, **STANDING)
    rig.run(0.2, **STANDING | {"phase": "terminal_stance"})
    assert rig.step().values[1] > 0


def test_events_alone_drive_stimulation_when_the_phase_is_unknown():
    rig = Rig("fes")
    for event, level in (("heel_off", 1), ("heel_strike", 0)):
        rig.supervisor.inputs.add_event(event, rig.now.node_s, rig.now.node_s, rig.now)
        assert rig.run(0.3, phase="unknown", cycle=math.nan)[-1].values[1] == level


def test_a_burst_times_out_and_a_lowered_heel_ends_one():
    level = [command.values[1] for command in Rig("fes").run(6, phase="swing")]
    assert level[240] == 1
    assert max(level[265:]) == 0
    rig = Rig("fes")
    rig.run(0.55)
    assert rig.run(0.25, phase="initial_stance", events=False)[-1].values[1] == 0


def test_each_channel_has_its_own_timing():
    values = {"channels": [4, 2], "start": ["toe_off", "window"], "window_start": [0.2], "window_end": [0.5]}
    values |= {"intensity": [1.0, 0.5], "extension_s": [0.0], "ramp_down_s": [0.0]}
    rig = settled("fes", {f"fes.{name}": value for name, value in values.items()})
    assert span(rig.stride(4)) == (0.62, 0.99)
    calf = rig.stride(2)
    assert span(calf) == pytest.approx((0.2, 0.49), abs=0.011)
    assert max(calf) == 0.5


def test_retuning_does_not_interrupt_a_burst():
    rig = Rig("fes", {"blend_strides": 0.5})
    rig.run(1.6)
    rig.retune({"fes.ramp_down_s": [0.2]})
    assert [command.values[1] for command in rig.run(0.4)] == pytest.approx([1] * 40)


@pytest.mark.parametrize("events", [True, False])
def test_haptic_gives_one_cue_a_stride_at_its_event(events):
    rig = settled("haptic", {"haptic.event": "toe_off"})
    cued = [cycle for cycle, cue in zip(CYCLE, rig.stride("cue", events=events), strict=True) if cue]
    assert cued == pytest.approx([0.62], abs=0.031)


@pytest.mark.parametrize(
    ("mode", "values"),
    [
        ("spline", {"spline.knots": [0.5, 0.2]}),
        ("spline", {"spline.ankle_nm": [1, 2, 3]}),
        ("spline", {"spline.hip_nm": [1, 2]}),
        ("spline", {"spline.knots": [0, 1]}),
        ("fes", {"fes.channels": [1, 1]}),
        ("fes", {"fes.start": ["heel_strike"]}),
        ("fes", {"fes.timeout_s": [1, 2]}),
        ("fes", {"fes.min_confidence": 0.2}),
        ("ankle_exo", {"ankle_exo.activities": ["still"]}),
        ("prosthesis_impedance", {"prosthesis_impedance.knee_position_rad": [0, 1]}),
        ("prosthesis_phase", {"limits.knee_range_rad": [1, 0]}),
    ],
)
def test_a_configuration_that_makes_no_sense_is_refused_by_name(mode, values):
    with pytest.raises(ParameterError, match=rf"parameters? '({mode}|limits)\."):
        Rig(mode, values)

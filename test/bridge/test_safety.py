"""Each guard of docs/safety.md, on the supervisor that the node runs."""

import math
from itertools import pairwise

import pytest

from exo_controller_bridge import TorqueLaw
from exo_controller_bridge.laws.ankle_exo import AnkleExo
from exo_controller_bridge.laws.base import Cue
from gait_phase_common.parameters import ParameterError
from support.bridge import MODES, PROSTHESES, STANDING, Rig, is_safe, walking_leg, walking_state

BAD_INPUT = {
    "stopped arriving": {"silent": True},
    "confidence is too low": {"confidence": 0.2},
    "not finite": {"confidence": math.nan},
    "out of range": {"cycle": math.inf},
    "too old": {"age_s": 0.5},
    "in the future": {"age_s": -0.5},
    "activity is other": {"activity": "other"},
    "activity is unknown": {"activity": "unknown"},
}
STEADY = {"spline.ankle_nm": [-20.0]}


def at_full_output(mode, values=None):
    rig = Rig(mode, values)
    assert not rig.run(3.02 if mode == "haptic" else 3.52)[-1].safe_state
    return rig


def assert_safe_within_200_ms_and_stays(commands):
    assert all(is_safe(command) and command.safe_state for command in commands[19:])
    assert all(is_safe(command) for command in commands if command.safe_state)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("why", BAD_INPUT)
def test_bad_input_leads_to_the_safe_state_and_recovery_follows(mode, why):
    rig = at_full_output(mode)
    assert_safe_within_200_ms_and_stays(rig.run(2, **BAD_INPUT[why]))
    assert why in rig.supervisor.held
    assert not all(command.safe_state for command in rig.run(2))


@pytest.mark.parametrize("mode", sorted(set(MODES) - {"prosthesis_phase"}))
def test_nothing_acts_while_standing(mode):
    assert_safe_within_200_ms_and_stays(at_full_output(mode).run(2, activity="still"))


@pytest.mark.parametrize(
    ("mode", "field"), [("ankle_exo", "cycle"), ("hip_exo", "cycle_rate_hz"), ("prosthesis_phase", "phase_variable")]
)
def test_a_value_that_the_mode_needs_must_be_known(mode, field):
    assert_safe_within_200_ms_and_stays(at_full_output(mode).run(1, **{field: math.nan}))


def test_a_value_that_it_does_not_need_may_be_unknown():
    rig = at_full_output("ankle_exo")
    assert not any(command.safe_state for command in rig.run(1, phase_variable=math.nan, speed_mps=math.nan))


@pytest.mark.parametrize(("mode", "acts"), [("ankle_exo", False), ("fes", True), ("haptic", True)])
def test_the_confidence_of_a_first_step_is_enough_for_stimulation_but_not_for_torque(mode, acts):
    assert all(map(is_safe, Rig(mode).run(3, confidence=0.4))) != acts


@pytest.mark.parametrize(("happened_s", "detected_s"), [(-1, -1), (1, 1), (-1, 0), (-0.3, -0.3)])
def test_an_old_or_future_event_holds_the_output_until_a_good_one(happened_s, detected_s):
    rig = at_full_output("fes")
    rig.supervisor.inputs.add_event("toe_off", rig.now.node_s + happened_s, rig.now.node_s + detected_s, rig.now)
    assert all(command.safe_state for command in rig.run(0.8, events=False))
    assert "event" in rig.supervisor.held
    assert not rig.run(0.2)[-1].safe_state


def test_a_frozen_cycle_cannot_hold_a_torque():
    rig = at_full_output("ankle_exo")
    assert_safe_within_200_ms_and_stays(rig.run(3, cycle=0.53, phase="terminal_stance")[100:])


def test_a_repeated_stamp_is_no_sign_of_life():
    rig = at_full_output("spline", STEADY)
    for _ in range(13):
        rig.supervisor.inputs.add_state(walking_state(rig.supervisor.inputs.state.stamp_s, 0.1), rig.now)
        rig.step(silent=True)
    assert "stopped arriving" in rig.supervisor.held


def test_an_overtaken_state_is_ignored():
    rig = at_full_output("spline", STEADY)
    rig.supervisor.inputs.add_state(walking_state(rig.now.node_s - 0.3, 0.1), rig.now)
    assert rig.step(silent=True).values["ankle"].effort_nm == -20


@pytest.mark.parametrize("jump_s", [-100, 100])
def test_it_recovers_from_a_jump_of_the_clock(jump_s):
    rig = at_full_output("spline", STEADY)
    rig.now = rig.now._replace(node_s=rig.now.node_s + jump_s)
    assert_safe_within_200_ms_and_stays(rig.run(0.5, silent=True))
    assert rig.run(2.1)[-1].values["ankle"].effort_nm == -20


def test_no_slew_limit_delays_the_safe_state():
    rig = at_full_output("spline", {**STEADY, "limits.max_torque_rate_nm_per_s": 10})
    assert_safe_within_200_ms_and_stays(rig.run(1, silent=True))


def test_a_fault_costs_its_share_of_the_ramp_and_a_third_of_a_second_all_of_it():
    def torque_after(fault_s):
        rig = at_full_output("spline", STEADY)
        assert rig.run(fault_s, cycle=math.inf)[-1].safe_state
        return -rig.run(0.3)[-1].values["ankle"].effort_nm

    assert torque_after(0.06) == pytest.approx(16.5, abs=0.15)
    assert torque_after(0.31) == pytest.approx(3)


@pytest.mark.parametrize("doubt", [{"confidence": 0.2}, {"activity": "other"}])
def test_a_brief_doubt_fades_a_torque_and_keeps_its_ramp(doubt):
    def efforts_nm(doubt_s):
        rig = at_full_output("spline", STEADY)
        return [-command.values["ankle"].effort_nm for command in rig.run(doubt_s, **doubt) + rig.run(0.3)]

    for doubt_s in (0.05, 1.0):
        assert max(abs(b - a) for a, b in pairwise([20, *efforts_nm(doubt_s)])) < 1.2
        assert efforts_nm(doubt_s)[-1] == 20
    assert efforts_nm(2.0)[-1] < 4


def test_flickering_input_does_not_make_torque_chatter():
    rig = at_full_output("spline", STEADY)
    commands = [c for _ in range(20) for c in rig.run(0.02, cycle=math.inf) + rig.run(0.04)]
    rises_nm = [a.values["ankle"].effort_nm - b.values["ankle"].effort_nm for a, b in pairwise(commands)]
    assert max(rises_nm) < 0.11  # no faster than the ramp


def test_flickering_input_never_builds_torque():
    rig = Rig("spline", STEADY)
    commands = [c for _ in range(40) for c in rig.run(0.25) + rig.run(0.05, cycle=math.inf)]
    assert min(command.values["ankle"].effort_nm for command in commands) > -2.6


def test_a_state_with_no_contact_is_ignored_beside_one_that_has_it_and_serves_once_that_ends():
    rig = Rig("fes", contact=True)
    rig.step()
    for seconds, contact_known in ((0, True), (0.2, False)):
        rig.run(seconds, silent=True)
        rig.supervisor.inputs.add_state(walking_state(rig.now.node_s + 0.001, 0.1), rig.now)
        assert math.isnan(rig.supervisor.inputs.state.contact) != contact_known


def test_the_optional_inputs_are_unknown_once_stale_or_impossible():
    rig = Rig("fes", contact=True)
    companions = rig.supervisor.inputs.companions
    rig.step(angles_rad={"knee": 0.3, "ankle": 15.0, "elbow": 0.1}, load_n=-500.0)
    companions.add_other_leg(walking_leg(rig.now.node_s - 1, 0.0), rig.now)
    assert (companions.joints(rig.now)[0], companions.load_n(rig.now)) == ({"knee": 0.3}, 500)
    assert companions.other_leg(rig.now) is None
    rig.run(0.2)
    assert companions.joints(rig.now) == ({}, {}) and math.isnan(companions.load_n(rig.now))


@pytest.mark.parametrize("mode", MODES)
def test_a_stop_holds_until_reset_and_the_ramp_starts_again(mode):
    rig = at_full_output(mode)
    rig.supervisor.stop("emergency stop")
    assert_safe_within_200_ms_and_stays(rig.run(2))
    rig.supervisor.reset()
    assert rig.supervisor.gain == 0
    assert not all(command.safe_state for command in rig.run(2))


def test_holding_cuts_a_cue_short():
    assert at_full_output("haptic").step(confidence=0).values["cue"] == Cue(0, 0)


@pytest.mark.parametrize("update", [lambda *_: 1 / 0, lambda *_: {"ankle": math.nan}, lambda *_: {}, lambda *_: None])
def test_a_law_that_fails_latches_the_safe_state(monkeypatch, update):
    rig = at_full_output("ankle_exo")
    monkeypatch.setattr(AnkleExo, "update", update)
    assert_safe_within_200_ms_and_stays(rig.run(1))
    assert "the control law failed" in rig.supervisor.latched


def test_stimulation_that_never_ends_is_rested():
    never_off = {"fes.extension_s": [2.0], "limits.max_stimulation_s": 3}
    levels = "".join("x" if command.values[1] else " " for command in Rig("fes", never_off).run(12))
    assert max(map(len, levels.split())) == pytest.approx(300, abs=1)


def test_a_test_burst_needs_no_input_but_obeys_every_stop():
    rig = Rig("fes")
    rig.step(silent=True)
    assert rig.supervisor.start_test_burst() == ""
    level = [command.values[1] for command in rig.run(2, silent=True)]
    assert 0 < level[2] < level[50] == 1 > level[104] > max(level[111:]) == 0

    assert rig.supervisor.start_test_burst() == ""
    rig.run(0.3, **STANDING)
    rig.supervisor.stop("emergency stop")
    assert is_safe(rig.step(**STANDING))
    assert rig.supervisor.start_test_burst() == "emergency stop"
    rig.supervisor.reset()
    assert is_safe(rig.step(**STANDING))
    rig.step()
    assert rig.supervisor.start_test_burst() == "the wearer is walking"
    rig.supervisor.active = False
    assert "inactive" in rig.supervisor.start_test_burst()


def test_a_test_burst_works_while_the_wearer_shifts_about_and_only_for_a_stimulator():
    rig = Rig("fes", contact=True)
    rig.run(1)
    rig.step(**STANDING)
    assert rig.supervisor.start_test_burst() == ""
    assert rig.supervisor.start_test_burst() == "a test burst is running"
    assert rig.run(0.3, **STANDING)[-1].values[1] == 1
    assert "no test burst" in Rig("haptic").supervisor.start_test_burst()


def test_a_change_made_while_the_output_is_held_needs_no_blending():
    rig = Rig("spline", STEADY)
    rig.retune({"spline.ankle_nm": [-5.0]})
    assert not rig.supervisor.blending and rig.run(3)[-1].values["ankle"].effort_nm == -5


def test_a_change_that_the_law_cannot_take_is_refused_and_changes_nothing(monkeypatch):
    rig = at_full_output("spline", STEADY)
    rig.retune({})
    assert not rig.supervisor.blending
    with pytest.raises(ParameterError, match="cannot change"):
        rig.retune({"spline.joints": ["ankle", "knee"]})
    monkeypatch.setattr(type(rig.supervisor.law), "retuned", lambda *_: 1 / 0)
    with pytest.raises(ParameterError, match="cannot use"):
        rig.retune({})
    assert rig.step().values["ankle"].effort_nm == -20 and not rig.supervisor.clipped


class Nameless(TorqueLaw):
    pass


class Elbow(AnkleExo):
    name, joints = "elbow", ("elbow",)


@pytest.mark.parametrize(
    "mode", ["", "ankle", "absent_module:Law", "math:pi", f"{__name__}:Nameless", f"{__name__}:Elbow"]
)
def test_a_mode_that_is_no_law_is_refused(mode):
    with pytest.raises(ParameterError, match="parameter 'mode'"):
        Rig(mode)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("walked_s", [0.0, 0.4, 3.1, 3.5, 3.8])
def test_what_is_sent_for_a_dead_bridge_is_where_a_stop_would_end(mode, walked_s):
    rig = Rig(mode)
    rig.run(walked_s)
    safe = rig.supervisor.safe_command()
    rig.supervisor.stop("by the test")
    ended = rig.run(3)[-1]
    assert is_safe(safe) and rig.supervisor.is_safe and rig.supervisor.is_settled
    if mode in PROSTHESES:  # whose spring comes at once, and so against a heavier damper
        assert [joint[:2] for joint in safe.values.values()] == [joint[:2] for joint in ended.values.values()]
    else:
        assert ended == safe

"""The simulated signals obey physics, and agree with the truth that comes with them."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid
from scipy.spatial.transform import Rotation

from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import SIDES, Activity, Event, Task
from gait_phase_sim import Bout, Scenario, parse_bouts, simulate
from gait_phase_sim.kinematic.scenario import STYLES

IDEAL = {"gyro_noise_rad_per_s": 0, "accel_noise_mps2": 0, "gyro_bias_rad_per_s": 0, "accel_bias_mps2": 0}


def act(bouts, seed=0, **options):
    return simulate(Scenario(parse_bouts(bouts), **options), seed)


def times_s(simulation, event, side="left"):
    return np.array([e.time_s for e in simulation.events if (e.side, e.event) == (side, event)])


def integrate_gyro(series, start):
    turns = Rotation.from_rotvec((series.gyro[1:] + series.gyro[:-1]) / 2 / series.rate_hz).as_matrix()
    matrices = [start]
    for turn in turns:
        matrices.append(matrices[-1] @ turn)
    return np.array(matrices)


def test_a_seed_is_one_person():
    first, again, other = (act("walk:5", seed).sensors["left_shoe"].gyro for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert np.abs(first - other).max() > 1


@pytest.mark.parametrize(
    ("bouts", "style"),
    [*(("walk:4@0.9", style) for style in STYLES), ("run:4", "normal"), ("walk:2,pause:1,walk:2", "normal")],
)
def test_integrating_the_shoe_gives_its_true_path(bouts, style):
    simulation = act(f"stand:0.5,{bouts},stand:0.5", style=style, rate_hz=500, **IDEAL)
    shoe = simulation.sensors["left_shoe"]
    accel = np.einsum("nij,nj->ni", integrate_gyro(shoe, np.eye(3)), shoe.accel) - (0, 0, 9.81)
    path_m = cumulative_trapezoid(cumulative_trapezoid(accel, dx=1 / 500, axis=0, initial=0), dx=1 / 500, axis=0)
    assert path_m[-1, 0] > 1
    assert path_m[-1] == pytest.approx(simulation.shoe_position_m["left"][-1], abs=0.05)


def test_the_thigh_quaternion_agrees_with_its_gyro_through_a_turn():
    thigh = simulate(Scenario([Bout("walk", 6, turn_rad_per_s=0.6)], rate_hz=500, **IDEAL)).sensors["right_thigh"]
    stated = Rotation.from_quat(thigh.quat[:, [1, 2, 3, 0]])
    integrated = Rotation.from_matrix(integrate_gyro(thigh, stated[0].as_matrix()))
    assert stated[-1].magnitude() > 2
    assert (stated.inv() * integrated).magnitude().max() < 0.01


@pytest.mark.parametrize(("bout", "speed_mps"), [("walk", 0.3), ("walk", 1.8), ("run", 2.2), ("run", 5)])
def test_the_person_goes_at_the_speed_asked(bout, speed_mps):
    simulation = act(f"{bout}:30@{speed_mps}")
    strikes_s = times_s(simulation, Event.HEEL_STRIKE)[3:-4]
    places_m = np.interp(strikes_s, simulation.time_s, simulation.shoe_position_m["left"][:, 0])
    assert np.ptp(places_m) / np.ptp(strikes_s) == pytest.approx(speed_mps, rel=0.01)
    assert np.median(simulation.speed_mps["left"]) == pytest.approx(speed_mps, rel=0.02)


@pytest.mark.parametrize(("bout", "toe_off_lead_s"), [("walk", 0.02), ("run", 0.115)])
def test_events_lie_on_pitch_rate_as_motion_capture_puts_them(bout, toe_off_lead_s):
    simulation = act(f"{bout}:8", seed=2, rate_hz=1000, **IDEAL)  # one who runs on the heel

    def rate(event, later_s):
        at_s = times_s(simulation, event)[1:-2] + later_s
        return np.interp(at_s, simulation.time_s, simulation.sensors["left_shoe"].gyro[:, 1])

    assert (rate(Event.TOE_OFF, toe_off_lead_s - 0.008) > 0).all()
    assert (rate(Event.TOE_OFF, toe_off_lead_s + 0.008) < 0).all()
    assert (rate(Event.HEEL_STRIKE, 0) < 0).all()
    assert (rate(Event.HEEL_STRIKE, 0.016) > 0).all()
    assert rate(Event.HEEL_OFF, 0) == pytest.approx(0.5, abs=0.3)


def test_a_pause_freezes_the_body():
    simulation = act("walk:5,pause:3,walk:5")
    held = (simulation.time_s > 5.3) & (simulation.time_s < 7.7)
    assert max(np.abs(series.gyro[held]).max() for series in simulation.sensors.values()) < 0.04
    assert (simulation.activity["left"][held] == Activity.STILL).all()
    assert not [event for event in simulation.events if 5.3 < event.time_s < 7.7]


@pytest.mark.parametrize("kind", ["tap", "swing", "handle", "seated-tap", "seated-swing"])
def test_a_fidget_moves_one_leg_and_makes_no_event(kind):
    simulation = act(kind.replace("-", "-left-") + ":6" if "-" in kind else f"left-{kind}:6")
    assert not simulation.events
    assert (
        np.abs(simulation.sensors["left_shoe"].gyro).max() > 0.2 > np.abs(simulation.sensors["right_shoe"].gyro).max()
    )
    assert set(simulation.activity["left"]) == {Activity.OTHER}
    assert set(simulation.activity["right"]) == {Activity.STILL}


def test_sitting_lays_the_thigh_flat_and_standing_undoes_it():
    accel = act("stand:1,sit:6,stand:1").sensors["left_thigh"].accel
    assert accel[400, 0] > 9
    assert accel[-1, 2] > 9.6


any_bout = st.one_of(
    st.builds(Bout, st.just("walk"), st.floats(5, 7), st.floats(0.1, 2.5), st.floats(-2, 2)),
    st.builds(Bout, st.just("run"), st.floats(3, 5), st.floats(1.5, 6)),
    st.builds(Bout, st.sampled_from(["stand", "sit", "tap", "swing", "shift", "handle"]), st.floats(0.5, 3)),
)


@settings(max_examples=40)
@given(st.lists(any_bout, min_size=1, max_size=4), st.floats(15, 1000), st.sampled_from(STYLES), st.integers(0, 99))
def test_any_scenario_gives_bounded_signals_and_events_in_order(bouts, rate_hz, style, seed):
    simulation = simulate(Scenario(bouts, rate_hz, style), seed)
    for series in simulation.sensors.values():
        assert np.abs(series.gyro).max() < 35
        assert np.abs(series.accel).max() < 300
    for side in SIDES:
        order = [event.event for event in simulation.events if event.side == side]
        assert order == [Event.HEEL_OFF, Event.TOE_OFF, Event.HEEL_STRIKE] * (len(order) // 3)
        in_gait = np.isin(simulation.activity[side], (Activity.WALKING, Activity.RUNNING))
        assert np.array_equal(np.isfinite(simulation.cycle[side]), in_gait)
        wraps_s = simulation.time_s[1:][np.diff(simulation.cycle[side]) < 0]
        assert all(np.abs(times_s(simulation, Event.HEEL_STRIKE, side) - s).min() <= 1 / rate_hz for s in wraps_s)


@pytest.mark.parametrize(
    "bouts",
    [
        "",
        "walk",
        "hop:3",
        "walk:5@9",
        "walk:5@0",
        "stand:3@1",
        "pause:2",
        "seated-run:4",
        "walk:0.6",
        "sit:800,sit:800",
    ],
)
def test_impossible_bouts_are_refused(bouts):
    with pytest.raises(InputError):
        act(bouts)


def test_stairs_and_ramps_take_the_shoe_up_and_down_and_name_each_step():
    day = simulate(Scenario(parse_bouts("stand:1,stairs_up:6,walk:3,ramp_down:6@1/10,walk:3,stand:1,sit:6")), 0)
    heights_m, task = day.shoe_position_m["left"][:, 2], day.task["left"]
    assert 1.2 < heights_m[task == Task.STAIRS_UP][-1] < 2.2
    on_ramp = day.shoe_position_m["left"][(task == Task.RAMP_DOWN) & (day.contact["left"] == 1)]
    assert np.degrees(np.arctan(np.polyfit(on_ramp[:, 0], on_ramp[:, 2], 1)[0])) == pytest.approx(-10, abs=1)
    words = ["stand", "stairs_up", "level", "ramp_down", "level", "stand", "sit_down", "sit"]
    assert [word for word, _ in itertools.groupby(day.modes()[1])] == words


def test_a_pivot_turns_the_walker_round_and_a_side_step_moves_them_sideways():
    def end_m(bouts):
        return simulate(Scenario(parse_bouts(bouts)), 0).shoe_position_m["left"][-1, :2]

    assert abs(end_m("walk:6,pivot:3,walk:6,stand:1")[0]) < 3
    forward_m, left_m = end_m("left-sidestep:5,stand:1")
    assert abs(forward_m) < 0.1 and left_m > 0.8

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gait_phase_common.samples import ImuSeries
from gait_phase_estimator import Activity, Event, GaitEvent, LegParameters, Phase
from gait_phase_estimator.leg.events import EventKeeper
from gait_phase_estimator.sensor.ticks import Ticker, ticks_of
from gait_phase_estimator.shoe.method import ShoeMethod
from gait_phase_estimator.shoe.rsvm import RsvmDetector
from gait_phase_estimator.shoe.state_machine import Detection
from gait_phase_recordings import open_recording, read_events
from gait_phase_tools.evaluation.scoring import score_leg
from gait_phase_tools.offline.labeller import label_steps
from gait_phase_tools.offline.truth import events_of
from support.shared import shared_path
from support.walking import STATED, between, estimate, in_gait, left, rows, scored, strikes_s, true_events, walker

SENSORS = [("shoe",), ("shank",), ("thigh",), ("shank", "thigh"), ("shoe", "shank", "thigh")]


@pytest.mark.parametrize("segments", SENSORS)
@pytest.mark.parametrize(("gait", "activity"), [("walk:14@1.2", Activity.WALKING), ("run:14@3", Activity.RUNNING)])
def test_cycle_activity_and_events_follow_the_gait(segments, gait, activity):
    simulation = walker(f"stand:2,{gait},stand:4")
    result = estimate(left(simulation, *segments))
    score = scored(result, simulation)
    assert score.cycle.summary()["rmse_percent"] < 1.5
    assert score.cycle.summary()["coverage"] > 0.99
    assert min(score.events[event].f1 for event in (Event.HEEL_STRIKE, Event.TOE_OFF)) > 0.93
    assert (between(result, "activity", 6, 14) == activity).all()
    assert np.median(between(result, "confidence", 6, 14)) > 0.9
    for start_s, end_s in ((0.3, 1.8), (19, 20)):
        assert (between(result, "activity", start_s, end_s) == Activity.STILL).all()
        assert (between(result, "phase", start_s, end_s) == Phase.UNKNOWN).all()
        assert (between(result, "speed_mps", start_s, end_s) == 0).all()


@pytest.mark.parametrize("segments", SENSORS)
def test_the_cycle_moves_only_forward_and_smoothly_through_changes_of_gait(segments):
    result = estimate(left(walker("stand:1,walk:6@0.6,walk:5@1.6,run:6@3.5,walk:5@1,stand:2,walk:4"), *segments))
    cycle = result.column("cycle")
    assert (np.isfinite(cycle) == in_gait(result)).all()
    assert 0 <= np.nanmin(cycle) <= np.nanmax(cycle) < 1
    assert np.nanmax(np.diff(cycle) % 1) < 0.04


@pytest.mark.parametrize("style", ["shuffling", "flat-footed", "drop-foot"])
def test_impaired_gait_is_followed(style):
    simulation = walker("stand:2,walk:20@0.5,stand:2", style=style)
    score = scored(estimate(left(simulation, "shoe")), simulation)
    assert score.cycle.summary()["rmse_percent"] < 1.3
    assert score.cycle.summary()["coverage"] > 0.99
    assert score.events[Event.HEEL_STRIKE].f1 > 0.98


@pytest.mark.parametrize("seed", range(3))
def test_the_first_swing_has_a_cycle_that_a_stimulator_may_act_on(seed):
    simulation = walker("stand:2,walk:4", seed)
    toe_off_s, strike_s = (
        next(t for t, kind in true_events(simulation) if kind is event) for event in (Event.TOE_OFF, Event.HEEL_STRIKE)
    )
    result = estimate(left(simulation, "shoe"), STATED)
    assert (between(result, "confidence", toe_off_s + 0.15, strike_s) > 0.3).all()
    assert np.isfinite(between(result, "cycle", toe_off_s + 0.15, strike_s)).all()
    assert [event.event for event in result.events[:3]] == [Event.HEEL_OFF, Event.TOE_OFF, Event.HEEL_STRIKE]
    assert strikes_s(result)[0] == pytest.approx(strike_s, abs=0.05)


@pytest.mark.parametrize("segment", ["shoe", "shank", "thigh"])
def test_fidgeting_is_not_walking(segment):
    bouts = "stand:3,shift:8,tap:8,swing:8,sit:5,seated-tap:8,seated-swing:8,seated-handle:6"
    results = [estimate(left(walker(bouts, seed), segment), STATED) for seed in range(2)]
    assert np.mean([in_gait(result).mean() for result in results]) < 0.02
    assert sum(len(strikes_s(result)) for result in results) <= 1


def test_walking_backward_is_other():
    shoe = walker().sensors["left_shoe"]
    result = estimate({"shoe": ImuSeries(shoe.time_s, -shoe.gyro[::-1], shoe.accel[::-1])}, STATED)
    assert (between(result, "activity", 5, 15) == Activity.OTHER).mean() > 0.9


def test_another_detector_changes_the_events_and_not_the_cycle():
    sensors = left(walker("stand:1,walk:5"), "shoe")
    ours, other = estimate(sensors), estimate(sensors, LegParameters(detector="rsvm-paper"))
    assert np.array_equal(ours.column("cycle"), other.column("cycle"), equal_nan=True)
    assert other.events
    assert ours.events != other.events


def test_a_real_walk_with_a_turn_against_motion_capture():
    path = shared_path("data/gaitmap/2x20m.csv.gz")
    reference = [(event.time_s, event.event) for event in read_events(path) if event.side == "right"]
    score = score_leg(estimate({"shoe": open_recording(path).load()["right_shoe"]}), reference)
    assert score.cycle.summary()["rmse_percent"] < 1.1
    assert score.cycle.summary()["coverage"] > 0.99


def test_a_real_shank_after_stroke_against_the_shoe_of_its_leg():
    with shared_path("daily_life/index.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if (row["set"], row["split"]) == ("movingreality_shank", "test"))
    sensors = open_recording(shared_path(f"daily_life/{row['file']}")).load()
    shoe, shank = (rows(sensors[f"left_{segment}"], slice(4000)) for segment in ("shoe", "shank"))
    reference = events_of(label_steps(shoe))
    score, shoes = score_leg(estimate({"shank": shank}), reference), score_leg(estimate({"shoe": shoe}), reference)
    assert score.cycle.summary()["rmse_percent"] < shoes.cycle.summary()["rmse_percent"] + 0.5
    assert score.cycle.summary()["coverage"] > 0.99
    assert min(score.events[event].f1 for event in (Event.HEEL_STRIKE, Event.TOE_OFF)) > 0.97


@pytest.mark.parametrize("name", ["stairs_up", "stairs_down"])
def test_real_stairs_are_mostly_other(name):
    result = estimate({"shoe": open_recording(shared_path(f"data/gaitmap/{name}.csv.gz")).load()["left_shoe"]})
    assert (result.column("activity") == Activity.OTHER).sum() > 1.3 * in_gait(result).sum()


@given(st.lists(st.floats(0.001, 0.07), min_size=2, max_size=60), st.sampled_from([0.0, 1.8e9]))
def test_training_sees_the_ticks_that_the_estimator_sees(steps_s, start_s):
    time_s = start_s + np.cumsum(steps_s)
    values = np.random.default_rng(0).normal(size=(len(time_s), 6))
    ticker = Ticker()
    live = [tick for t, row in zip(time_s, values.tolist(), strict=True) for _, tick in ticker.update(t, tuple(row))]
    assert np.array(live) == pytest.approx(ticks_of(ImuSeries(time_s, values[:, :3], values[:, 3:]))[1], abs=2e-3)


@pytest.mark.parametrize("early_s", [0.1, 0.15, 0.25])
def test_a_foot_that_stops_pitching_in_the_air_has_not_landed(early_s):
    keeper, events, landing_s = EventKeeper(), [], 1.0
    detector = ShoeMethod(RsvmDetector)
    for time_s in np.arange(0.5, 1.2, 0.01):
        if time_s == pytest.approx(landing_s - early_s):
            keeper.detected(Detection(Phase.INITIAL_STANCE, (GaitEvent(time_s, time_s, Event.HEEL_STRIKE),)))
        since_s = round(time_s - landing_s, 6)
        hint = Phase.SWING if since_s < 0 else Phase.INITIAL_STANCE
        # The cycle of a slow walker lingers just short of its end.
        events += keeper.update(time_s, since_s / 10 % 1, time_s if since_s == 0 else None, hint, detector)
    assert [(event.event, event.time_s) for event in events] == [(Event.HEEL_STRIKE, pytest.approx(landing_s))]

import numpy as np
import pytest

from gait_phase_common.samples import ImuSeries
from gait_phase_estimator import Event, GaitEvent
from gait_phase_estimator.sensor.mounting.geometry import angle_between_rad
from gait_phase_estimator.sensor.mounting.stated import parse_mounting
from gait_phase_recordings import open_recording, read_events
from gait_phase_tools.evaluation.scoring import score_leg
from gait_phase_tools.offline.alignment import find_rotation
from gait_phase_tools.offline.labeller import label_steps
from gait_phase_tools.offline.truth import events_of
from gait_phase_tools.results import LegResult
from support.shared import shared_path
from support.walking import rows, true_events, turned, walker


def score(series, reference):
    return score_leg(
        LegResult(events=[GaitEvent(t, t, event) for t, event in events_of(label_steps(series))]), reference
    )


@pytest.mark.parametrize("side", ["left", "right"])
def test_it_agrees_with_motion_capture(side):
    path = shared_path("data/gaitmap/2x20m.csv.gz")
    reference = [(event.time_s, event.event) for event in read_events(path) if event.side == side]
    events = score(open_recording(path).load()[f"{side}_shoe"], reference).events
    for event in (Event.HEEL_STRIKE, Event.TOE_OFF):
        assert events[event].f1 > 0.97
        assert events[event].summary()["mean_absolute_error_ms"] < 10


@pytest.mark.parametrize(
    ("gait", "style"),
    [("walk:10@1.3", "normal"), ("run:8@3", "normal"), ("walk:14@0.6", "flat-footed"), ("walk:14@0.7", "drop-foot")],
)
def test_it_finds_simulated_steps(gait, style):
    simulation = walker(f"stand:2,{gait},stand:2", style=style)
    events = score(simulation.sensors["left_shoe"], true_events(simulation)).events
    for event in (Event.HEEL_STRIKE, Event.TOE_OFF):
        assert events[event].f1 > 0.98
    assert events[Event.HEEL_STRIKE].summary()["mean_absolute_error_ms"] < 22
    assert events[Event.TOE_OFF].summary()["mean_absolute_error_ms"] < 13


@pytest.mark.parametrize("rate_hz", [50, 200])
@pytest.mark.parametrize(("seed", "on_forefoot"), [(0, True), (1, True), (2, False), (3, False)])
def test_it_times_a_runner_who_lands_on_heel_or_forefoot(seed, on_forefoot, rate_hz):
    simulation = walker("stand:1,run:8@3", seed=seed, rate_hz=rate_hz)
    shoe, reference = simulation.sensors["left_shoe"], true_events(simulation)
    just_landed_s = [time_s + 0.04 for time_s, event in reference if event is Event.HEEL_STRIKE]
    assert (np.median(np.interp(just_landed_s, shoe.time_s, shoe.gyro[:, 1])) < 0) == on_forefoot
    events = score(shoe, reference).events
    assert events[Event.HEEL_STRIKE].summary()["mean_absolute_error_ms"] < 15
    assert events[Event.TOE_OFF].summary()["mean_absolute_error_ms"] < 22


def test_it_tells_running_and_measures_the_stride():
    steps = label_steps(walker("stand:2,walk:8@1.2,run:8@3,stand:2").sensors["left_shoe"])
    for step, before in ((steps[3], steps[2]), (steps[-4], steps[-5])):
        speed_mps = step.length_m / (step.heel_strike_s - before.heel_strike_s)
        assert speed_mps == pytest.approx(3 if step.running else 1.2, rel=0.12)
    assert (steps[3].running, steps[-4].running) == (False, True)


def test_standing_and_scraps_have_no_steps():
    shoe = walker("stand:5,shift:10").sensors["left_shoe"]
    empty = ImuSeries(shoe.time_s, np.full_like(shoe.gyro, np.nan), shoe.accel)
    assert [label_steps(series) for series in (shoe, empty, rows(shoe, slice(2)))] == [[], [], []]


@pytest.mark.parametrize("drift_rad_per_s", [-0.3, 0.3])
def test_a_long_run_whose_foot_never_rests_keeps_all_its_steps(drift_rad_per_s):
    simulation = walker("run:40@3.5")
    shoe = simulation.sensors["left_shoe"]
    restless = ImuSeries(shoe.time_s, shoe.gyro + np.array([1.0, drift_rad_per_s, 0]), shoe.accel)
    assert score(restless, true_events(simulation)).events[Event.HEEL_STRIKE].f1 > 0.95
    assert min(step.length_m for step in label_steps(shoe)[3:-3]) > 1.5


def test_a_walk_forth_and_back_does_not_turn_the_sensor_round():
    (shoe,) = open_recording(shared_path("data/cetin/exp52.csv.gz")).load().values()
    assert find_rotation("shoe", shoe)[0, 0] == 1


@pytest.mark.parametrize("recording", ["fuzzylabs/run", "cetin/exp70", "gaitmap/ms_walk_left"])
@pytest.mark.parametrize("mounting", ["-x-yz", "z-yx", "-zyx"])
def test_forward_is_found_however_the_shoe_sensor_lies(recording, mounting):
    (shoe,) = open_recording(shared_path(f"data/{recording}.csv.gz")).load().values()
    rotation = parse_mounting(mounting)
    assert angle_between_rad(find_rotation("shoe", turned(rows(shoe, slice(4000)), rotation)), rotation.T) < 0.8

import numpy as np
import pytest

from gait_phase_common.samples import ImuSeries
from gait_phase_estimator import Event
from gait_phase_recordings import open_recording
from support.shared import shared_path
from support.walking import STATED, between, estimate, left, rows, true_events, walker


@pytest.mark.parametrize(
    ("gait", "speed_mps", "tolerance_mps"),
    [("walk", 0.5, 0.05), ("walk", 1.6, 0.07), ("run", 3.5, 0.25), ("run", 5.0, 0.6)],
)
def test_a_shoe_measures_speed_and_times(gait, speed_mps, tolerance_mps):
    simulation = walker(f"stand:2,{gait}:16@{speed_mps},stand:2", seed=4, rate_hz=200)
    result = estimate(left(simulation, "shoe"))
    assert np.median(between(result, "speed_mps", 7, 15)) == pytest.approx(speed_mps, abs=tolerance_mps)
    assert not any("slipped" in text or "never still" in text for text in result.problems)
    stride = result.strides[len(result.strides) // 2]
    later = true_events(simulation, stride.start_s + 0.1)
    toe_off_s, strike_s = (
        next(t for t, kind in later if kind is event) for event in (Event.TOE_OFF, Event.HEEL_STRIKE)
    )
    assert stride.stride_time_s == pytest.approx(strike_s - stride.start_s, abs=0.03)
    assert stride.swing_time_s == pytest.approx(strike_s - toe_off_s, abs=0.05 if gait == "walk" else 0.08)
    assert stride.length_m == pytest.approx(stride.speed_mps * stride.stride_time_s)
    assert stride.cadence_steps_per_min == pytest.approx(120 / stride.stride_time_s)


def test_a_thigh_learns_its_speed_from_the_shoe():
    simulation = walker("stand:2,walk:26@1.2")
    sensors = left(simulation, "shoe", "thigh")
    thigh = sensors["thigh"]
    sensors["thigh"] = ImuSeries(thigh.time_s, 0.7 * thigh.gyro, thigh.accel)  # someone with longer legs
    alone = estimate({"thigh": sensors["thigh"]})
    taught = estimate(sensors | {"shoe": rows(sensors["shoe"], simulation.time_s < 16)})
    assert np.median(between(taught, "speed_mps", 20, 27)) == pytest.approx(1.2, abs=0.08)
    assert abs(np.median(between(alone, "speed_mps", 20, 27)) - 1.2) > 0.15
    assert {stride.speed_source for stride in taught.strides} == {"shoe", "thigh"}


@pytest.mark.parametrize("speed_mps", [0.6, 1.4])
def test_a_shank_alone_gives_speed(speed_mps):
    strides = estimate(left(walker(f"stand:2,walk:14@{speed_mps}"), "shank")).strides
    assert np.median([stride.speed_mps for stride in strides]) == pytest.approx(speed_mps, rel=0.15)
    assert {stride.speed_source for stride in strides} == {"shank"}


def test_a_sensor_that_is_never_still_gives_no_length():
    shoe = walker().sensors["left_shoe"]
    # Above the ankle, the leg rolls forward over the flat foot.
    rolling = np.where((np.abs(shoe.gyro[:, 1]) < 1) & (shoe.time_s > 2), 1 + 0.01 * shoe.gyro[:, 1], shoe.gyro[:, 1])
    result = estimate(
        {"shoe": ImuSeries(shoe.time_s, np.column_stack([shoe.gyro[:, 0], rolling, shoe.gyro[:, 2]]), shoe.accel)},
        STATED,
    )
    assert any("never still" in text for text in result.problems)
    assert np.isnan([stride.length_m for stride in result.strides]).all()


def test_a_jog_between_two_runs_does_not_cost_the_second_its_speed():
    (shoe,) = open_recording(shared_path("data/cetin/exp70.csv.gz")).load().values()
    assert np.isfinite([stride.speed_mps for stride in estimate({"shoe": shoe}).strides]).mean() > 0.8


def test_no_stride_spans_a_stop():
    result = estimate(left(walker("stand:1,walk:6,stand:2,walk:6,stand:2"), "shoe"))
    assert len(result.strides) == 6
    assert max(stride.stride_time_s for stride in result.strides) < 1.7


def test_a_real_walk_of_twice_twenty_metres():
    result = estimate({"shoe": open_recording(shared_path("data/gaitmap/2x20m.csv.gz")).load()["left_shoe"]})
    assert np.nansum([stride.length_m for stride in result.strides]) == pytest.approx(40, abs=2.5)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("speed_mps", [2.5, 3.5, 5])
def test_a_runners_speed_needs_no_moment_of_rest(seed, speed_mps):
    """The first two seeds land on the forefoot."""
    strides = estimate(left(walker(f"stand:1,run:8@{speed_mps}", seed=seed, rate_hz=200), "shoe")).strides
    assert np.nanmedian([stride.speed_mps for stride in strides[2:-1]]) == pytest.approx(speed_mps, rel=0.11)

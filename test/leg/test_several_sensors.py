import numpy as np
import pytest

from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import Event
from support.walking import between, estimate, left, rows, scored, walker


def test_each_instant_has_one_state_with_a_phase_variable():
    simulation = walker()
    result = estimate(left(simulation, "shoe", "thigh"))
    assert result.column("time_s") == pytest.approx(simulation.time_s)
    assert np.isfinite(between(result, "phase_variable", 4, 15)).all()
    assert not any("disagree" in text for text in result.problems)


@pytest.mark.parametrize("silent", ["shoe", "thigh"])
@pytest.mark.parametrize("from_s", [8.0, 8.4, 8.8])
def test_when_one_falls_silent_and_returns_the_other_carries_on_without_a_jump(silent, from_s):
    simulation = walker()
    sensors = left(simulation, "shoe", "thigh")
    sensors[silent] = rows(sensors[silent], (simulation.time_s < from_s) | (simulation.time_s > from_s + 3.3))
    result = estimate(sensors)
    assert len(result.states) == len(simulation.time_s)
    assert (np.diff(between(result, "cycle", 6, 15)) % 1).max() < 0.036
    assert between(result, "confidence", 7, 15).min() > 0.5
    score = scored(result, simulation, from_s=6)
    assert np.abs(score.cycle.errors).max() < 0.08
    assert score.events[Event.HEEL_STRIKE].f1 == 1
    assert any(text.startswith(f"{silent}: it is silent") for text in result.problems)


def test_a_thigh_on_the_other_leg_drops_the_confidence_and_says_why():
    sensors = walker().sensors
    result = estimate({"shoe": sensors["left_shoe"], "thigh": sensors["right_thigh"]})
    assert between(result, "confidence", 0, 15).max() <= 0.2
    assert any("other leg" in text for text in result.problems)


@pytest.mark.parametrize("odd", SEGMENTS)
def test_two_sensors_outvote_a_third_on_the_other_leg(odd):
    simulation = walker()
    result = estimate(left(simulation, *SEGMENTS) | {odd: simulation.sensors[f"right_{odd}"]})
    assert any(text.startswith(f"{odd}: it disagrees") for text in result.problems)
    assert np.median(between(result, "confidence", 8, 15)) > 0.8
    score = scored(result, simulation, from_s=8)
    assert score.cycle.summary()["rmse_percent"] < 1
    assert score.events[Event.HEEL_STRIKE].f1 > 0.97
    assert np.isnan(between(result, "phase_variable", 8, 14)).all() == (odd == "thigh")


def test_the_last_of_three_sensors_carries_on_alone():
    simulation = walker()
    sensors = left(simulation, *SEGMENTS)
    for segment, lost_s in (("shoe", 7.3), ("thigh", 10.1)):
        sensors[segment] = rows(sensors[segment], simulation.time_s < lost_s)
    result = estimate(sensors)
    assert len(result.states) == len(simulation.time_s)
    assert between(result, "confidence", 7, 15).min() > 0.5
    assert scored(result, simulation, from_s=6).events[Event.HEEL_STRIKE].f1 == 1


def test_sensors_at_different_rates_join():
    simulation = walker(rate_hz=200)
    result = estimate(
        {"shoe": rows(simulation.sensors["left_shoe"], slice(1, None, 4)), "thigh": simulation.sensors["left_thigh"]}
    )
    assert (np.diff(result.column("time_s")) > 0).all()
    assert scored(result, simulation).cycle.summary()["rmse_percent"] < 1

"""Broken streams never crash the estimator or spoil what follows."""

import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from gait_phase_common.samples import ImuSeries
from gait_phase_estimator import Activity, Event, ImuSample, LegEstimator
from support.walking import between, estimate, feed, in_order, left, rows, scored, strikes_s, walker

SHORT = "stand:1,walk:8"
ANY = st.floats() | st.floats(-30, 30)


def same(first, second):
    return repr(first) == repr(second)  # NaN equals NaN here


def shifted(samples, by_s):
    return [(segment, sample._replace(time_s=sample.time_s + by_s)) for segment, sample in samples]


@settings(max_examples=8)
@given(st.integers(1, 1700))
def test_a_prefix_of_the_input_gives_a_prefix_of_the_output(count):
    samples = in_order(left(walker(SHORT), "shoe", "thigh"))
    whole, part = feed(samples), feed(samples[:count])
    for name in ("states", "events", "strides"):
        assert same(getattr(part, name), getattr(whole, name)[: len(getattr(part, name))])


def test_the_second_loop_of_a_bag_equals_the_first():
    samples = in_order(left(walker(SHORT), "shoe", "thigh"))
    first = feed(samples)
    second = feed(samples, first.leg)
    assert first.events
    assert same((first.states, first.events, first.strides), (second.states, second.events, second.strides))


@pytest.mark.parametrize("leap_s", [1.0, 1.7e9])
def test_nothing_is_integrated_across_a_leap_of_the_clock(leap_s):
    samples = in_order(left(walker(), "shoe", "thigh"))
    result = feed(samples[:1400] + shifted(samples[1400:], leap_s))
    assert not any(stride.stride_time_s > 1.6 or stride.length_m > 2 for stride in result.strides)
    assert np.median(between(result, "confidence", 11 + leap_s, 15 + leap_s)) > 0.8


@pytest.mark.parametrize(
    "spoil",
    [
        lambda sample: sample._replace(gyro=(math.nan, 0.0, 0.0)),
        lambda sample: sample._replace(accel=(0.0, math.inf, 1e300)),
        lambda sample: sample._replace(time_s=math.nan),
        lambda sample: sample,
        lambda sample: sample._replace(time_s=sample.time_s - 0.1),
    ],
)
def test_a_bad_sample_is_dropped_and_counted(spoil):
    samples = in_order(left(walker(SHORT), "shoe"))
    spoilt = [
        item
        for n, (_, one) in enumerate(samples)
        for item in [("shoe", one)] + [("shoe", spoil(one))] * (n % 100 == 99)
    ]
    result = feed(spoilt)
    assert same(result.states, feed(samples).states)
    assert sum(result.leg.sensor_report("shoe").counts.values()) == len(spoilt) - len(samples)


@pytest.mark.parametrize("wild_s", [0.0, 1e9])
def test_one_wild_stamp_costs_no_step_and_no_mounting(wild_s):
    samples = in_order(left(walker(SHORT), "shoe"))
    result = feed([*samples[:700], ("shoe", samples[700][1]._replace(time_s=wild_s)), *samples[700:]])
    clean = feed(samples)
    assert same(result.states[701:], clean.states[700:])
    assert result.states[700].confidence <= 0.2


@pytest.mark.parametrize(("gone", "staying"), [("shoe", "thigh"), ("thigh", "shoe")])
@pytest.mark.parametrize("ahead_s", [4.0, 1000.0])
def test_a_sensor_whose_clock_was_ahead_does_not_silence_the_other_once_it_is_gone(gone, staying, ahead_s):
    early = shifted(in_order(left(walker(SHORT), gone))[:5], ahead_s)
    result = feed(early + in_order(left(walker(SHORT), staying)))
    assert len(between(result, "confidence", 1.1, 3.1)) == pytest.approx(200, abs=1)
    assert result.states[-1].confidence > 0.7


# Shrinking would replay the walk for minutes.
@settings(max_examples=25, phases=[Phase.generate])
@given(
    st.lists(
        st.tuples(st.sampled_from(["shoe", "shank", "thigh"]), st.floats(-0.02, 0.3) | ANY, *[ANY] * 6), max_size=60
    )
)
def test_no_garbage_crashes_it_or_outlasts_a_few_strides(garbage):
    leg, time_s = LegEstimator(), 0.0
    for segment, step_s, *values in garbage:
        time_s = time_s + step_s if abs(time_s + step_s) < 1e6 else 0.0
        state = leg.update(segment, ImuSample(time_s, tuple(values[:3]), tuple(values[3:]), tuple(values[1:5]))).state
        assert state is None or 0 <= state.confidence <= 1
    result = feed(shifted(in_order(left(walker("stand:2,walk:13", rate_hz=50), "shoe")), time_s + 0.4), leg)
    assert np.median(result.column("confidence")[-50:]) > 0.7


@pytest.mark.parametrize("segment", ["shoe", "thigh"])
def test_lost_and_jittered_samples_cost_little(segment):
    simulation, rng = walker(rate_hz=200), np.random.default_rng(0)
    series = simulation.sensors[f"left_{segment}"]
    series = rows(series, rng.random(len(series.time_s)) > 0.2)
    jittered = ImuSeries(series.time_s + rng.uniform(0, 0.004, len(series.time_s)), series.gyro, series.accel)
    assert scored(estimate({segment: jittered}), simulation).events[Event.HEEL_STRIKE].f1 > 0.95


def test_a_ringing_sensor_adds_no_events():
    simulation = walker(rate_hz=200, ringing=5)
    result = estimate(left(simulation, "shoe"))
    order = [Event.HEEL_OFF, Event.TOE_OFF, Event.HEEL_STRIKE]
    assert scored(result, simulation).events[Event.HEEL_STRIKE].f1 == 1
    kinds = [event.event for event in result.events]
    kinds = kinds[kinds.index(Event.HEEL_STRIKE) + 1 :]
    assert kinds == (order * len(strikes_s(result)))[: len(kinds)]


@pytest.mark.parametrize(
    ("gyro_scale", "accel_scale", "named"), [(57.3, 1, "deg/s"), (1, 1 / 9.81, "in g"), (1, 1000 / 9.81, "in mg")]
)
@pytest.mark.parametrize("segment", ["shoe", "thigh"])
def test_wrong_units_are_named_and_give_no_estimate(segment, gyro_scale, accel_scale, named):
    series = walker(SHORT).sensors[f"left_{segment}"]
    result = estimate({segment: ImuSeries(series.time_s, series.gyro * gyro_scale, series.accel * accel_scale)})
    assert any(named in text for text in result.problems)
    assert result.column("confidence").max() <= 0.2
    assert (between(result, "activity", 4, 9) == Activity.UNKNOWN).all()


def test_clipping_is_named_and_a_clean_walk_raises_nothing():
    shoe = walker(SHORT).sensors["left_shoe"]
    assert any(
        "gyro is clipped" in text
        for text in estimate({"shoe": ImuSeries(shoe.time_s, shoe.gyro.clip(-4.36, 4.36), shoe.accel)}).problems
    )
    assert estimate({"shoe": shoe}).leg.problems() == []


def test_a_sensor_that_freezes_in_swing_loses_its_confidence_at_once():
    samples = in_order(left(walker(), "shoe"))
    at = max(range(800, 900), key=lambda n: -samples[n][1].gyro[1])
    frozen = [("shoe", samples[at][1]._replace(time_s=sample.time_s)) for _, sample in samples[at:]]
    result = feed(samples[:at] + frozen)
    assert result.column("confidence")[at + 20 :].max() == 0
    assert any("frozen" in text for text in result.problems)


@pytest.mark.parametrize("segment", ["shoe", "thigh"])
@pytest.mark.parametrize(
    ("rate_rad_per_s", "accel_too", "within_s"),
    [(0.29, True, 0.2), (0.1, True, 0.5), (0.002, True, 1.1), (0.0, True, 1.1), (0.2, False, 1.1)],
)
def test_a_sensor_that_freezes_is_named_however_slowly_it_turned(segment, rate_rad_per_s, accel_too, within_s):
    samples = in_order(left(walker(SHORT), segment))
    stuck = {"gyro": (0.0, rate_rad_per_s, 0.0)} | ({"accel": samples[500][1].accel} if accel_too else {})
    frozen = [(segment, sample._replace(**stuck)) for _, sample in samples[500 : 500 + round(100 * within_s)]]
    leg = feed(samples[:500] + frozen).leg
    assert [problem.blocking for problem in leg.problems() if "frozen" in problem.text] == [rate_rad_per_s > 0]
    assert not any("frozen" in problem.text for problem in feed(samples[500 + len(frozen) :], leg).leg.problems())


@pytest.mark.parametrize("gyro", [(0.0, 0.0, 0.0), (0.02, -0.03, 0.01)])
def test_a_coarse_gyro_at_rest_is_not_frozen(gyro):
    resting = in_order(left(walker("stand:4"), "shoe"))
    result = feed([(segment, sample._replace(gyro=gyro)) for segment, sample in resting])
    assert not any("frozen" in text for text in result.problems)


@pytest.mark.parametrize(
    ("keep_every", "named"), [(4, "under 50 Hz"), (6, "under 50 Hz"), (10, "rate must be"), (50, "rate must be")]
)
def test_a_slow_stream_is_accepted_with_a_warning_down_to_15_hz(keep_every, named):
    simulation = walker()
    result = estimate({"shoe": rows(simulation.sensors["left_shoe"], slice(None, None, keep_every))})
    assert any(named in problem.text for problem in result.leg.problems())
    assert (scored(result, simulation).events[Event.HEEL_STRIKE].f1 > 0.9) == (keep_every < 10)

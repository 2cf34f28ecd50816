"""Bouts, cycle times and the signature."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSeries
from gait_phase_estimator.signature import SignatureParameters, compare, find_signatures
from gait_phase_estimator.signature.fourier import evaluate_series, fit_series
from gait_phase_estimator.signature.result import longest
from gait_phase_estimator.signature.segmentation import crossings
from gait_phase_estimator.signature.tuning import cycles_between, tune, variance


def spans(series, **settings):
    return [(each.start_s, each.end_s) for each in find_signatures(series, SignatureParameters(**settings))]


@pytest.mark.parametrize("rate_hz", [16, 50, 400])
@pytest.mark.parametrize(("stride_s", "bounce"), [(0.65, 7), (0.9, 4), (1.15, 2.5), (1.6, 1), (2.4, 0.6)])
def test_a_cycle_is_two_steps_even_when_they_look_alike(trunk, stride_s, bounce, rate_hz):
    series, truth_s = trunk((25 * stride_s, stride_s, bounce), rate_hz=rate_hz)
    (found,) = find_signatures(series)
    assert len(found.cycle_durations_s) >= 22
    cycles = np.interp(found.cycle_times_s, truth_s, np.arange(len(truth_s)))
    assert np.abs(np.diff(cycles) - 1).max() < 0.04
    assert found.tuned_variance_m2ps4 < found.initial_variance_m2ps4


def test_stops_and_changes_of_gait_part_the_bouts(trunk):
    series, _ = trunk((20, 1.1, 2.5), (3, 1, 0), (20, 1.1, 2.5), (20, 0.72, 7), (20, 1.4, 1.5))
    found = find_signatures(series)
    assert [each.stride_time_s for each in found] == pytest.approx([1.1, 1.1, 0.72, 1.4], rel=0.03)
    assert [each.start_s for each in found] == pytest.approx([0, 23, 43, 63], abs=3.5)
    assert np.all(np.diff(np.concatenate([each.cycle_times_s for each in found])) > 0)


def test_an_about_turn_parts_the_bouts_unless_asked_not_to(real):
    shoe = real("gaitmap/2x20m")["left_shoe"]
    there, back = spans(shoe)
    assert 14 < there[1] < back[0] < 20
    assert len(spans(shoe, max_turn_deg=720)) == 1


def test_no_cycle_spans_a_gap(trunk):
    series, _ = trunk((40, 1.1, 2.5))
    series.accel[2000:2110] = np.nan
    before, after = spans(series)
    assert before[1] <= 20 and after[0] >= 21.1


def test_epoch_stamps_bursts_repeats_and_spikes_change_little(trunk):
    series, _ = trunk((30, 1.1, 2.5))
    (clean,) = find_signatures(series)
    count = len(series.time_s)
    bursts_s = 1.7e9 + series.time_s[np.arange(count) // 4 * 4] + 1e-5 * (np.arange(count) % 4)
    accel = series.accel.copy()
    accel[500], accel[900] = np.inf, 1e30
    rows = np.sort(np.r_[np.arange(count), np.arange(0, count, 50)])
    (found,) = find_signatures(ImuSeries(bursts_s[rows], series.gyro[rows], accel[rows]))
    assert found.start_s > 1.7e9
    assert found.stride_time_s == pytest.approx(clean.stride_time_s, abs=0.01)
    assert compare(clean, found).correlation > 0.99


@pytest.mark.parametrize("cutoff_hz", [0.7, 2, 10])
def test_random_motion_is_no_gait(cutoff_hz):
    noise = np.random.default_rng(1).normal(size=(12_000, 3))
    noise = signal.sosfilt(signal.butter(2, cutoff_hz, fs=100, output="sos"), noise, axis=0)
    assert find_signatures(ImuSeries(np.arange(12_000) / 100, 0 * noise, 2 * noise / noise.std() + [0, 0, 9.8])) == []


@settings(max_examples=30)
@given(samples=st.integers(2, 900), start=st.integers(0, 300), frozen_from=st.integers(0, 900))
def test_short_or_frozen_readings_give_valid_bouts_or_none(trunk, samples, start, frozen_from):
    series, _ = trunk((14, 1.0, 3))
    accel = series.accel[start : start + samples].copy()
    accel[frozen_from:] = [0, 0, 9.81]
    for found in find_signatures(ImuSeries(series.time_s[:samples], 0 * accel, accel)):
        assert found.start_s >= 0 and found.end_s <= min(samples, frozen_from + 100) / 100
        assert np.isfinite(found.confidence_band_mps2).all()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda series: replace(series, accel=series.accel - [0, 0, 9.81]), "gravity"),
        (lambda series: replace(series, accel=series.accel / 9.81), "m/s²"),
        (lambda series: replace(series, time_s=series.time_s * 20), "5 Hz"),
        (lambda series: replace(series, time_s=series.time_s * 1000), "0.1 Hz"),
        (lambda series: replace(series, accel=series.accel * np.nan), "no accelerometer"),
    ],
)
def test_what_cannot_be_an_accelerometer_is_refused(trunk, change, cause):
    with pytest.raises(InputError, match=cause):
        find_signatures(change(trunk((20, 1.1, 2.5))[0]))


def test_the_papers_thresholds_miss_gentle_gait_and_its_bounds_slow_gait(trunk):
    ordinary, gentle, slow = (trunk((30, *part))[0] for part in [(1.1, 3), (1.1, 1), (1.7, 3)])
    (found,) = find_signatures(ordinary, SignatureParameters(thresholds="paper", bounds="paper"))
    assert found.stride_time_s == pytest.approx(1.1, rel=0.02)
    assert spans(gentle) and not spans(gentle, thresholds="paper")
    assert spans(slow) and not spans(slow, bounds="paper")


def test_a_peak_counts_only_after_a_valley():
    assert crossings(np.array([3, 0, 3, -3, -1, -3, 1, 3, 1, 3, -3, 3.0]), 2, -2).tolist() == [7, 11]


@settings(max_examples=25)
@given(seed=st.integers(0, 1000), slack=st.floats(0, 30))
def test_tuning_never_raises_the_variance_or_leaves_the_bounds(seed, slack):
    rng = np.random.default_rng(seed)
    norm, initial = rng.normal(size=1200).cumsum(), np.cumsum(rng.uniform(90, 110, 10))
    tuned = tune(norm, initial, 90 - slack, 110 + slack)
    assert variance(cycles_between(norm, tuned)) <= variance(cycles_between(norm, initial))
    assert 90 - slack <= np.diff(tuned).min() and np.diff(tuned).max() <= 110 + slack


def test_tuning_recovers_disturbed_times():
    angle = 2 * np.pi * np.arange(4200) / 100
    initial = np.arange(100, 4100, 100) + np.random.default_rng(0).uniform(-10, 10, 40)
    assert np.diff(tune(np.sin(angle) + np.sin(2 * angle), initial, 70, 140)) == pytest.approx(100, abs=0.5)


def test_the_band_narrows_with_the_root_of_the_cycles(trunk):
    few, many = (find_signatures(trunk((seconds, 1.0, 3))[0])[0] for seconds in (30, 120))
    assert few.confidence_band_mps2.mean() / many.confidence_band_mps2.mean() == pytest.approx(2, rel=0.25)


def test_the_series_recovers_its_coefficients_and_bic_is_the_stricter():
    a, b = np.array([0.5, 1, 0, -2, 0.25]), np.array([0, 0, 3, 1, 0])
    curve = evaluate_series(a, b, np.arange(100) / 100)
    assert np.concatenate(fit_series(curve, 1.0, "aic")) == pytest.approx(np.r_[a, b])
    assert np.concatenate(fit_series(curve, 1.0, "bic")) == pytest.approx(np.r_[a[:4], b[:4]])


@pytest.mark.parametrize("activity", ["walk", "run"])
def test_torso_arm_and_leg_of_one_walker_agree_on_the_stride(real, activity):
    found = [longest(find_signatures(real(f"dsads/p2_{activity}_{at}")["body"])) for at in ("leg", "torso", "arm")]
    assert [each.stride_time_s for each in found] == pytest.approx([found[0].stride_time_s] * 3, rel=0.02)


@pytest.mark.parametrize("activity", ["stand", "sit"])
def test_rest_is_no_gait(real, activity):
    assert find_signatures(real(f"motionsense/s01_{activity}")["body"]) == []

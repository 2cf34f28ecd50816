"""Stamps under simulated delivery."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.deliveries import bunched, stamp


def taken(rate_hz, seconds):
    return 1000 + np.arange(round(rate_hz * seconds)) / rate_hz


def step_error_s(stamps):
    return np.abs(np.diff(stamps.stamp_s) - np.diff(stamps.taken_s))


def offset_s(stamps):
    return np.abs(stamps.stamp_s - stamps.taken_s)


@pytest.mark.parametrize("drift", [-0.01, -1e-4, 0, 1e-4, 0.01])
@pytest.mark.parametrize("longest_s", [0.016, 0.2])
def test_a_device_clock_is_followed_through_drift_and_bunching(drift, longest_s):
    true_s = taken(125, 120)
    stamps = stamp(true_s, bunched(true_s, 0.001, longest_s), device_s=true_s * (1 + drift))
    assert step_error_s(stamps).max() < 0.0007
    assert offset_s(stamps)[-5000:].max() < 0.004
    assert stamps.lost == 0


def test_a_device_clock_shows_and_counts_what_was_lost():
    true_s = np.delete(taken(100, 20), [300, 500, 501, *range(900, 1300)])
    stamps = stamp(true_s, bunched(true_s, 0.001, 0.03), device_s=true_s)
    assert stamps.lost == 403
    assert step_error_s(stamps).max() < 0.005


@pytest.mark.parametrize("has_clock", [True, False])
@pytest.mark.parametrize("stall_s", [0.3, 3.0])
def test_a_stalled_host_leaves_no_mark(has_clock, stall_s):
    true_s = taken(100, 20)
    arrivals_s = bunched(true_s, 0.001, 0.02)
    stalled = (arrivals_s > 1008) & (arrivals_s < 1008 + stall_s)
    arrivals_s[stalled] = 1008 + stall_s - 0.01 + np.arange(stalled.sum()) // 10 * 1e-4  # read in several pieces
    stamps = stamp(true_s, arrivals_s, device_s=true_s if has_clock else None)
    assert step_error_s(stamps).max() < 0.0005
    assert stamps.lost == 0


@pytest.mark.parametrize("leap_s", [-4294.967296, -0.5, 3e8])
@pytest.mark.parametrize("silence_s", [0, 1.5])
def test_a_device_clock_that_wraps_restarts_or_is_set(leap_s, silence_s):
    true_s = taken(100, 20)
    device_s = true_s + leap_s * (true_s >= 1010)
    true_s = true_s + silence_s * (true_s >= 1010)
    stamps = stamp(true_s, bunched(true_s, 0.001, 0.02), device_s)
    assert offset_s(stamps).max() < 0.02
    assert stamps.lost == 0


def test_a_device_clock_that_paused_catches_up():
    device_s = taken(100, 30)
    true_s = device_s + 10 * (device_s >= 1010)
    assert offset_s(stamp(true_s, bunched(true_s, 0.001, 0.02), device_s))[1200:].max() < 0.02


def test_a_device_clock_that_never_ticks_is_replaced():
    true_s = taken(100, 10)
    stamps = stamp(true_s, bunched(true_s, 0.001, 0.02), device_s=0 * true_s)
    assert step_error_s(stamps)[30:].max() < 0.001


@pytest.mark.parametrize("has_clock", [True, False])
def test_a_capture_poured_in_at_once_keeps_its_spacing(has_clock):
    true_s = taken(100, 20)
    stamps = stamp(true_s, 1000 + np.arange(2000) // 100 * 0.001, device_s=true_s if has_clock else None)
    assert step_error_s(stamps).max() < 0.0006


@pytest.mark.parametrize("rate_hz", [10, 50, 98, 100, 104, 200])
@pytest.mark.parametrize("seed", range(3))
def test_without_a_clock_bluetooth_bunches_become_even_at_the_true_rate(rate_hz, seed):
    true_s = taken(rate_hz, 60)
    stamps = stamp(true_s, bunched(true_s, 0.04, 0.05, seed))
    assert step_error_s(stamps).max() < 0.12 / rate_hz
    assert step_error_s(stamps)[10 * rate_hz :].max() < 0.01 / rate_hz
    assert offset_s(stamps)[10 * rate_hz :].max() < 0.015
    assert stamps.lost == 0
    assert (stamps.published_s - true_s)[rate_hz:].max() < 0.052, "only the first samples wait"


@pytest.mark.parametrize("missing", [1, 4, 30, 500])
def test_without_a_clock_losses_are_counted_from_the_lag(missing):
    true_s = np.delete(taken(100, 30), range(1000, 1000 + missing))
    stamps = stamp(true_s, bunched(true_s, 0.001, 0.02))
    assert stamps.lost == missing
    assert offset_s(stamps)[-1000:].max() < 0.005


@pytest.mark.parametrize("new_rate_hz", [20, 50, 90, 110, 200])
def test_without_a_clock_a_change_of_rate_is_followed(new_rate_hz):
    true_s = np.concatenate([taken(100, 20), taken(new_rate_hz, 30) + 20])
    stamps = stamp(true_s, bunched(true_s, 0.001, 0.02))
    assert offset_s(stamps)[-10 * new_rate_hz :].max() < 0.02


@given(
    gaps_s=st.lists(st.sampled_from([0, 0, 1e-6, 0.01, 0.2, 3]), min_size=2, max_size=200),
    times_s=st.none() | st.lists(st.floats(-1e11, 1e11) | st.floats(0, 2), min_size=200, max_size=200),
)
def test_every_sample_gets_a_stamp_later_than_the_last(gaps_s, times_s):
    arrivals_s = 1000 + np.cumsum(gaps_s)
    stamps = stamp(arrivals_s, arrivals_s, times_s)
    assert len(stamps.stamp_s) == len(gaps_s)
    assert (np.diff(stamps.stamp_s) > 0).all()

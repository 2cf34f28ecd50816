import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid

from gait_phase_tools.training.thigh_habits import add_habit, flex
from gait_phase_tools.training.tracks import TRACK_RATE_HZ

TIME_S = np.arange(0, 6, 1 / TRACK_RATE_HZ)


def hanging_thigh():
    return np.zeros((len(TIME_S), 6)), np.tile([0, 0, 9.81], (len(TIME_S), 1))


def test_a_flexed_thigh_feels_the_acceleration_of_its_own_path():
    signals, gravity = hanging_thigh()
    flexion_rad = 0.4 * np.sin(5 * TIME_S)
    flex(signals, gravity, flexion_rad, 0.25)
    forward = np.array([np.cos(flexion_rad), np.sin(flexion_rad)])
    up = np.array([-np.sin(flexion_rad), np.cos(flexion_rad)])
    path_mps2 = np.diff(-0.25 * up, 2) * TRACK_RATE_HZ**2
    felt_mps2 = signals[:, 3] * forward + signals[:, 5] * up
    assert felt_mps2[:, 2:-2] == pytest.approx(path_mps2[:, 1:-1], abs=0.01)


@given(st.integers(0, 10_000))
def test_gyro_and_gravity_tell_of_the_same_habit(seed):
    signals, gravity = hanging_thigh()
    add_habit(signals, gravity, [np.nan, 1.0, 2.2, 3.5, 4.7], np.random.default_rng(seed))
    flexion_rad = np.arctan2(gravity[:, 0], gravity[:, 2])
    assert 0 < np.ptp(flexion_rad) < 1
    turned_rad = cumulative_trapezoid(-signals[:, 1], TIME_S, initial=0)
    assert turned_rad == pytest.approx(flexion_rad - flexion_rad[0], abs=0.002)


def test_a_single_step_has_no_stride_to_shape():
    signals, gravity = hanging_thigh()
    add_habit(signals, gravity, [np.nan, 1.0], np.random.default_rng(0))
    assert not signals.any()

"""Stamps across time synchronisation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.firmware import run

EPOCH_NS = 1_800_000_000 * 10**9
PERIOD_NS = 10**7
SAMPLES_A_READING = 50


@pytest.fixture(scope="module")
def stamp(program):
    """From the error of each reading of the agent's clock, in seconds, to that of each stamp and the stamps."""
    command = [program("stamp")]

    def stamped(errors_s):
        board_ns = PERIOD_NS * np.arange(1, 1 + SAMPLES_A_READING * len(errors_s))
        readings_ns = np.zeros_like(board_ns)
        readings_ns[::SAMPLES_A_READING] = EPOCH_NS + board_ns[::SAMPLES_A_READING] + np.int64(1e9 * np.array(errors_s))
        lines = "".join(f"{board} {reading}\n" for board, reading in zip(board_ns, readings_ns, strict=True))
        stamps_ns = np.array(run(command, lines.encode()).split(), np.int64)
        is_set = stamps_ns != 0
        return (stamps_ns - board_ns - EPOCH_NS)[is_set] / 1e9, stamps_ns[is_set]

    return stamped


def test_stamps_increase_whatever_the_agent_says(stamp):
    @given(st.lists(st.tuples(st.floats(-0.1, 0.1) | st.floats(-1e9, 1e9), st.integers(1, 4)), max_size=12))
    def check(runs):
        _, stamps_ns = stamp([0] * 3 + [error_s for error_s, count in runs for _ in range(count)])
        assert np.diff(stamps_ns).min() >= 0.99 * PERIOD_NS

    check()


@pytest.mark.parametrize("wrong_s", [-0.25, 0.25, -3600, 3600])
def test_one_or_two_wrong_readings_move_nothing_even_at_the_start(stamp, wrong_s):
    errors_s, _ = stamp([wrong_s, 0, 0, 0, wrong_s, 0, wrong_s, wrong_s, 0, wrong_s, 0])
    assert len(errors_s) and not errors_s.any()


def test_it_follows_a_drifting_crystal_through_noisy_readings(stamp):
    drift_s = -100e-6 * 0.5 * np.arange(1200)
    errors_s, _ = stamp(drift_s + np.random.default_rng(0).uniform(-0.004, 0.004, len(drift_s)))
    assert np.abs(errors_s - np.repeat(drift_s, SAMPLES_A_READING)[-len(errors_s) :]).max() < 0.004


def test_a_clock_set_forward_is_followed_at_once_and_one_set_back_slowly(stamp):
    assert stamp([0] * 3 + [3600] * 3)[0][-1] == 3600
    errors_s, _ = stamp([0] * 3 + [-0.1] * 24)
    assert errors_s[-1] == -0.1 and np.diff(errors_s).min() == pytest.approx(-0.0001)

"""The settler on labels whose changes are known exactly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gait_phase_estimator import Event
from gait_phase_estimator.shoe.imu_net.settling import SETTLING_S, SHORTEST_PHASE_S, Labels, Settler
from gait_phase_estimator.shoe.imu_net.windows import Grid


def window(end_s, swings_s, rate_hz=100):
    time_s = end_s + Grid(rate_hz, 4).offsets_s
    odds = np.max([np.minimum(time_s - start_s, stop_s - time_s) for start_s, stop_s in swings_s], axis=0) * 100
    return Labels(time_s[0], end_s, time_s, odds)


def settle(windows):
    settler = Settler()
    return [event for labels in windows for event in settler.add(labels, labels.end_s)]


@pytest.mark.parametrize("rate_hz", [20, 100])
def test_events_fall_between_the_columns_and_come_once_settled(rate_hz):
    events = settle(window(end_s, [(1.2345, 1.6789)], rate_hz) for end_s in np.arange(1, 3, 0.05))
    assert [event.event for event in events] == [Event.TOE_OFF, Event.HEEL_STRIKE]
    assert [event.time_s for event in events] == pytest.approx([1.2345, 1.6789], abs=1e-4)
    assert all(SETTLING_S <= event.detected_s - event.time_s <= SETTLING_S + 0.05 for event in events)


@pytest.mark.parametrize("swing_s", [0.02, 0.05, 0.1, 0.14])
def test_a_flicker_is_no_step(swing_s):
    assert not settle(window(end_s, [(1.5, 1.5 + swing_s)]) for end_s in np.arange(1, 3, 0.05))


@pytest.mark.parametrize("strike_s", [0.1, 0.13, 0.2, 0.3])
def test_a_stream_that_opens_late_in_swing_gives_that_heel_strike(strike_s):
    young = (window(end_s, [(-1, strike_s)])._replace(start_s=0.0) for end_s in np.arange(0.4, 1, 0.05))
    assert [(event.event, round(event.time_s, 3)) for event in settle(young)] == [(Event.HEEL_STRIKE, strike_s)]


def test_one_wrong_window_is_outvoted():
    windows = [window(end_s, [(9, 10)]) for end_s in np.arange(1, 3, 0.05)]
    windows[20] = window(2.0, [(1.5, 1.7)])
    assert not settle(windows)


def test_a_change_that_no_window_saw_is_given_no_time():
    events = settle(window(end_s, [(2.0, 4.0)]) for end_s in (1.0, 1.1, 3.5, 4.0, 4.5))
    assert [(event.event, round(event.time_s, 3)) for event in events] == [(Event.HEEL_STRIKE, 4.0)]


@given(st.integers(0, 10_000))
def test_events_are_spaced_in_order_and_settled_whatever_the_labels(seed):
    rng = np.random.default_rng(seed)
    ends_s = np.cumsum(rng.uniform(0.01, 0.3, 40))
    blanks = (window(end_s, [(0, 0)], 20) for end_s in ends_s)
    events = settle(labels._replace(odds=rng.normal(size=len(labels.odds))) for labels in blanks)
    assert len(events) > 2
    assert np.diff([event.time_s for event in events]).min() >= SHORTEST_PHASE_S - 1e-9
    assert all(event.time_s <= event.detected_s - SETTLING_S for event in events)

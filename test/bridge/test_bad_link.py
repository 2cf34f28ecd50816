"""The bridge's inputs over a link that loses, delays and reorders, from a computer with another clock."""

import heapq
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exo_controller_bridge.clock_offset import ClockOffset
from exo_controller_bridge.gait import Now
from support.bridge import EVENT_INTO, TOE_OFF, Rig, walking_state

STRIDES = 20
seeds = st.integers(0, 1000)


def over_a_bad_link(mode, event_loss, seed):
    """The one output's values, a row for each stride but the first."""
    supervisor, rng = Rig(mode).supervisor, random.Random(seed)
    on_the_way, phase, values = [], None, []
    for tick in range(100 * (STRIDES + 1)):
        now = Now(1.7e9 + tick / 100, tick / 100)
        state = walking_state(now.node_s, tick / 100)
        if state.phase != phase and rng.random() >= event_loss:
            event = (EVENT_INTO[state.phase], now.node_s, now.node_s)
            heapq.heappush(on_the_way, (now.steady_s + rng.uniform(0.01, 0.05), "add_event", event))
        if rng.random() >= 0.1:
            heapq.heappush(on_the_way, (now.steady_s + rng.uniform(0.01, 0.05), "add_state", (state,)))
        phase = state.phase
        while on_the_way and on_the_way[0][0] <= now.steady_s:
            _, method, arguments = heapq.heappop(on_the_way)
            getattr(supervisor.inputs, method)(*arguments, now)
        [value] = supervisor.update(now).values.values()
        values.append(getattr(value, "intensity", value) or 0.0)
    return np.reshape(values, (-1, 100))[1:]


@settings(max_examples=4)
@given(seeds)
@pytest.mark.parametrize("event_loss", [0.1, 0.5, 1.0])
def test_a_lost_event_costs_no_step_and_adds_none(event_loss, seed):
    stimulation = over_a_bad_link("fes", event_loss, seed)
    assert stimulation[:, round(100 * TOE_OFF) :].min() == 1 and not stimulation[:, 35:40].any()
    assert list(np.count_nonzero(over_a_bad_link("haptic", event_loss, seed), axis=1)) == [1] * STRIDES


class Clocks:
    def __init__(self, seed=0):
        self.offset, self._random, self._now_s = ClockOffset(), random.Random(seed), 1.7e9

    def ask(self, times, ahead_s, out_s=(0.01, 0.05), back_s=(0.01, 0.05), source="a"):
        for _ in range(times):
            self._now_s += 0.2
            read_s = self._now_s + self._random.uniform(*out_s)
            self.offset.add(source, self._now_s, read_s + ahead_s, read_s + self._random.uniform(*back_s))
        return self.offset.offset_s


@given(seeds, st.sampled_from([-1e9, -0.1, 0.1, 3600.0]))
def test_a_clock_that_differs_or_is_set_is_found(seed, ahead_s):
    clocks = Clocks(seed)
    assert clocks.ask(1, ahead_s) == pytest.approx(ahead_s, abs=0.021)
    assert clocks.ask(50, ahead_s) == pytest.approx(ahead_s, abs=0.005)
    assert clocks.ask(1, ahead_s + 5) == pytest.approx(ahead_s + 5, abs=0.021)
    assert clocks.ask(1, 0.0) == 0


@given(seeds, st.floats(0.001, 5), st.floats(0.001, 5))
def test_no_slow_or_lopsided_link_passes_for_a_wrong_clock(seed, out_s, back_s):
    assert Clocks(seed).ask(20, 0.0, (out_s, 2 * out_s), (back_s, 2 * back_s)) == 0


def test_the_first_source_counts_for_as_long_as_it_answers():
    clocks = Clocks()
    clocks.ask(5, 1.0, source="1 driver")
    assert clocks.ask(5, 0.0, source="2 estimator") == pytest.approx(1.0, abs=0.021)
    assert clocks.ask(15, 0.0, source="2 estimator") == 0

"""Which bridges must not work together, and which of them gives way."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exo_controller_bridge.presence import GONE_AFTER_S, Presence, Roll

LEFT = Presence("a", "/left/bridge", "process 1 on pi", ("/effort", "ankle on /left/command/joints"))
seconds = st.floats(0, 1000)


@pytest.mark.parametrize(
    ("name", "claims", "words"),
    [
        ("/left/bridge", (), "has the same name"),
        ("/other", ("/effort",), "also commands /effort"),
        ("/left/hip", ("hip on /left/command/joints",), ""),
    ],
)
def test_a_name_or_an_output_cannot_be_shared(name, claims, words):
    conflict = LEFT.conflict_with(Presence("b", name, "process 2 on pi", claims))
    assert conflict.endswith(words) and bool(conflict) == bool(words)
    assert not LEFT.conflict_with(LEFT)


@given(seconds, seconds, seconds, seconds, st.floats(0, 0.9))
def test_of_two_active_bridges_one_gives_way_however_late_they_meet(active_a, idle_a, active_b, idle_b, travel_s):
    a, b = (LEFT._replace(age_s=age_s - travel_s) for age_s in (active_a + idle_a, active_b + idle_b))
    assert a.came_before(active_b) or b.came_before(active_a)


def test_a_newcomer_does_not_take_a_walker_s_bridge_away():
    assert not LEFT._replace(age_s=30.0).came_before(40.0)


@given(st.text() | st.sampled_from(["[]", "null", '{"key": "b"}', LEFT.encode().replace("0.0", '"old"')]))
def test_a_silent_bridge_is_soon_gone_and_other_text_is_no_bridge(text):
    roll = Roll()
    roll.hear(LEFT.encode(), 5.0)
    roll.hear(text, 5.0)
    assert roll.present(5.0 + 0.9 * GONE_AFTER_S) == [LEFT]
    assert roll.present(5.0 + 1.1 * GONE_AFTER_S) == []

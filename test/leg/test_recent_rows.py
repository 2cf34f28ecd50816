from collections import deque

from hypothesis import given
from hypothesis import strategies as st

from gait_phase_estimator.recent_rows import RecentRows


@given(st.integers(1, 5), st.lists(st.integers(0, 20), max_size=60))
def test_it_holds_what_a_deque_would(capacity, numbers):
    rows, plain = RecentRows(capacity, 2), deque(maxlen=capacity)
    for number in numbers:
        for store in (rows, plain):
            store.append([number, -number]) if number else store.clear()
        assert (len(rows), rows.view().tolist()) == (len(plain), list(plain))

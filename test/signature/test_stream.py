"""Bouts from a stream."""

import numpy as np
import pytest

from gait_phase_estimator.signature import Classifier, SignatureParameters, compare, find_signatures
from gait_phase_estimator.signature.stream import SignatureStream


def rows_of(series):
    return np.column_stack([series.time_s, series.gyro, series.accel])


def streamed(rows, max_bout_s=120.0):
    """Each signature with the time at which it was given; the stream is never flushed."""
    stream = SignatureStream(SignatureParameters(), Classifier.load(), max_bout_s)
    return [(found, piece[-1, 0]) for piece in np.array_split(rows, len(rows) // 50) for found in stream.extend(piece)]


def test_each_bout_comes_once_soon_after_its_end_and_as_from_a_file(trunk):
    series, _ = trunk((40, 1, 0), (45, 1.1, 2.5), (20, 0.72, 7), (4, 1, 0), (15, 1.3, 2), (45, 1, 0))
    live, offline = streamed(rows_of(series)), find_signatures(series)
    assert len(live) == len(offline) == 3
    for (found, given_s), expected in zip(live, offline, strict=True):
        assert (found.start_s, found.end_s) == pytest.approx((expected.start_s, expected.end_s), abs=2.5)
        assert compare(found, expected).correlation > 0.99
        assert given_s - found.end_s < 10


def test_an_endless_bout_comes_in_pieces_that_do_not_overlap(trunk):
    found = [each for each, _ in streamed(rows_of(trunk((100, 1.1, 2.5))[0]), max_bout_s=20)]
    assert len(found) == 4 and all(17 < each.end_s - each.start_s < 24 for each in found)
    assert np.all(np.diff(np.concatenate([each.cycle_times_s for each in found])) >= 0)


def test_a_bag_that_starts_again_ends_the_bout(trunk):
    rows = rows_of(trunk((15, 1.1, 2.5))[0])
    first, second = (found for found, _ in streamed(np.vstack([rows, rows, rows])))
    assert first.cycle_times_s == pytest.approx(second.cycle_times_s)

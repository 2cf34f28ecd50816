"""Bringing readings onto one even time base."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from gait_phase_common.samples import Array

Timed = tuple[float, list[float]]

LONGEST_BUNCH_S = 0.9
_LONGEST_BRIDGED_S = 0.25
_ENVELOPE_BLOCK_S = 3.0


def joined(lead: Iterator[Timed], other: Iterator[Timed]) -> Iterator[Timed]:
    """The lead's values and then the other's, interpolated at the lead's times. Where the other has none, nothing."""
    other = (item for item in other if math.isfinite(item[0]))
    before = after = next(other, (math.inf, []))
    for time_s, values in lead:
        while after[0] < time_s < math.inf:
            before, after = after, next(other, (math.inf, []))
        if after[0] == time_s:
            yield time_s, values + after[1]
        elif before[0] < time_s and after[0] - before[0] <= _LONGEST_BRIDGED_S:
            share = (time_s - before[0]) / (after[0] - before[0])
            yield time_s, values + [a + share * (b - a) for a, b in zip(before[1], after[1], strict=True)]


def bunched_step(steps: Sequence[float]) -> float | None:
    """The mean step, if many are far shorter, as when a radio delivers samples in bunches. A few gaps do not count."""
    usual = sorted(step for step in steps if step >= 0)[: -1 - len(steps) // 100]
    mean = sum(usual) / max(len(usual), 1)
    return mean if len(usual) > 20 and sum(step <= 0.3 * mean for step in usual) > 0.3 * len(usual) else None


def evened(arrivals_s: Array, numbers: Array) -> Array:
    """When numbered samples were taken: evenly, and as late as their earliest arrivals allow. Gaps stay."""
    even_s = arrivals_s.copy()
    unbroken = (np.abs(np.diff(arrivals_s)) < LONGEST_BUNCH_S) & (np.diff(numbers) > 0)
    for rows in np.split(np.arange(len(even_s)), np.flatnonzero(~unbroken) + 1):
        if len(rows) > 2:
            count, elapsed_s = numbers[rows] - numbers[rows[0]], arrivals_s[rows] - arrivals_s[rows[0]]
            late_s = elapsed_s - np.polyval(np.polyfit(count, elapsed_s, 1), count)
            blocks = np.array_split(np.arange(len(rows)), max(1, int(elapsed_s[-1] / _ENVELOPE_BLOCK_S)))
            earliest = [block[np.argmin(late_s[block])] for block in blocks]
            even_s[rows] += np.interp(count, count[earliest], late_s[earliest]) - late_s
    return even_s

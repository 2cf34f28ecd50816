"""From the labels of overlapping windows to events that are not taken back."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import Event
from gait_phase_estimator.estimates import GaitEvent

SETTLING_S = 0.25
# No stance is shorter, even in a sprint. A swing is longer still: a briefer one is a jolt of the standing foot.
SHORTEST_PHASE_S = 0.08
_SHORTEST_SWING_S = 0.15
_STEP_S = 0.005
_MEMORY_S = 0.5
# A column is trusted in full once it has this much signal on both sides.
_CONTEXT_S = 0.15


class Labels(NamedTuple):
    """One window's log-odds of swing. Its samples ran from `start_s` to `end_s`; later columns are a forecast."""

    start_s: float
    end_s: float
    time_s: Array
    odds: Array

    def weights(self, time_s: Array) -> Array:
        context_s = np.minimum(time_s - self.start_s, self.end_s - time_s)
        return np.minimum(context_s, _CONTEXT_S) * (context_s > 0) + 1e-9


class Settler:
    """Averages the recent windows, and announces a change of phase once it is `settling_s` old."""

    def __init__(self, settling_s: float = SETTLING_S) -> None:
        self._settling_s = settling_s
        self._recent: deque[Labels] = deque()
        self._swing: bool | None = None
        self._open_from_s = -math.inf

    def add(self, labels: Labels, now_s: float) -> tuple[GaitEvent, ...]:
        self._recent.append(labels)
        while self._recent[0].end_s < labels.end_s - _MEMORY_S:
            self._recent.popleft()
        return self._settle(labels.end_s - self._settling_s, now_s)

    def finish(self, now_s: float) -> tuple[GaitEvent, ...]:
        """Settle the rest with what there is."""
        return self._settle(now_s, now_s) if self._recent else ()

    def _settle(self, until_s: float, now_s: float) -> tuple[GaitEvent, ...]:
        newest = self._recent[-1]
        start_s = max(self._open_from_s, newest.start_s + SHORTEST_PHASE_S)
        if start_s >= min(until_s, newest.end_s - _STEP_S):
            return ()
        time_s = np.arange(start_s, newest.end_s, _STEP_S)
        # Averaging is the costly part, and is needless while the newest window sees nothing to announce.
        old = np.interp(time_s[time_s <= until_s], newest.time_s, newest.odds)
        if self._swing is not None and ((old > 0) == self._swing).all():
            return ()
        odds = np.average(
            [np.interp(time_s, labels.time_s, labels.odds) for labels in self._recent],
            weights=[labels.weights(time_s) for labels in self._recent],
            axis=0,
        )
        rows = np.flatnonzero(np.diff(odds > 0))
        changes_s = (time_s[rows] + _STEP_S * odds[rows] / (odds[rows] - odds[rows + 1])).tolist()
        events = []
        swings = (odds[[0, *(rows + 1)]] > 0).tolist()
        for begin_s, end_s, swing in zip([start_s, *changes_s], [*changes_s, math.inf], swings, strict=True):
            # The phase in which a stream opens began before it.
            opening = self._swing is None and begin_s == start_s
            brief = not opening and end_s - begin_s < (_SHORTEST_SWING_S if swing else SHORTEST_PHASE_S)
            if begin_s > until_s or swing == self._swing or brief:
                continue
            # A change that no window saw, at the start or while the worker was held up, has no time to report.
            if self._swing is not None and (begin_s > start_s or start_s == self._open_from_s):
                events.append(GaitEvent(begin_s, now_s, Event.TOE_OFF if swing else Event.HEEL_STRIKE))
                self._open_from_s = begin_s + SHORTEST_PHASE_S
            else:
                self._open_from_s = begin_s
            self._swing = swing
        return tuple(events)

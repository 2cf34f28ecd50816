"""The running scorecard of one leg."""

import math
import time
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np

from gait_phase_bringup.dashboard.leg import COLUMN, Leg
from gait_phase_bringup.dashboard.track import KEPT_S
from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import Event, Phase, Task
from gait_phase_tools.wearer.commands import Commands
from gait_phase_tools.wearer.scorecard import ROWS, score
from gait_phase_tools.wearer.steps import find_steps

_EVERY_S = 4.0
_CPU_SHARE = 0.012  # labelling two minutes of steps that often would cost as much as all the rest
_UNFINISHED_S = 0.6  # a step is labelled from the stance that follows it
_CONTEXT_S = 5.0
_SHORTEST_S = 3.0
# One for both legs and for good: the allocator keeps each thread's largest working memory.
_worker = ThreadPoolExecutor(1, "scoring")


class _HeardCommands(Commands):
    def __init__(self, leg: Leg) -> None:
        track = leg.commands
        rows = track.rows
        self._heard_s, self._outputs = rows[:, 0] + leg.sensor_clock_ahead_s, track.by_output(rows)

    @property
    def time_s(self) -> Array:
        return self._heard_s

    @property
    def names(self) -> list[str]:
        return list(self._outputs)

    def of(self, name: str) -> Array:
        return self._outputs[name]


def score_leg(leg: Leg, span_s: tuple[float, float]) -> dict[str, Any] | None:
    """Swings come from the raw signals where they can, so that one which the estimator missed still counts."""
    start_s, end_s = max(span_s[0], span_s[1] - KEPT_S + _CONTEXT_S), span_s[1] - _UNFINISHED_S
    sensors = {}
    for segment, sensor in leg.sensors.items():
        rows = sensor.samples.rows
        rows = rows[np.searchsorted(rows[:, 0], start_s - _CONTEXT_S) :]
        if len(rows) and rows[-1, 0] > end_s and np.ptp(rows[:, 0]) > _SHORTEST_S:
            sensors[segment] = sensor.in_segment_frame(rows)
    states = leg.states.rows
    if not (sensors and len(states) and end_s - start_s > _SHORTEST_S):
        return None
    times_s, tasks = states[:, 0], np.nan_to_num(states[:, COLUMN["task"]])
    changes = np.flatnonzero(np.diff(tasks, prepend=-1))
    events = []
    if not {"shoe", "shank"} & set(sensors):
        swinging = states[:, COLUMN["phase"]] == Phase.SWING
        turns = np.flatnonzero(np.diff(swinging)) + 1
        events = [(times_s[at], Event.TOE_OFF if swinging[at] else Event.HEEL_STRIKE) for at in turns]
    steps = find_steps(sensors, events, (times_s[changes], [Task(int(task)).word for task in tasks[changes]]))
    card = score(_HeardCommands(leg), steps, (start_s, end_s)).summary()
    return {
        "rows": [row | {"words": ROWS[name].words, "is_fault": ROWS[name].is_fault} for name, row in card.items()],
        "duration_s": round(end_s - start_s),
        "reference": "the estimator's own events" if events else steps.reference,
    }


class RunningScore:
    """Of the stretch since the output or its settings last changed."""

    def __init__(self, leg: Leg) -> None:
        self._leg = leg
        self._span_s = (math.nan, math.nan)
        self._revision = 0
        self._is_running = False
        self._result: tuple[tuple[float, float], dict[str, Any] | None] = self._span_s, None
        self._work: Future[None] | None = None
        self._started_s, self._period_s = -math.inf, _EVERY_S

    def tick(self, revision: int) -> None:
        """`revision` is that of the settings, and zero while the output is off."""
        now_s = self._leg.newest_s
        is_running = bool(revision) and not math.isnan(now_s)
        if is_running:
            blending = (status := self._leg.output_status) and status.blending
            goes_on = self._is_running and revision == self._revision and now_s >= self._span_s[1] - _SHORTEST_S
            self._period_s = self._period_s if goes_on else _EVERY_S
            self._span_s = self._span_s[0] if goes_on and not blending else now_s, now_s
        self._revision, self._is_running = revision, is_running

    def describe(self) -> dict[str, Any] | None:
        """It is worked out only while a page asks, and in the background."""
        span_s, (scored_s, card) = self._span_s, self._result
        due = span_s[1] - span_s[0] > _SHORTEST_S + _UNFINISHED_S and span_s != scored_s
        if due and (not self._work or self._work.done()) and time.monotonic() - self._started_s > self._period_s:
            self._work, self._started_s = _worker.submit(self._score), time.monotonic()
            self._work.add_done_callback(Future.result)  # which logs a failure
        is_current = scored_s[0] == span_s[0] and span_s[1] - scored_s[1] < self._period_s + 2 * _EVERY_S
        return card | {"is_running": self._is_running} if card and is_current else None

    def _score(self) -> None:
        span_s, cpu_s = self._span_s, time.thread_time()
        self._result = span_s, score_leg(self._leg, span_s)
        self._period_s = max(_EVERY_S, (time.thread_time() - cpu_s) / _CPU_SHARE)

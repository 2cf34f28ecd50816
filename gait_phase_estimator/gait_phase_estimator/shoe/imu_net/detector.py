"""IMU-Net on a stream: the phase as it is known now, and events once they have settled."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import ImuSample
from gait_phase_common.vocabulary import Phase
from gait_phase_estimator.estimates import Detection, GaitEvent
from gait_phase_estimator.shoe.imu_net.model import ORDINARY_MODEL, SLOW_MODEL, ImuNetModel
from gait_phase_estimator.shoe.imu_net.settling import SETTLING_S, SHORTEST_PHASE_S, Labels, Settler
from gait_phase_estimator.shoe.imu_net.windows import SHORTEST_HISTORY_S, WINDOW_S, cut_windows
from gait_phase_estimator.shoe.state_machine import TIME_SLACK_S

SLOW_BELOW_HZ = 28.0
# Closer samples add nothing to a window, and would only lengthen the history.
_CLOSEST_SAMPLES_S = 0.003
_SHORTEST_HOP_S, _LONGEST_HOP_S = 0.01, 0.05
_SURE_ODDS = 2.0

Row = tuple[float, ...]  # time, gyro, accel


class Models(NamedTuple):
    ordinary: ImuNetModel
    slow: ImuNetModel

    @staticmethod
    def load(path: Path | None = None) -> "Models":
        """The shipped pair, or one file of the user's for every rate."""
        if path is None:
            return Models(ImuNetModel(ORDINARY_MODEL), ImuNetModel(SLOW_MODEL))
        model = ImuNetModel(path)
        return Models(model, model)

    def label(self, history: Sequence[Row]) -> Labels:
        """The last second, by the model for the rate at which it came."""
        rows = np.array(history)
        first_s, end_s = history[0][0], history[-1][0]
        model = self.slow if len(rows) - 1 < SLOW_BELOW_HZ * (end_s - first_s) else self.ordinary
        odds = model.swing_odds(cut_windows(model.grid, rows[:, 0], rows[:, 1:], rows[-1:, 0]))
        time_s = end_s + model.grid.offsets_s
        return Labels(max(first_s, float(time_s[0])), end_s, time_s, odds)


class ImuNetDetector:
    """Between windows the phase comes from the last one's forecast; where that is unsure, a new window is due.

    With a `worker`, `update` never waits for the network, and the phase is UNKNOWN once the forecast has run out.
    """

    assisted = False

    def __init__(self, models: Models, worker: Executor | None = None, settling_s: float = SETTLING_S) -> None:
        self._models, self._worker, self._settling_s = models, worker, settling_s
        self._pending: Future[Labels] | None = None
        self.reset()

    def reset(self) -> None:
        if self._pending:
            self._pending.cancel()
        self._pending = None
        self._history: deque[Row] = deque()
        self._labels: Labels | None = None
        self._settler = Settler(self._settling_s)
        self._phase = Phase.UNKNOWN
        self._first_s = self._now_s = math.nan
        self._asked_s = self._changed_s = -math.inf

    def update(self, sample: ImuSample) -> Detection:
        self._now_s = sample.time_s
        events: tuple[GaitEvent, ...] = ()
        if self._pending and self._pending.done():
            pending, self._pending = self._pending, None
            events = self._take(pending.result())
        odds = self._odds_now()
        if self._remember(sample) and not self._pending and self._is_due(odds):
            self._asked_s = sample.time_s
            if self._worker:
                self._pending = self._worker.submit(self._models.label, tuple(self._history))
            else:
                events = self._take(self._models.label(self._history))
                odds = self._odds_now()
        self._follow(odds)
        return Detection(self._phase, events)

    def finish(self) -> tuple[GaitEvent, ...]:
        if not self._now_s - self._first_s >= SHORTEST_HISTORY_S:
            return ()
        return self._take(self._models.label(self._history)) + self._settler.finish(self._now_s)

    def _remember(self, sample: ImuSample) -> bool:
        history = self._history
        if not history:
            self._first_s = sample.time_s
        elif sample.time_s - history[-1][0] < _CLOSEST_SAMPLES_S + TIME_SLACK_S:
            return False
        history.append((sample.time_s, *sample.gyro, *sample.accel))
        while len(history) > 2 and history[1][0] <= sample.time_s - WINDOW_S:
            history.popleft()
        return True

    def _is_due(self, odds: float) -> bool:
        if self._now_s - self._first_s < SHORTEST_HISTORY_S - TIME_SLACK_S:
            return False
        expected = odds > _SURE_ODDS if self._phase is Phase.SWING else odds < -_SURE_ODDS
        return self._now_s - self._asked_s > (_LONGEST_HOP_S if expected else _SHORTEST_HOP_S) - 0.002

    def _take(self, labels: Labels) -> tuple[GaitEvent, ...]:
        self._labels = labels
        return self._settler.add(labels, self._now_s)

    def _odds_now(self) -> float:
        if self._labels is None:
            return math.nan
        return float(np.interp(self._now_s, self._labels.time_s, self._labels.odds, right=math.nan))

    def _follow(self, odds: float) -> None:
        if math.isnan(odds) or (self._phase is Phase.UNKNOWN and abs(odds) < _SURE_ODDS):
            self._phase = Phase.UNKNOWN
            return
        phase = Phase.SWING if odds > 0 else Phase.STANCE
        if self._phase is Phase.UNKNOWN:
            self._phase = phase
        elif phase is not self._phase and self._now_s - self._changed_s > SHORTEST_PHASE_S - TIME_SLACK_S:
            self._phase, self._changed_s = phase, self._now_s


def imu_net_factory(model: Path | None, live: bool) -> Callable[[], ImuNetDetector]:
    """The detectors share their models and, live, one thread, which ends when the last of them is let go."""
    worker = ThreadPoolExecutor(1, "imu-net") if live else None
    return partial(ImuNetDetector, Models.load(model), worker)

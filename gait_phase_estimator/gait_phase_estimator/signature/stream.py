"""Signatures from an endless stream, in bounded memory."""

import numpy as np

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_estimator.signature.analysis import signature_of
from gait_phase_estimator.signature.bouts import find_bouts
from gait_phase_estimator.signature.classifier import Classifier
from gait_phase_estimator.signature.motion import MIN_LENGTH_S
from gait_phase_estimator.signature.parameters import SignatureParameters
from gait_phase_estimator.signature.result import Signature

_LOOK_EVERY_S = 3.0
_SETTLED_S = 6.0  # a bout that ended this long ago will not go on, even at the slowest stride
_UNNOTICED_S = 30.0  # a bout may have been under way for this long, and still too short to count
_RESTART_S = 1.0  # stamps that go back further than this begin another recording


class SignatureStream:
    """Keeps the readings of the bout in progress, and gives each bout's signature once, when it is over.

    `extend` and `flush` are slow, and raise InputError for readings that cannot be an accelerometer's.
    """

    def __init__(self, parameters: SignatureParameters, classifier: Classifier, max_bout_s: float) -> None:
        self._parameters = parameters
        self._classifier = classifier
        self._max_bout_s = max_bout_s
        self.reset()

    def reset(self) -> None:
        self._rows = np.empty((0, 7))
        self._looked_s = -np.inf

    def extend(self, rows: Array) -> list[Signature]:
        """Take rows of time, gyro and acceleration; return the bouts that they show to be over."""
        finished = []
        for piece in np.split(rows, np.flatnonzero(np.diff(rows[:, 0]) < -_RESTART_S) + 1) if len(rows) else ():
            if len(self._rows) and piece[0, 0] < self._rows[-1, 0] - _RESTART_S:
                finished += self.flush()
            self._rows = np.vstack([self._rows, piece])
            if piece[-1, 0] >= self._looked_s + _LOOK_EVERY_S:
                finished += self._look(ended=False)
        return finished

    def flush(self) -> list[Signature]:
        """The stream has ended or paused: return the bout in progress too."""
        finished = self._look(ended=True) if len(self._rows) else []
        self.reset()
        return finished

    def _look(self, ended: bool) -> list[Signature]:
        rows = self._rows
        now_s = float(rows[-1, 0])
        if now_s - rows[0, 0] < MIN_LENGTH_S:
            return []
        self.reset()  # so that readings which raise are not kept
        finished = []
        keep_from_s = now_s - max(_UNNOTICED_S, min(2.0 * self._parameters.min_cycles, self._max_bout_s))
        for bout in find_bouts(ImuSeries(rows[:, 0], rows[:, 1:4], rows[:, 4:]), self._parameters):
            start_s, end_s = bout.seconds(bout.tuned[[0, -1]])
            if not ended and now_s - end_s < _SETTLED_S and now_s - start_s < self._max_bout_s:
                keep_from_s = min(keep_from_s, start_s - _SETTLED_S)
                break
            finished.append(signature_of(bout, self._parameters, self._classifier))
        if finished:
            keep_from_s = max(keep_from_s, finished[-1].end_s)
        self._rows, self._looked_s = rows[rows[:, 0] >= keep_from_s], now_s
        return finished

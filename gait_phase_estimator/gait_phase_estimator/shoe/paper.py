"""`rsvm-paper`: the reduced SVM and state machine as Wu et al. published them, for comparison."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gait_phase_common.samples import Array, ImuSample, ImuSeries
from gait_phase_common.vocabulary import ORDER, Phase
from gait_phase_estimator.estimates import Detection, GaitEvent
from gait_phase_estimator.model_files import SHIPPED, ModelFile
from gait_phase_estimator.shoe.state_machine import TIME_SLACK_S

KERNEL_ZERO_BELOW = -7.596
KERNEL_SERIES_FROM = -2.205
KERNEL_SERIES = [1 / math.factorial(power) for power in range(8, -1, -1)]
# The paper gives no value for its threshold.
SHORTEST_PHASE_S = 0.09


def approximate_kernel(exponent: Array) -> Array:
    """exp(exponent) as the paper's equation 4: zero far away, and a series of degree 8 close by."""
    kernel = np.where(exponent > KERNEL_ZERO_BELOW, np.exp(exponent), 0.0)
    close = exponent >= KERNEL_SERIES_FROM
    kernel[close] = np.polyval(KERNEL_SERIES, exponent[close])
    return kernel


def paper_features(series: ImuSeries, side: str) -> Array:
    """Pronation rate (mirrored on the right), pitch acceleration and pitch rate."""
    pitch_rate = series.gyro[:, 1]
    pitch_acceleration = np.concatenate([[0], np.diff(pitch_rate) / np.diff(series.time_s)])
    return np.column_stack([series.gyro[:, 0] * (-1 if side == "right" else 1), pitch_acceleration, pitch_rate])


@dataclass(frozen=True)
class PaperModel:
    """An RBF SVM on standardised features. Each column of `weights` is a vote: phase 1 or 2, 1 or 3, 2 or 3."""

    mean: Array
    scale: Array
    gamma: float
    centres: Array
    weights: Array
    bias: Array

    @staticmethod
    def load(path: Path | None = None) -> "PaperModel":
        file = ModelFile(path or SHIPPED / "rsvm-paper.json", "rsvm-paper")
        return PaperModel(*file.kernel_machine(features=3))

    def predict(self, features: Array) -> np.ndarray:
        """The value of a Phase for each row."""
        points = (features - self.mean) / self.scale
        distances = (points**2).sum(axis=1)[:, None] - 2 * points @ self.centres.T + (self.centres**2).sum(axis=1)
        first_wins = approximate_kernel(-self.gamma * distances) @ self.weights + self.bias > 0
        winners = np.where(first_wins, [1, 1, 2], [2, 3, 3])
        return 1 + np.argmax([(winners == phase).sum(axis=1) for phase in (1, 2, 3)], axis=0)


class PaperStateMachine:
    """Algorithm 2, comparing each guess with the last validated phase. It stalls when a phase is missed."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._phase, self._phase_s = Phase.UNKNOWN, 0.0

    def update(self, time_s: float, step_s: float, guess: Phase) -> Detection:
        if self._phase is Phase.UNKNOWN:
            self._phase = guess
        event, following = ORDER[self._phase]
        if guess is following and self._phase_s > SHORTEST_PHASE_S + TIME_SLACK_S:
            self._phase, self._phase_s = guess, 0.0
            return Detection(guess, (GaitEvent(time_s, time_s, event),))
        self._phase_s += step_s
        return Detection(self._phase)


class PaperDetector:
    """Takes finite samples in the shoe's frame, in order of time."""

    assisted = False

    def __init__(self, side: str, model: PaperModel | None = None) -> None:
        self._mirror = -1 if side == "right" else 1
        self._model = model or PaperModel.load()
        self._machine = PaperStateMachine()
        self._last: ImuSample | None = None

    def reset(self) -> None:
        self._machine.reset()
        self._last = None

    def finish(self) -> tuple[GaitEvent, ...]:
        return ()

    def update(self, sample: ImuSample) -> Detection:
        last, self._last = self._last or sample, sample
        step_s = sample.time_s - last.time_s
        pitch_acceleration = (sample.gyro[1] - last.gyro[1]) / step_s if step_s else 0.0
        guess = self._model.predict(np.array([[self._mirror * sample.gyro[0], pitch_acceleration, sample.gyro[1]]]))
        return self._machine.update(sample.time_s, step_s, Phase(guess[0]))

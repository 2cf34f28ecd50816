"""`rsvm`: a linear SVM on a few RBF centres, fed five causal features of pitch rate."""

import math
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gait_phase_common.samples import Array, ImuSample
from gait_phase_common.vocabulary import Phase
from gait_phase_estimator.estimates import Detection, GaitEvent
from gait_phase_estimator.model_files import SHIPPED, ModelFile
from gait_phase_estimator.shoe.state_machine import StateMachine, StateMachineParameters

# Of three exponential means of the compressed pitch rate, and of one of its size.
MEMORIES_S = (0.03, 0.1, 0.3, 0.5)
FEATURES = 1 + len(MEMORIES_S)
_PHASES = (Phase.INITIAL_STANCE, Phase.TERMINAL_STANCE, Phase.SWING)
_TERMS = struct.Struct(f"{2 * FEATURES + 1}d")  # packing is faster than numpy's reading of a tuple


@dataclass(frozen=True)
class RsvmModel:
    """The phase is the largest of `exp(-gamma |(features - mean) / scale - centres|²) @ weights + bias`."""

    mean: Array
    scale: Array
    gamma: float
    centres: Array
    weights: Array
    bias: Array

    @staticmethod
    def load(path: Path | None = None) -> "RsvmModel":
        return RsvmModel(*ModelFile(path or SHIPPED / "rsvm.json", "rsvm").kernel_machine(FEATURES))

    def kernel(self, features: Array) -> Array:
        points = (features - self.mean) / self.scale
        distances = (points**2).sum(axis=1)[:, None] - 2 * points @ self.centres.T + (self.centres**2).sum(axis=1)
        return np.exp(-self.gamma * distances)

    def predict(self, features: Array) -> np.ndarray:
        """The value of a Phase for each row."""
        return 1 + np.argmax(self.kernel(features) @ self.weights + self.bias, axis=1)


class PitchFeatures:
    """The means follow the midpoint of each two samples, which makes them nearly the same at any rate."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._values = [0.0] * FEATURES

    def update(self, step_s: float, pitch_rate_rad_per_s: float) -> list[float]:
        now = math.asinh(pitch_rate_rad_per_s)
        last, quick, middle, slow, size = self._values
        level = (now + last) / 2
        self._values = [
            now,
            level + (quick - level) * math.exp(-step_s / MEMORIES_S[0]),
            level + (middle - level) * math.exp(-step_s / MEMORIES_S[1]),
            level + (slow - level) * math.exp(-step_s / MEMORIES_S[2]),
            abs(level) + (size - abs(level)) * math.exp(-step_s / MEMORIES_S[3]),
        ]
        return self._values


class RsvmDetector:
    """Takes finite samples in the shoe's frame, in order of time."""

    assisted = True

    def __init__(self, model: RsvmModel | None = None, parameters: StateMachineParameters | None = None) -> None:
        model = model or RsvmModel.load()
        self._features = PitchFeatures()
        self._machine = StateMachine(parameters)
        self._time_s = math.nan
        # The exponent is linear in the features, their squares and one; the bias is a centre whose exponent is zero.
        centres, spread = model.mean + model.scale * model.centres, model.gamma / model.scale**2
        exponents = np.column_stack([2 * spread * centres, np.tile(-spread, (len(centres), 1)), -(centres**2) @ spread])
        self._terms = np.zeros(2 * FEATURES + 1)
        self._exponents = np.column_stack([exponents.T, self._terms])
        self._weights = np.vstack([model.weights, model.bias])

    def reset(self) -> None:
        self._features.reset()
        self._machine.reset()
        self._time_s = math.nan

    def finish(self) -> tuple[GaitEvent, ...]:
        return ()

    def update(self, sample: ImuSample) -> Detection:
        step_s = 0.0 if math.isnan(self._time_s) else sample.time_s - self._time_s
        self._time_s = sample.time_s
        a, b, c, d, e = self._features.update(step_s, sample.gyro[1])
        _TERMS.pack_into(self._terms.data, 0, a, b, c, d, e, a * a, b * b, c * c, d * d, e * e, 1.0)
        guess = _PHASES[np.exp(self._terms.dot(self._exponents)).dot(self._weights).argmax()]
        return self._machine.update(sample.time_s, step_s, guess, math.hypot(*sample.gyro))

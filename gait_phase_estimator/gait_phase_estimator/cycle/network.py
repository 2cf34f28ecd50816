"""Two LSTM layers and a dense one, run a tick at a time with numpy."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gait_phase_estimator.cycle.kinematics import Kinematics
from gait_phase_estimator.model_files import SHIPPED, ModelFile
from gait_phase_estimator.types import Array, Phase

# Each input is the arcsinh of a vector of the tick (0 gyro, 1 accel, 2 gravity, 3 velocity) times a gain. Gyro and
# accel enter twice: once to keep large swings apart, once to show the first small stir.
_INPUT_GAINS = ((0, 0.4), (0, 4.0), (1, 0.12), (1, 1.0), (2, 0.2), (3, 1.5))
INPUTS = 3 * len(_INPUT_GAINS)

# The outputs, in order.
ACTIVITY = slice(0, 4)  # logits: still, walking, running, other
CYCLE = slice(4, 6)  # cosine and sine
LOG_RATE, LOG_ERROR, SPEED, MISALIGNED = 6, 7, 8, 9
PHASE = slice(10, 13)  # logits, in the order of Phase
OUTPUTS = 13

_PHASES = (Phase.INITIAL_STANCE, Phase.TERMINAL_STANCE, Phase.SWING)
_LOG_RATES = (-1.4, 0.9)
_CELL_LIMIT = 20.0  # an hour of standing must not wind a cell up


class Reading(NamedTuple):
    """What one sensor's network makes of a tick. `error` is the expected size of the cycle's error."""

    still: float
    walking: float
    running: float
    other: float
    cycle: float
    rate_hz: float
    error: float
    speed_mps: float
    misaligned: float
    phase: Phase


def to_reading(outputs: list[float]) -> Reading:
    still, walking, running, other = (math.exp(min(logit, 50.0)) for logit in outputs[ACTIVITY])
    total = still + walking + running + other + 1e-300
    cosine, sine = outputs[CYCLE]
    phases = outputs[PHASE]
    return Reading(
        still / total,
        walking / total,
        running / total,
        other / total,
        math.atan2(sine, cosine) / math.tau % 1.0,
        math.exp(min(max(outputs[LOG_RATE], _LOG_RATES[0]), _LOG_RATES[1])),
        math.exp(min(max(outputs[LOG_ERROR], -6.0), -1.0)),
        max(outputs[SPEED], 0.0),
        0.5 + 0.5 * math.tanh(outputs[MISALIGNED] / 2),
        _PHASES[phases.index(max(phases))],
    )


def judge(outputs: np.ndarray) -> tuple[Array, Array, Array]:
    """For many outputs at once: the chances of a right mounting and of gait, and strides a second."""
    odds = np.exp(np.clip(outputs[..., ACTIVITY], -30, 30))
    aligned = 0.5 - 0.5 * np.tanh(outputs[..., MISALIGNED] / 2)
    return (
        aligned,
        odds[..., 1:3].sum(axis=-1) / odds.sum(axis=-1),
        np.exp(np.clip(outputs[..., LOG_RATE], *_LOG_RATES)),
    )


@dataclass(frozen=True)
class CycleModel:
    """A matrix's last row is its bias. An LSTM's rows are input, then memory; its columns the gates i, f, o, g."""

    lstms: tuple[Array, Array]
    dense: Array
    output: Array

    @staticmethod
    def load(segment: str, path: Path | None = None) -> "CycleModel":
        return _load(segment, path) if path else _shipped(segment)


def _load(segment: str, path: Path) -> CycleModel:
    file = ModelFile(path, f"{segment}-cycle")
    units = file.array("lstm_1", -1, -1).shape[1] // 4
    dense = file.array("dense", units + 1, -1)
    lstms = file.array("lstm_1", INPUTS + units + 1, 4 * units), file.array("lstm_2", 2 * units + 1, 4 * units)
    return CycleModel(lstms, dense, file.array("output", dense.shape[1] + 1, OUTPUTS))


@cache
def _shipped(segment: str) -> CycleModel:
    return _load(segment, SHIPPED / f"{segment}-cycle.json")


class CycleNetwork:
    """The model with its memory, for `copies` streams side by side."""

    def __init__(self, model: CycleModel, copies: int = 1) -> None:
        self._units = units = model.lstms[0].shape[1] // 4
        # sigmoid(x) = (1 + tanh(x / 2)) / 2, so one tanh serves all four gates.
        halves = np.repeat([0.5, 0.5, 0.5, 1.0], units)
        self._weights = [(weights * halves).astype(np.float32) for weights in model.lstms]
        self._dense, self._output = model.dense.astype(np.float32), model.output.astype(np.float32)
        self._joined = [
            np.ones((copies, len(weights)), np.float32) for weights in (*model.lstms, model.dense, model.output)
        ]
        self._cells = np.zeros((2, copies, units), np.float32)
        self._steps = 0
        self.reset()

    def reset(self) -> None:
        for joined in self._joined:
            joined[:, :-1] = 0
        self._cells[:] = 0
        self._steps = 0

    def take_memory(self, other: "CycleNetwork", copy: int) -> None:
        for mine, theirs in zip(self._joined, other._joined, strict=True):
            mine[:] = theirs[copy]
        self._cells[:] = other._cells[:, copy : copy + 1]

    def update(self, inputs: Array) -> np.ndarray:
        """A row of inputs, and of outputs, for each stream."""
        units, joined = self._units, self._joined
        joined[0][:, :INPUTS] = inputs
        for layer, weights in enumerate(self._weights):
            cell = self._cells[layer]
            gates = np.tanh(joined[layer].dot(weights))
            opened = gates * 0.5
            opened += 0.5
            cell *= opened[:, units : 2 * units]
            cell += opened[:, :units] * gates[:, 3 * units :]
            memory = np.tanh(cell) * opened[:, 2 * units : 3 * units]
            joined[layer][:, -units - 1 : -1] = memory
            joined[layer + 1][:, :units] = memory
        self._steps += 1
        if self._steps % 50 == 0:
            np.clip(self._cells, -_CELL_LIMIT, _CELL_LIMIT, out=self._cells)
        joined[3][:, :-1] = np.tanh(joined[2].dot(self._dense))
        return joined[3].dot(self._output)


def input_matrix(rotation: Array) -> Array:
    """The network's inputs are `arcsinh(tick @ input_matrix(mounting))`."""
    matrix = np.zeros((12, INPUTS))
    for number, (vector, gain) in enumerate(_INPUT_GAINS):
        matrix[3 * vector : 3 * vector + 3, 3 * number : 3 * number + 3] = gain * rotation.T
    return matrix


def encode(segment: str, ticks: Array) -> Array:
    """A stream of gyro and accel in the segment's frame as the network's inputs."""
    kinematics = Kinematics(segment)
    return np.arcsinh(np.array([kinematics.update(tick) for tick in ticks.tolist()]) @ input_matrix(np.eye(3)))

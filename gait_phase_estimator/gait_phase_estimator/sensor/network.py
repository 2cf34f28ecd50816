"""Two LSTM layers and a dense one, run a tick at a time with numpy."""

from dataclasses import dataclass
from functools import cache
from math import atan2, exp, nan, tanh, tau
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import Phase
from gait_phase_estimator.model_files import SHIPPED, ModelFile
from gait_phase_estimator.sensor.kinematics import KINEMATIC_VALUES, VECTOR_VALUES, Kinematics
from gait_phase_estimator.sensor.traits import Traits

# Each input is the arcsinh of a vector of the tick (0 gyro, 1 accel, 2 gravity, 3 velocity) times a gain. Gyro and
# accel enter twice: once to keep large swings apart, once to show the first small stir.
_INPUT_GAINS = ((0, 0.4), (0, 4.0), (1, 0.12), (1, 1.0), (2, 0.2), (3, 1.5))
_SCALAR_GAINS = (1.0, 0.5, 3.0, 3.0, 1.0)
_VECTOR_INPUTS = 3 * len(_INPUT_GAINS)
INPUTS = _VECTOR_INPUTS + len(_SCALAR_GAINS)

# The outputs, in order.
ACTIVITY = slice(0, 4)  # logits: still, walking, running, other
CYCLE = slice(4, 6)  # cosine and sine
LOG_RATE, LOG_ERROR, SPEED, MISALIGNED = 6, 7, 8, 9
PHASE = slice(10, 13)  # logits, in the order of Phase
CONTACT = 13
OUTPUTS = 14

_PHASES = (Phase.INITIAL_STANCE, Phase.TERMINAL_STANCE, Phase.SWING)
_LOG_RATES = (-1.4, 0.9)
# Of a layer's work, in units: all gates, the sigmoids, i and f, g and the cells, o, and the cells.
_STRETCHES = ((0, 4), (0, 3), (0, 2), (3, 5), (2, 3), (4, 5))
_CELL_LIMIT = 20.0  # an hour of standing must not wind a cell up

Memory = tuple[np.ndarray, ...]
BLANK: Memory = ()


class SensorEstimate(NamedTuple):
    """What one sensor's network makes of a tick. `error` is the expected size of the cycle's error.

    `contact` is NaN from a model of format version 1.
    """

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
    contact: float = nan


def to_estimate(outputs: list[float]) -> SensorEstimate:
    still, walking, running, other, cosine, sine, log_rate, log_error, speed, misaligned, early, late, swing, loaded = (
        outputs
    )
    top = max(still, walking, running, other)
    still, walking, running, other = exp(still - top), exp(walking - top), exp(running - top), exp(other - top)
    total = still + walking + running + other
    slowest, fastest = _LOG_RATES
    return SensorEstimate(
        still / total,
        walking / total,
        running / total,
        other / total,
        atan2(sine, cosine) / tau % 1.0,
        exp(slowest if log_rate < slowest else fastest if log_rate > fastest else log_rate),
        exp(log_error if log_error < -1.0 else -1.0),
        speed if speed > 0 else 0.0,
        0.5 + 0.5 * tanh(misaligned / 2),
        _PHASES[2 if early < swing > late else late > early],
        0.5 + 0.5 * tanh(loaded / 2),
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
    inputs, outputs = (_VECTOR_INPUTS, CONTACT) if file.version == 1 else (INPUTS, OUTPUTS)
    first, output = (
        file.array("lstm_1", inputs + units + 1, 4 * units),
        file.array("output", dense.shape[1] + 1, outputs),
    )
    # Version 1 takes no notice of the inputs that came later, and does not know contact.
    first = np.insert(first, [inputs] * (INPUTS - inputs), 0, axis=0)
    output = np.pad(output, ((0, 0), (0, OUTPUTS - outputs)))
    output[-1, outputs:] = nan
    return CycleModel((first, file.array("lstm_2", 2 * units + 1, 4 * units)), dense, output)


@cache
def _shipped(segment: str) -> CycleModel:
    return _load(segment, SHIPPED / f"{segment}-cycle.json")


def _floats(values: Array) -> np.ndarray:
    return values.astype(np.float32)


class CycleNetwork:
    """The model with its memory, for one stream or, with `copies`, for several side by side.

    Write a tick into `inputs`, then call `update`. At this size numpy's time goes into its calls, so every array and
    view is made once.
    """

    def __init__(self, model: CycleModel, copies: int | None = None) -> None:
        units = model.lstms[0].shape[1] // 4
        streams = () if copies is None else (copies,)
        # One row holds the inputs, both memories and the constants for the biases; each layer reads a stretch of it.
        self._row = row = np.zeros((*streams, INPUTS + 2 * units + 2), np.float32)
        self.inputs = row[..., :INPUTS]
        self._ones = [INPUTS + units, -1]
        memories = row[..., INPUTS : INPUTS + units], row[..., -units - 1 : -1]
        reads = row[..., : INPUTS + units + 1], row[..., INPUTS:]
        matrices = model.lstms[0], np.insert(model.lstms[1], units, 0, axis=0)
        # sigmoid(x) = (1 + tanh(x / 2)) / 2, so one tanh serves all four gates. The gates are left twice too large:
        # the cells are halved as they are summed, and the memories in the weights that read them.
        halves = np.repeat([0.5, 0.5, 0.5, 1.0], units)
        scales = np.full(len(row.T), 0.5)
        scales[:INPUTS] = scales[self._ones] = 1
        matrices = matrices[0] * scales[: INPUTS + units + 1, None], matrices[1] * scales[INPUTS:, None]
        # Each layer's gates i, f, o and g, and then its cells.
        work = np.zeros((2, *streams, 5 * units), np.float32)
        self._cells = work[..., 4 * units :]
        self._layers = [
            (read, _floats(matrix * halves), memory, *(own[..., a * units : b * units] for a, b in _STRETCHES))
            for read, matrix, memory, own in zip(reads, matrices, memories, work, strict=True)
        ]
        self._one, self._halves = np.ones((*streams, 3 * units), np.float32), _floats(np.full(2, 0.5))
        self._products = np.zeros((*streams, 2 * units), np.float32)
        self._summands = self._products.reshape(*streams, 2, units)
        self._last_memory = row[..., -units - 1 :]
        self._dense, self._output = _floats(model.dense * scales[-units - 1 :, None]), _floats(model.output)
        self._hidden = np.ones((*streams, len(model.output)), np.float32)
        self._hidden_units = self._hidden[..., :-1]
        self._steps = 0
        self.reset()

    def reset(self) -> None:
        self._row[:] = self._cells[:] = 0
        self._row[..., self._ones] = 1
        self._steps = 0

    def memory(self, copy: int) -> Memory:
        return self._row[copy], self._cells[:, copy]

    def recall(self, memory: Memory) -> None:
        """Go on from what one copy of another network remembers."""
        if memory:
            self._row[:], self._cells[:] = memory
        else:
            self.reset()

    def update(self) -> np.ndarray:
        """The outputs, with a row for each copy."""
        one, halves, products, summands = self._one, self._halves, self._products, self._summands
        for read, matrix, memory, gates, sigmoids, admit_keep, candidate_cell, show, cell in self._layers:
            np.tanh(read.dot(matrix), gates)
            sigmoids += one
            np.multiply(admit_keep, candidate_cell, products)
            cell[...] = summed = halves.dot(summands)
            np.multiply(np.tanh(summed), show, memory)
        self._steps += 1
        if self._steps % 200 == 0:
            np.clip(self._cells, -_CELL_LIMIT, _CELL_LIMIT, out=self._cells)
        np.tanh(self._last_memory.dot(self._dense), self._hidden_units)
        return self._hidden.dot(self._output)

    def run(self, streams: Array) -> np.ndarray:
        """The outputs for a whole sequence of inputs."""
        outputs = []
        for inputs in streams:
            self.inputs[:] = inputs
            outputs.append(self.update())
        return np.array(outputs)


def input_matrix(rotation: Array) -> Array:
    """The network's inputs are `arcsinh(tick @ input_matrix(mounting))`."""
    matrix = np.zeros((KINEMATIC_VALUES, INPUTS))
    for number, (vector, gain) in enumerate(_INPUT_GAINS):
        matrix[3 * vector : 3 * vector + 3, 3 * number : 3 * number + 3] = gain * rotation.T
    matrix[VECTOR_VALUES:, _VECTOR_INPUTS:] = np.diag(_SCALAR_GAINS)
    return matrix


def encode(traits: Traits, ticks: Array) -> Array:
    """A stream of gyro and accel in the segment's frame as the network's inputs."""
    kinematics = Kinematics(traits)
    return np.arcsinh(np.array([kinematics.update(tick) for tick in ticks.tolist()]) @ input_matrix(np.eye(3)))

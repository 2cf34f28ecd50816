"""Which segment a sensor moves like, from a small classifier that needs no mounting."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from gait_phase_common.samples import GRAVITY_MPS2, Array
from gait_phase_estimator import tuning
from gait_phase_estimator.model_files import SHIPPED, ModelFile
from gait_phase_estimator.perceptron import Perceptron
from gait_phase_estimator.recent_rows import RecentRows
from gait_phase_estimator.sensor.health import Problem
from gait_phase_estimator.sensor.kinematics import VECTOR_VALUES
from gait_phase_estimator.sensor.mounting.geometry import frame_from_motion
from gait_phase_estimator.sensor.ticks import TICK_S

KIND = "placement"
MISPLACED = "it moves like a"
# A moment is the mean of a few ticks. Each is judged with those of the second before it.
MOMENT_TICKS = 3
_CONTEXT_MOMENTS = 16
_GAINS = np.array([0.7, 0.7, 0.2, 0.2, 1.5, 3.0, 2.5])
FEATURES = _CONTEXT_MOMENTS * len(_GAINS)
FEWEST_TICKS = MOMENT_TICKS * _CONTEXT_MOMENTS


def features(window: Array, moments: int, mirrored: bool = False) -> Array:
    """A row for each of the last moments of a window of kinematics. Which way is forward is not known."""
    _, left, mean_up = frame_from_motion(False, window[:, :3], window[:, 3:6])
    left = -left if mirrored else left
    count = min(moments + _CONTEXT_MOMENTS - 1, len(window) // MOMENT_TICKS)
    means = window[-count * MOMENT_TICKS :, :VECTOR_VALUES].reshape(count, MOMENT_TICKS, 4, 3).mean(axis=1)
    gyro, accel, gravity, velocity = means.transpose(1, 0, 2)
    up = gravity / (np.linalg.norm(gravity, axis=1, keepdims=True) + 1e-9)
    forward = up @ np.array([[0, left[2], -left[1]], [-left[2], 0, left[0]], [left[1], -left[0], 0]])
    pitch_rate = gyro @ left
    signals = (
        pitch_rate,
        np.linalg.norm(gyro - np.outer(pitch_rate, left), axis=1),
        (accel * forward).sum(axis=1),
        (accel * up).sum(axis=1) - GRAVITY_MPS2,
        (velocity * forward).sum(axis=1),
        (velocity * up).sum(axis=1),
        forward @ mean_up,
    )
    rows = np.arange(count - _CONTEXT_MOMENTS + 1)[:, None] + np.arange(_CONTEXT_MOMENTS)
    return np.arcsinh(np.column_stack(signals) * _GAINS)[rows].reshape(-1, FEATURES)


@dataclass(frozen=True)
class PlacementModel:
    """Its classes are `segments` in gait, then anything else."""

    segments: tuple[str, ...]
    perceptron: Perceptron

    @staticmethod
    @cache
    def load(path: Path = SHIPPED / f"{KIND}.json") -> "PlacementModel":
        file = ModelFile(path, KIND)
        segments = tuple(file.content["segments"])
        return PlacementModel(segments, Perceptron.read(file, FEATURES, len(segments) + 1))

    def chances(self, rows: Array) -> Array:
        """Of each segment, a row a moment. What they leave of one is the chance that it is no gait."""
        return self.perceptron.chances(rows)[:, :-1]


class PlacementCheck:
    """`looks_like` names another segment once the sensor's gait clearly is that segment's, and is otherwise empty.

    It stays empty with no model, and for a segment that the model has not learnt.
    """

    def __init__(self, segment: str, model: PlacementModel | None) -> None:
        self.looks_like = ""
        self._segment = segment
        self._model = model if model and segment in model.segments else None
        self._gait_s = np.zeros(len(model.segments) if model else 0)
        self._ticks = 0
        self._due_ticks = round(tuning.PLACEMENT_EVERY_S[0] / TICK_S)

    @property
    def verdict(self) -> str:
        return self.looks_like or (self._segment if self._gait_s.sum() > tuning.PLACEMENT_GAIT_S else "")

    def update(self, window: RecentRows) -> None:
        """Call it once a tick."""
        self._ticks += 1
        if self._ticks < self._due_ticks or len(window) < FEWEST_TICKS or not self._model:
            return
        rows, ticks, self._ticks = window.view(), self._ticks, 0
        if np.abs(rows[-ticks:, :3]).max() > tuning.MOVING_RAD_PER_S:
            self._weigh(self._model.segments, self._model.chances(features(rows, ticks // MOMENT_TICKS)))

    def skip(self) -> None:
        """The motion since the last check was no gait, whatever it looks like."""
        self._ticks = 0

    def _weigh(self, segments: tuple[str, ...], chances: Array) -> None:
        # Squared, so that a moment which is hardly gait hardly counts.
        new_s = chances.sum(axis=1) ** 2 @ chances * (MOMENT_TICKS * TICK_S)
        self._gait_s = self._gait_s * np.exp(-new_s.sum() / tuning.PLACEMENT_MEMORY_S) + new_s
        total_s = self._gait_s.sum()
        own_share = self._gait_s[segments.index(self._segment)] / (total_s + 1e-9)
        misplaced = total_s > tuning.PLACEMENT_GAIT_S and own_share < tuning.PLACEMENT_SHARE[bool(self.looks_like)]
        likeliest = segments[int(np.argmax(self._gait_s))]
        self.looks_like = likeliest if misplaced and likeliest != self._segment else ""
        settled = total_s > tuning.PLACEMENT_GAIT_S and (own_share > 0.5 or total_s > tuning.PLACEMENT_MEMORY_S / 4)
        self._due_ticks = round(tuning.PLACEMENT_EVERY_S[int(settled)] / TICK_S)

    def problems(self) -> list[Problem]:
        if not (other := self.looks_like):
            return []
        return [Problem(self._segment, f"{MISPLACED} {other} sensor; if it is one, give it as {other}")]

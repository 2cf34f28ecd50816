"""Gait mode and device mode from a bout's features. scikit-learn fits the model; numpy alone runs it."""

import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import softmax

from gait_phase_common.errors import InputError
from gait_phase_common.files import atomic_path
from gait_phase_common.samples import Array
from gait_phase_estimator.signature.features import FEATURE_COUNT, FEATURES_VERSION
from gait_phase_estimator.signature.result import UNKNOWN

SHIPPED_MODEL = Path(__file__).resolve().parents[1] / "models" / "signature.npz"
STAIRS = "stairs"
MAX_TREE_DEPTH = 24
_FORMAT = {"format": "gait-phase signature model", "format_version": 1, "features_version": FEATURES_VERSION}
_MAX_MODEL_BYTES = 200_000_000
_TASKS = ("gait", "activity", "device")
_MIN_STAIRS_PROBABILITY = 0.65  # lower, and brisk walks with a phone carried in a new way are taken for stairs


@dataclass(frozen=True)
class ModeModel:
    """The mean of a logistic regression and a forest, which err on different people.

    It reads as many of the first features as `mean` is long.
    The trees' nodes share flat arrays, and both children of a leaf are the leaf itself.
    """

    classes: np.ndarray
    mean: Array
    scale: Array
    novelty_limit: Array  # the mean squared standard score past which a row is like nothing in training
    weights: Array
    offsets: Array
    roots: np.ndarray
    split_feature: np.ndarray
    split_value: np.ndarray
    children: np.ndarray
    votes: np.ndarray

    def probabilities(self, rows: Array) -> Array:
        """A row of class probabilities for each row of features."""
        scores = self._standard_scores(rows)
        rounded = scores.astype(np.float32)  # as scikit-learn's trees see them
        nodes = np.tile(self.roots, (len(rows), 1))
        for _ in range(MAX_TREE_DEPTH):
            above = np.take_along_axis(rounded, self.split_feature[nodes], axis=1) > self.split_value[nodes]
            nodes = self.children[nodes, above.astype(int)]
        votes = self.votes[nodes].sum(axis=1)
        return (votes / votes.sum(axis=1, keepdims=True) + softmax(scores @ self.weights.T + self.offsets, axis=1)) / 2

    def is_novel(self, rows: Array) -> bool:
        return bool(np.median((self._standard_scores(rows) ** 2).mean(axis=1)) > self.novelty_limit)

    def decide(self, rows: Array, min_confidence: float) -> tuple[str, float]:
        """The bout's mode and the likeliest class's probability, which is zero for a motion never seen."""
        if self.is_novel(rows):
            return UNKNOWN, 0.0
        return self.likeliest(self.probabilities(rows).mean(axis=0), min_confidence)

    def likeliest(self, probabilities: Array, min_confidence: float) -> tuple[str, float]:
        mode, confidence = str(self.classes[probabilities.argmax()]), float(probabilities.max())
        return mode if confidence >= min_confidence else UNKNOWN, confidence

    def _standard_scores(self, rows: Array) -> Array:
        return (rows[:, : len(self.mean)] - self.mean) / self.scale

    def _is_whole(self) -> bool:
        classes, nodes, inputs = len(self.classes), len(self.votes), min(len(self.mean), FEATURE_COUNT)
        shapes = {
            "classes": (classes,),
            "mean": (inputs,),
            "scale": (inputs,),
            "novelty_limit": (),
            "weights": (classes, inputs),
            "offsets": (classes,),
            "split_feature": (nodes,),
            "split_value": (nodes,),
            "children": (nodes, 2),
            "votes": (nodes, classes),
        }
        indices = ((self.roots, nodes), (self.children, nodes), (self.split_feature, inputs))
        return (
            all(getattr(self, name).shape == shape for name, shape in shapes.items())
            and all(values.dtype.kind == "i" and 0 <= values.min() <= values.max() < stop for values, stop in indices)
            and bool(np.isfinite(self.probabilities(self.mean[None])).all())
        )


@dataclass(frozen=True)
class Classifier:
    """`about` holds the training command, seed and sources.

    `gait` tells walking from running by pace and vigour alone, which carry over to new sensors better than shape
    does. `activity` sees all features. It overrules `gait` on stairs and for a motion like nothing in training, and
    has half the say where `gait` is unsure, as between a brisk walk and a jog.
    """

    gait: ModeModel
    activity: ModeModel
    device: ModeModel
    about: Mapping[str, Any]

    def gait_mode(self, rows: Array, min_confidence: float) -> tuple[str, float]:
        if self.activity.is_novel(rows) or self.activity.decide(rows, _MIN_STAIRS_PROBABILITY)[0] == STAIRS:
            return UNKNOWN, 0.0
        chances = self.gait.probabilities(rows).mean(axis=0)
        if chances.max() < min_confidence:
            by_shape = self.activity.probabilities(rows).mean(axis=0)[np.isin(self.activity.classes, self.gait.classes)]
            chances = (chances + by_shape / by_shape.sum()) / 2
        return self.gait.likeliest(chances, min_confidence)

    @staticmethod
    def load(path: Path | None = None) -> "Classifier":
        """Read a model that `gait-phase train signature` wrote, or the shipped one."""
        return _shipped() if path is None else _read(path)

    def save(self, path: Path, inputs: tuple[Path, ...] = ()) -> None:
        arrays = {f"{task}.{name}": value for task in _TASKS for name, value in vars(getattr(self, task)).items()}
        with atomic_path(path, inputs) as partial, partial.open("wb") as file:
            np.savez_compressed(file, about=json.dumps({**self.about, **_FORMAT}), **arrays)


@cache
def _shipped() -> Classifier:
    return _read(SHIPPED_MODEL)


def _read(path: Path) -> Classifier:
    refusal = InputError(f"{path}: is damaged, or not a model from `gait-phase train signature`")
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MAX_MODEL_BYTES:
                raise InputError(f"{path}: a model may unpack to {_MAX_MODEL_BYTES // 10**6} MB at most")
        with np.load(path, allow_pickle=False) as stored:
            about = json.loads(str(stored["about"]))
            if about["format"] != _FORMAT["format"]:
                raise refusal
            if any(about[key] != value for key, value in _FORMAT.items()):
                raise InputError(f"{path}: is a model of another version of gait-phase; train it again")
            gait, activity, device = (
                ModeModel(*(stored[f"{task}.{field.name}"] for field in fields(ModeModel))) for task in _TASKS
            )
        if not all(model._is_whole() for model in (gait, activity, device)):
            raise refusal
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
        raise refusal from error
    return Classifier(gait, activity, device, about)

"""A small classifier: two rectified layers and a softmax."""

from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_estimator.model_files import ModelFile


class Perceptron(NamedTuple):
    """A layer's last row is its bias."""

    layer_1: Array
    layer_2: Array
    layer_3: Array

    @staticmethod
    def read(file: ModelFile, features: int, classes: int) -> "Perceptron":
        first = file.array("layer_1", features + 1, -1)
        second = file.array("layer_2", first.shape[1] + 1, -1)
        return Perceptron(first, second, file.array("layer_3", second.shape[1] + 1, classes))

    def chances(self, rows: Array) -> Array:
        """Of each class, for one row of features or for many."""
        for layer in self[:-1]:
            rows = np.maximum(rows.dot(layer[:-1]) + layer[-1], 0)
        odds = np.exp(np.minimum(rows.dot(self.layer_3[:-1]) + self.layer_3[-1], 50)) + 1e-30
        return odds / odds.sum(axis=-1, keepdims=True)

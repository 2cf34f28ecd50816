"""Fitting the estimator's small classifiers."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from gait_phase_common.samples import Array

_UNITS = (64, 32)
_PASSES = 25


def fit_perceptron(rows: np.ndarray, labels: np.ndarray, seed: int) -> dict[str, Array]:
    """In the layout of `Perceptron`."""
    network = MLPClassifier(_UNITS, alpha=0.02, batch_size=256, max_iter=_PASSES, random_state=seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # it is meant to stop early
        network.fit(rows, labels)
    layers = zip(network.coefs_, network.intercepts_, strict=True)
    return {f"layer_{number}": np.vstack(layer).astype(float) for number, layer in enumerate(layers, 1)}

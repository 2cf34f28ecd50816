"""The Fourier series of a signature, and its order."""

import numpy as np

from gait_phase_common.samples import Array

MAX_ORDER = 25


def fit_series(signature: Array, noise_variance: float, criterion: str) -> tuple[Array, Array]:
    """The coefficients a and b of harmonics 0 to K - 1, with K chosen by equation 16.

    On an even grid the least-squares fit is the discrete Fourier transform, which also avoids the column of zeros
    that b[0] puts into the paper's normal equations. The likelihood takes the cycles' variance as its noise.
    """
    points = len(signature)
    harmonics = np.fft.rfft(signature)[:MAX_ORDER] * (2 / points)
    harmonics[0] /= 2
    explained = np.abs(harmonics) ** 2 * (points / 2)
    explained[0] *= 2
    residuals = signature @ signature - np.cumsum(explained)
    penalty = {"aic": 2.0, "bic": np.log(points)}[criterion] * np.arange(1, len(harmonics) + 1)
    order = int(np.argmin(residuals / max(noise_variance, 1e-9) + penalty)) + 1
    return harmonics.real[:order], 0.0 - harmonics.imag[:order]


def evaluate_series(a: Array, b: Array, cycle: Array) -> Array:
    """Equation 11 at the given fractions of the cycle."""
    angles = 2 * np.pi * np.outer(cycle, np.arange(len(a)))
    return np.cos(angles) @ a + np.sin(angles) @ b

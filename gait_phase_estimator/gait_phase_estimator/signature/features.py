"""What the classifier sees of a bout: the Fourier coefficients of its signature, a few strides at a time.

Turning or mirroring the sensor changes none of them, nor does the point at which a cycle starts. They stop at the
sixth harmonic, which a 20 Hz sensor still records.
"""

import numpy as np
from numpy.typing import ArrayLike

from gait_phase_common.samples import Array
from gait_phase_estimator.signature.bouts import SteadyBout
from gait_phase_estimator.signature.motion import RATE_HZ, cut_cycles

FEATURES_VERSION = 1  # raise it with any change here, so that an older model is refused
FEATURE_COUNT = 104
PACE_AND_VIGOUR_COUNT = 9  # the first features: stride time, mean acceleration, and the norm's harmonics
_CYCLES_A_ROW = 8
_POINTS = 48
_HARMONICS = 6
_FLOOR_MPS2 = 0.03  # keeps a logarithm from measuring the sensor's noise


def features(bout: SteadyBout) -> Array:
    """A row for each group of about eight strides."""
    groups = np.array_split(np.arange(len(bout.tuned) - 1), max(1, round((len(bout.tuned) - 1) / _CYCLES_A_ROW)))
    return np.array([_row(bout, bout.tuned[group[0] : group[-1] + 2]) for group in groups])


def _row(bout: SteadyBout, times: Array) -> Array:
    cycles = cut_cycles(bout.motion.accel, times[:-1], times[1:], _POINTS)
    # Up is found anew for each stride, since a hand or a bag tilts slowly.
    gravity = cycles.mean(axis=1, keepdims=True)
    up = gravity / np.maximum(np.linalg.norm(gravity, axis=2, keepdims=True), 1e-9)
    vertical_cycles = (cycles * up).sum(axis=2)
    vertical_all = _harmonics(vertical_cycles)
    horizontal_all = _harmonics(cycles - vertical_cycles[..., None] * up)
    vertical, horizontal = vertical_all.mean(axis=0), horizontal_all.mean(axis=0)
    norm = _harmonics(cut_cycles(bout.motion.norm, times[:-1], times[1:], _POINTS)).mean(axis=0)

    sizes = [np.abs(norm), np.abs(vertical), np.linalg.norm(horizontal, axis=1)]
    bounce = np.linalg.norm(vertical) + _FLOOR_MPS2
    scatter = [np.sqrt(each.var(axis=0).sum()) for each in (vertical_all, horizontal_all)]
    parts = [
        np.log([np.mean(np.diff(times)) / RATE_HZ, np.linalg.norm(gravity, axis=2).mean()]),
        np.log([np.linalg.norm(cycles, axis=2).mean() / np.linalg.norm(gravity, axis=2).mean() - 1 + 1e-3]),
        *(_log(size) for size in sizes),
        *(_log(size) - np.log(bounce) for size in sizes),
        *(_log([np.linalg.norm(size[0::2]), np.linalg.norm(size[1::2])]) - np.log(bounce) for size in sizes),
        _log(scatter) - np.log(bounce),
        _shape(vertical),
        _shape(norm),
        _sway(horizontal, vertical),
    ]
    return np.concatenate(parts)


def _harmonics(cycles: Array) -> np.ndarray:
    """Complex amplitudes of harmonics 1 to 6, along the second axis."""
    return np.fft.rfft(cycles, axis=1)[:, 1 : _HARMONICS + 1] * (2 / _POINTS)


def _log(sizes: ArrayLike) -> Array:
    return np.log(np.asarray(sizes, dtype=float) + _FLOOR_MPS2)


def _unit(values: np.ndarray) -> np.ndarray:
    """The phase alone, fading to zero where the amplitude is too small to have one."""
    return values / (np.abs(values) + 3 * _FLOOR_MPS2)


def _shape(harmonics: np.ndarray) -> Array:
    """Phases of the harmonics against each other, and the extremes and skew of the wave that they make."""
    h1, h2, h3, h4, h5, h6 = _unit(harmonics)
    phases = np.array([h2 * (h1 * h1).conj(), h3 * (h1 * h2).conj(), h4 * (h2 * h2).conj()])
    phases = np.append(phases, [h4 * (h1 * h3).conj(), h5 * (h2 * h3).conj(), h6 * (h2 * h4).conj()])
    wave = np.fft.irfft(np.append(0, harmonics), 8 * _POINTS)
    wave /= wave.std() + 1e-12
    slope = np.roll(wave, -1) - wave
    slope /= slope.std() + 1e-12
    moments = [wave.max(), wave.min(), np.mean(wave**3), np.mean(wave**4), np.mean(slope**3)]
    return np.concatenate([phases.real, phases.imag, moments])


def _sway(horizontal: np.ndarray, vertical: np.ndarray) -> Array:
    """How the horizontal harmonics lie to each other, and keep time with the vertical ones."""
    sizes = np.linalg.norm(horizontal, axis=1)
    unit = horizontal / (sizes[:, None] + 3 * _FLOOR_MPS2)
    # A harmonic's product with itself has twice its phase, whichever way it points; its size says how straight it is.
    squares = (unit * unit).sum(axis=1)
    timing = (squares * _unit(vertical).conj() ** 2)[:4]
    stride_to_step = squares[0] * _unit(vertical[1]).conj()
    pairs = [(0, 1), (0, 2), (1, 2), (1, 3)]
    parallel = [np.hypot(abs(unit[a] @ unit[b]), abs(unit[a] @ unit[b].conj())) for a, b in pairs]
    third_to_first = (unit[2] @ unit[0].conj()) * _unit(vertical[1]).conj()
    fourth_to_second = (unit[3] @ unit[1].conj()) * _unit(vertical[1]).conj()
    phases = np.append(timing, [stride_to_step, third_to_first, fourth_to_second])
    spread = np.linalg.svd(np.vstack([horizontal.real, horizontal.imag]), compute_uv=False)
    flatness = spread[1] / (spread[0] + _FLOOR_MPS2)
    return np.concatenate([np.abs(squares[:4]), phases.real, phases.imag, parallel, [flatness]])

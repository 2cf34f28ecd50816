"""Where a recording has one steady rhythm, and how long its stride is there.

On the trunk the norm repeats every step. The sway across gravity repeats only every stride, so the
autocorrelation here is of all three axes, with the horizontal part weighted up.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal

from gait_phase_common.samples import Array
from gait_phase_estimator.signature.motion import RATE_HZ, Motion

STRIDES_S = np.geomspace(0.54, 3.4, 124)  # the candidates, 1.5 % apart
_DECIMATION = 2
_WINDOW_S = 7.0
_HOP_S = 1.0
_WINDOWS_AT_ONCE = 64
_HORIZONTAL_WEIGHT = 4.0
_OCTAVE_COST = 0.12  # two strides repeat as well as one
_CHANGE_COST = 2.0  # for a change of the stride by a factor e between windows
_MIN_REPETITION = 0.3
_MIN_RMS_MPS2 = 0.25
_CHANGE_WINDOWS = 3  # a change is measured between the windows this far before and after
_STRIDE_CHANGE = np.log(1.22)
_VIGOUR_CHANGE = np.log(2.2)
_TILT_CHANGE_RAD = np.radians(35)


@dataclass(frozen=True)
class Span:
    """Motion with one rhythm. `stride` is the local stride in samples, at each sample."""

    motion: Motion
    stride: Array

    def part(self, first: int, stop: int) -> "Span":
        return Span(self.motion.part(first, stop), self.stride[first:stop])


def steady_spans(motion: Motion) -> list[Span]:
    """Cut at stops, and where the stride, the vigour or the sensor's tilt changes."""
    smooth = motion.smooth[::_DECIMATION]
    length = min(len(smooth), int(_WINDOW_S * RATE_HZ / _DECIMATION))
    hop = int(_HOP_S * RATE_HZ / _DECIMATION)
    windows = sliding_window_view(smooth, length, axis=0)[::hop]
    batches = [_describe(windows[at : at + _WINDOWS_AT_ONCE]) for at in range(0, len(windows), _WINDOWS_AT_ONCE)]
    repetition, rms_mps2, up = (np.concatenate(parts) for parts in zip(*batches, strict=True))
    track = _best_track(repetition - _OCTAVE_COST * np.log2(STRIDES_S))
    rhythmic = (repetition[np.arange(len(track)), track] > _MIN_REPETITION) & (rms_mps2 > _MIN_RMS_MPS2)
    centres = (np.arange(len(track)) * hop + length // 2) * _DECIMATION

    runs = np.flatnonzero(np.diff(rhythmic, prepend=False, append=False)).reshape(-1, 2)
    # A run reaches as far as its windows do, or halfway to the next run.
    halfway = [0, *((centres[runs[:-1, 1] - 1] + centres[runs[1:, 0]]) // 2), len(motion)]
    reach = (length // 2 + hop) * _DECIMATION
    spans = []
    for number, (first, stop) in enumerate(runs):
        at, stride_s = centres[first:stop], STRIDES_S[track[first:stop]]
        changes = _changes(stride_s, rms_mps2[first:stop], up[first:stop])
        edges = [max(at[0] - reach, halfway[number]), *at[changes], min(at[-1] + reach, halfway[number + 1])]
        for (begin, end), rows in zip(pairwise(edges), np.split(np.arange(len(at)), changes), strict=True):
            stride = np.interp(np.arange(begin, end), at[rows], stride_s[rows] * RATE_HZ)
            spans.append(Span(motion.part(begin, end), stride))
    return spans


def _describe(windows: Array) -> tuple[Array, Array, Array]:
    """For windows of shape (count, 3, samples): the repetition at each candidate stride, the RMS, and up."""
    mean = windows.mean(axis=2)
    up = mean / np.maximum(np.linalg.norm(mean, axis=1, keepdims=True), 1e-9)
    moving = signal.detrend(windows, axis=2)
    vertical = np.einsum("wa,was->ws", up, moving)[:, None]
    horizontal = moving - up[:, :, None] * vertical
    power = (moving**2).sum(axis=1).mean(axis=1)
    repetition = _autocorrelation(up[:, :, None] * vertical + np.sqrt(_HORIZONTAL_WEIGHT) * horizontal, STRIDES_S)

    # A stride holds two bounces. One bounce, or a gentle motion too quick for any walk, is a step.
    bouncing = (vertical[:, 0] ** 2).mean(axis=1) > 0.4 * power
    one_bounce = bouncing[:, None] & (_autocorrelation(vertical, STRIDES_S / 2) < -0.3) & (STRIDES_S < 0.95)
    too_quick = (power < 3.0**2)[:, None] & (STRIDES_S < 0.72)
    repetition[one_bounce | too_quick] = 0.0
    return repetition, np.sqrt(power), up


def _autocorrelation(windows: Array, lags_s: Array) -> Array:
    length = windows.shape[2]
    size = fft.next_fast_len(2 * length)
    products = fft.irfft((np.abs(fft.rfft(windows, size)) ** 2).sum(axis=1), size)[:, :length]
    energy = (windows**2).sum(axis=1)
    head, tail = np.cumsum(energy, axis=1)[:, ::-1], np.cumsum(energy[:, ::-1], axis=1)[:, ::-1]
    # The floor keeps a few quiet samples that happen to agree from counting as a rhythm.
    correlation = products / np.maximum(np.sqrt(head * tail), 0.3 * head[:, :1] + 1e-9)
    lags = lags_s * RATE_HZ / _DECIMATION
    below = np.minimum(lags.astype(int), length - 2)
    between = correlation[:, below] + (lags % 1) * (correlation[:, below + 1] - correlation[:, below])
    return np.where(lags < length / 2, between, 0.0)


def _best_track(scores: Array) -> np.ndarray:
    """Viterbi: the candidate of each window, such that one odd window does not halve or double the stride."""
    log_strides = np.log(STRIDES_S)
    change_cost = _CHANGE_COST * np.abs(log_strides[:, None] - log_strides)
    came_from = np.zeros(scores.shape, dtype=np.intp)
    total = scores[0]
    for window in range(1, len(scores)):
        options = total - change_cost
        came_from[window] = options.argmax(axis=1)
        total = options.max(axis=1) + scores[window]
    track = np.full(len(scores), total.argmax())
    for window in range(len(scores) - 1, 0, -1):
        track[window - 1] = came_from[window, track[window]]
    return track


def _changes(stride_s: Array, rms_mps2: Array, up: Array) -> np.ndarray:
    """The windows at which another gait, or another way of carrying, begins."""
    lag = 2 * _CHANGE_WINDOWS
    if len(stride_s) <= lag:
        return np.array([], dtype=int)
    stride = np.abs(np.log(stride_s[lag:] / stride_s[:-lag])) / _STRIDE_CHANGE
    vigour = np.abs(np.log(rms_mps2[lag:] / rms_mps2[:-lag])) / _VIGOUR_CHANGE
    tilt = np.arccos(np.clip((up[lag:] * up[:-lag]).sum(axis=1), -1, 1)) / _TILT_CHANGE_RAD
    changing = np.maximum.reduce([stride, vigour, tilt]) > 1
    runs = np.flatnonzero(np.diff(changing, prepend=False, append=False)).reshape(-1, 2)
    return runs.sum(axis=1) // 2 + _CHANGE_WINDOWS

"""First cycle times, from peak and valley thresholds. Times here are in samples from the span's start."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from gait_phase_common.samples import Array
from gait_phase_estimator.signature.motion import Motion, cut_cycles
from gait_phase_estimator.signature.rhythm import Span

_PAPER_WALKING_MPS2 = (2.0, -2.0)
_PAPER_RUNNING_MPS2 = (4.0, -5.0)
_RUNNING_RMS_MPS2 = 6.0
_MIN_THRESHOLD_MPS2 = 0.08  # above a resting phone's noise
_SHAPE_POINTS = 32
_REFERENCE_CHOICES = 192
_SHIFTS = np.linspace(-0.12, 0.12, 9)  # of a stride; tuning makes up for this much
_CROSSINGS_AT_ONCE = 256
_STRIDE_RATIO = 1.4  # the most that a first cycle may differ from the local stride
_IRREGULARITY_COST = 6.0
_MAX_MISSED = 2
_MISSED_COST = 0.1
_BREAK_COST = 1.5


def crossings(norm: Array, peak: Array | float, valley: Array | float) -> Array:
    """The samples at which the peak threshold is reached for the first time since the valley threshold was."""
    hits = np.flatnonzero((norm >= peak) | (norm <= valley))
    is_peak = norm[hits] > 0
    return hits[1:][is_peak[1:] & ~is_peak[:-1]].astype(float)


def paper_cycle_times(motion: Motion) -> list[Array]:
    """Algorithm 2: a cycle ends when two valleys and two peaks have passed fixed thresholds."""
    thresholds = _PAPER_RUNNING_MPS2 if motion.norm.std() > _RUNNING_RMS_MPS2 else _PAPER_WALKING_MPS2
    return [crossings(motion.norm, *thresholds)[::2]]


def adaptive_cycle_times(span: Span) -> list[Array]:
    """Runs of crossings of thresholds that follow the signal, one crossing a stride.

    A shoe crosses once to four times a stride, so counting to two slips. Of all crossings, those are kept that
    lie a stride apart and are followed by the same motion.
    """
    norm, width = span.motion.norm, int(2 * np.median(span.stride))
    mean_size = uniform_filter1d(np.abs(norm), width)
    found = crossings(
        norm, np.maximum(0.7 * mean_size, _MIN_THRESHOLD_MPS2), -np.maximum(0.4 * mean_size, _MIN_THRESHOLD_MPS2)
    )
    if len(found) < 2:
        return []
    strides = span.stride[found.astype(int)]
    return _best_runs(found, strides, _likeness_to_typical(span.motion, found, strides))


def unit_shapes(values: Array, starts: Array, ends: Array) -> Array:
    """Each cycle of all columns as one vector of length 1, so that a dot product is a correlation."""
    cycles = cut_cycles(values, starts.clip(0, len(values) - 1), ends.clip(0, len(values) - 1), _SHAPE_POINTS)
    shapes = (cycles - cycles.mean(axis=-2, keepdims=True)).reshape(*starts.shape, -1)
    return shapes / np.maximum(np.linalg.norm(shapes, axis=-1, keepdims=True), 1e-9)


def _likeness_to_typical(motion: Motion, found: Array, strides: Array) -> Array:
    """How well the stride around each crossing matches that around the most repeated kind of crossing."""
    starts = found - strides / 2
    some = np.unique(np.linspace(0, len(found) - 1, _REFERENCE_CHOICES).astype(int))
    shapes = unit_shapes(motion.smooth, starts[some], starts[some] + strides[some])
    # Any one kind is at least a fifth of all crossings.
    kin = np.argsort(-(alike := shapes @ shapes.T), axis=1)[:, : max(2, len(some) // 5)]
    reference = shapes[kin[np.take_along_axis(alike, kin, axis=1).sum(axis=1).argmax()]].mean(axis=0)
    reference /= max(float(np.linalg.norm(reference)), 1e-9)
    likeness = []
    for at in range(0, len(found), _CROSSINGS_AT_ONCE):
        rows = slice(at, at + _CROSSINGS_AT_ONCE)
        shifted = starts[rows, None] + strides[rows, None] * _SHIFTS
        matches = unit_shapes(motion.smooth, shifted, shifted + strides[rows, None]) @ reference
        likeness.append((matches - np.abs(_SHIFTS)).max(axis=1))
    return np.concatenate(likeness)


def _best_runs(found: Array, strides: Array, likeness: Array) -> list[Array]:
    """Dynamic programming over the crossings. A run steps over missed strides, and breaks at a longer pause."""
    times = found.tolist()
    total: list[float] = []
    came_from: list[tuple[int, int]] = []  # the crossing before, and the strides since; 0 strides is a break
    best_before, settled = -1, 0
    for now, (time, stride) in enumerate(zip(times, strides.tolist(), strict=True)):
        while times[settled] < time - stride / _STRIDE_RATIO:
            if best_before < 0 or total[settled] > total[best_before]:
                best_before = settled
            settled += 1
        options = [(total[best_before] - _BREAK_COST if best_before >= 0 else -np.inf, best_before, 0), (0.0, -1, 0)]
        for before in range(settled - 1, -1, -1):
            apart = (time - times[before]) / stride
            count = max(1, round(apart))
            if count > _MAX_MISSED + 1:
                break
            if apart - count < _STRIDE_RATIO - 1:
                cost = _IRREGULARITY_COST * (apart - count) ** 2 + _MISSED_COST * (count - 1)
                options.append((total[before] - cost, before, count))
        score, before, count = max(options)
        total.append(score + likeness[now])
        came_from.append((before, count))

    runs: list[list[float]] = [[]]
    now = int(np.argmax(total))
    while now >= 0:
        before, count = came_from[now]
        if count:
            runs[-1] += [times[now] + (times[before] - times[now]) * step / count for step in range(count)]
        else:
            runs[-1].append(times[now])
            runs.append([])
        now = before
    return [np.array(run[::-1]) for run in reversed(runs) if run]

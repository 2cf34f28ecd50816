"""From a sensor's readings to bouts of like strides, with their cycle times before and after tuning."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_estimator.signature.motion import RATE_HZ, Motion, cut_cycles, prepare
from gait_phase_estimator.signature.parameters import SignatureParameters
from gait_phase_estimator.signature.rhythm import Span, steady_spans
from gait_phase_estimator.signature.segmentation import adaptive_cycle_times, paper_cycle_times, unit_shapes
from gait_phase_estimator.signature.tuning import tune

_PAPER_BOUNDS_S = (0.5, 1.4)
_ADAPTIVE_BOUNDS = (0.7, 1.4)  # times the median cycle
_MIN_LIKENESS = 0.55  # of a bout's median cycle to the others
_CHANCE_LIKENESS = 0.9  # over the number of cycles, and added: a few random movements can look alike
_ODD_LIKENESS = 0.7  # of the median likeness; two such cycles in a row end a bout
_FOREIGN_LIKENESS = 0.25  # one such cycle ends it
_MIN_VIGOUR = 0.35  # of the median cycle's RMS
_SECOND_LOOKS = 2
_COARSE_POINTS = 32


@dataclass(frozen=True)
class SteadyBout:
    """Back-to-back strides of one kind. The times are in samples of `motion`."""

    motion: Motion
    initial: Array
    tuned: Array

    def seconds(self, times: Array) -> Array:
        return self.motion.start_s + times / RATE_HZ


def find_bouts(series: ImuSeries, parameters: SignatureParameters) -> list[SteadyBout]:
    """All bouts, in order of time."""
    spans = [span for motion in prepare(series) for span in steady_spans(motion)]
    return [bout for span in spans for bout in _bouts_of(span, parameters, _SECOND_LOOKS)]


def _bouts_of(span: Span, parameters: SignatureParameters, looks_left: int) -> Iterator[SteadyBout]:
    if len(span.motion) == 0 or len(span.motion) < parameters.min_cycles * span.stride.min():
        return
    runs = paper_cycle_times(span.motion) if parameters.thresholds == "paper" else adaptive_cycle_times(span)
    bouts = [bout for run in runs for bout in _tuned_bouts(span.motion, run, parameters)]
    # What was unlike these strides may be another gait at the same pace, such as stairs.
    look_again = bool(bouts) and looks_left > 0
    done = 0
    for bout in bouts:
        if look_again:
            yield from _bouts_of(span.part(done, int(bout.tuned[0])), parameters, looks_left - 1)
        yield bout
        done = int(bout.tuned[-1]) + 1
    if look_again:
        yield from _bouts_of(span.part(done, len(span.motion)), parameters, looks_left - 1)


def _tuned_bouts(motion: Motion, initial: Array, parameters: SignatureParameters) -> Iterator[SteadyBout]:
    if len(initial) <= parameters.min_cycles:
        return
    if parameters.bounds == "paper":
        shortest, longest = RATE_HZ * np.array(_PAPER_BOUNDS_S)
    else:
        shortest, longest = np.median(np.diff(initial)) * np.array(_ADAPTIVE_BOUNDS)
    tuned = tune(motion.norm, initial, shortest, longest)
    durations = np.diff(tuned)
    kept = _belong(motion, tuned) & (durations >= shortest) & (durations <= longest)
    kept &= ~_turning(motion, tuned, np.radians(parameters.max_turn_deg))
    for first, stop in np.flatnonzero(np.diff(kept, prepend=False, append=False)).reshape(-1, 2):
        times = tuned[first : stop + 1]
        if (count := stop - first) < parameters.min_cycles:
            continue
        if count < len(kept):
            times = tune(motion.norm, times, shortest, longest)
        if np.median(_likeness(motion.smooth, times)) >= _MIN_LIKENESS + _CHANCE_LIKENESS / count:
            yield SteadyBout(motion, initial[first : stop + 1], times)


def _likeness(values: Array, times: Array) -> Array:
    """Each cycle's correlation with the mean of the others."""
    shapes = unit_shapes(values, times[:-1], times[1:])
    others = shapes.sum(axis=0) - shapes
    return (shapes * others).sum(axis=1) / np.maximum(np.linalg.norm(others, axis=1), 1e-9)


def _turning(motion: Motion, times: Array, limit_rad: float) -> np.ndarray:
    """True for the cycles that do most of a turn which passes the limit within two strides."""
    gravity = cut_cycles(motion.smooth, times[:-1], times[1:], _COARSE_POINTS).mean(axis=1)
    up = gravity / np.maximum(np.linalg.norm(gravity, axis=1, keepdims=True), 1e-9)
    turn_rad = (np.diff(motion.turned[np.round(times).astype(int)], axis=0) * up).sum(axis=1)
    # A swinging limb's rotations do not add up like vectors, which leaves the same false turn in every stride.
    turn_rad -= np.median(turn_rad)
    sharp = np.pad(np.abs(turn_rad[:-1] + turn_rad[1:]) > limit_rad, 1)
    return (sharp[:-1] | sharp[1:]) & (np.abs(turn_rad) > limit_rad / 4)


def _belong(motion: Motion, times: Array) -> np.ndarray:
    """False for the cycles of a stumble, a pause or another gait. One odd stride amid good ones stays."""
    # The norm has a say, since a gesture tilts a phone without disturbing the gait.
    likeness = (_likeness(motion.smooth, times) + _likeness(motion.norm[:, None], times)) / 2
    typical = np.median(likeness)
    odd = np.pad(likeness < _ODD_LIKENESS * typical, 1, constant_values=True)
    vigour = np.sqrt(cut_cycles(motion.smooth, times[:-1], times[1:], _COARSE_POINTS).var(axis=1).sum(axis=1))
    foreign = (likeness < _FOREIGN_LIKENESS * typical) | (vigour < _MIN_VIGOUR * np.median(vigour))
    return ~(foreign | (odd[1:-1] & (odd[:-2] | odd[2:])))

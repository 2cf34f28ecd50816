"""One signature against another: left against right, or one visit against the next."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator.signature.result import Signature, longest

_SHIFTS_A_POINT = 10

Signatures = Mapping[str, list[Signature]]  # by sensor, in order of time


@dataclass(frozen=True)
class Comparison:
    """The ratios are the second over the first."""

    correlation: float
    shift: float  # the fraction of a cycle by which the second is delayed to fit the first
    rms_difference_mps2: float
    amplitude_ratio: float
    stride_time_ratio: float


@dataclass(frozen=True)
class Pair:
    """Two signatures that are worth comparing, with the sensors that they came from."""

    first_sensor: str
    first: Signature
    second_sensor: str
    second: Signature


def compare(first: Signature, second: Signature) -> Comparison:
    """Compare at the shift that fits best, since a cycle starts at no particular event."""
    one, other = (each.signature_mps2 - each.signature_mps2.mean() for each in (first, second))
    shifts = _SHIFTS_A_POINT * len(one)
    shift = float(np.fft.irfft(np.fft.rfft(one) * np.fft.rfft(other).conj(), shifts).argmax() / shifts)
    other = delayed(other, shift)
    return Comparison(
        correlation=float(np.corrcoef(one, other)[0, 1]),
        shift=shift,
        rms_difference_mps2=float(np.std(one - other)),
        amplitude_ratio=float(other.std() / one.std()),
        stride_time_ratio=second.stride_time_s / first.stride_time_s,
    )


def delayed(curve: Array, shift: float) -> Array:
    """A periodic curve, later by a fraction of its period."""
    harmonics = np.fft.rfft(curve)
    return np.fft.irfft(harmonics * np.exp(-2j * np.pi * shift * np.arange(len(harmonics))), len(curve))


def left_right_pairs(signatures: Signatures) -> list[Pair]:
    """For shoes and for thighs, the left and right bouts that share the most time."""
    pairs = []
    for segment in SEGMENTS:
        left, right = f"left_{segment}", f"right_{segment}"
        both = [Pair(left, a, right, b) for a in signatures.get(left, []) for b in signatures.get(right, [])]
        if both and _shared_s(best := max(both, key=_shared_s)) > 0:
            pairs.append(best)
    return pairs


def visit_pairs(first: Signatures, second: Signatures) -> list[Pair]:
    """For each sensor of both visits, the longest bouts of a gait that both have; failing that, the longest."""
    sensors = [(sensor, sensor) for sensor in first if sensor in second]
    if len(first) == len(second) == 1:
        sensors = [(*first, *second)]  # type: ignore[list-item]
    pairs = []
    for first_sensor, second_sensor in sensors:
        before, after = first[first_sensor], second[second_sensor]
        modes = {each.gait_mode for each in after}
        one = longest([each for each in before if each.gait_mode in modes] or before)
        other = longest([each for each in after if each.gait_mode == one.gait_mode] or after)
        pairs.append(Pair(first_sensor, one, second_sensor, other))
    return pairs


def _shared_s(pair: Pair) -> float:
    return min(pair.first.end_s, pair.second.end_s) - max(pair.first.start_s, pair.second.start_s)

"""The signature of one bout."""

from dataclasses import dataclass

import numpy as np

from gait_phase_common.samples import Array

UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False)
class Signature:
    """A cycle is a stride of two steps. `cycle_times_s` are the instants that bound the cycles, one more than they.

    The curves lie on an even grid over the cycle, from 0 up to but without 1.
    """

    cycle_times_s: Array
    initial_cycle_times_s: Array
    signature_mps2: Array
    confidence_band_mps2: Array  # half width of the mean's 95 % band
    fourier_a_mps2: Array
    fourier_b_mps2: Array
    initial_variance_m2ps4: float
    tuned_variance_m2ps4: float
    gait_mode: str
    gait_mode_confidence: float
    device_mode: str
    device_mode_confidence: float

    @property
    def start_s(self) -> float:
        return float(self.cycle_times_s[0])

    @property
    def end_s(self) -> float:
        return float(self.cycle_times_s[-1])

    @property
    def cycle_durations_s(self) -> Array:
        return np.diff(self.cycle_times_s)

    @property
    def stride_time_s(self) -> float:
        return float(np.median(self.cycle_durations_s))


def longest(signatures: list[Signature]) -> Signature:
    """The main bout of a sensor: the one that lasts longest."""
    return max(signatures, key=lambda signature: signature.end_s - signature.start_s)

"""The poses of the sensors over time. Every movement adds its own curves to them."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import SEGMENTS, SIDES

# X and Y are on the floor; FORWARD and LEFT are offsets from there that turn with HEADING. Metres and radians.
# Positive PITCH is toes down on a shoe, knee forward on a shank, and hip extension on a thigh.
# MOUNT_PITCH is the sensor's own on its segment.
X, Y, HEADING, FORWARD, LEFT, UP, ROLL, PITCH, YAW, MOUNT_PITCH = CHANNELS = range(10)
OUTWARD = {"left": 1.0, "right": -1.0}


def ease(fraction: ArrayLike) -> Array:
    """From 0 to 1 as `fraction` does, with no step in speed or acceleration at either end."""
    turn = 2 * np.pi * np.clip(fraction, 0, 1)
    return (turn - np.sin(turn)) / (2 * np.pi)


def bump(fraction: ArrayLike) -> Array:
    """From 0 to 1 and back as `fraction` goes from 0 to 1."""
    return np.sin(np.pi * np.clip(fraction, 0, 1)) ** 2


def gate(time_s: Array, start_s: float, end_s: float, ramp_s: float) -> Array:
    """1 between the two times and 0 outside, with ramps that lie inside."""
    ramp_s = min(ramp_s, (end_s - start_s) / 2)
    return ease((time_s - start_s) / ramp_s) * ease((end_s - time_s) / ramp_s)


def wander(rng: np.random.Generator, time_s: Array, highest_hz: float) -> Array:
    """A smooth random curve with a standard deviation near 1."""
    tones = 5
    frequencies_hz = rng.uniform(0.15, 1, (tones, 1)) * highest_hz
    return np.sin(2 * np.pi * (frequencies_hz * time_s + rng.random((tones, 1)))).sum(axis=0) / np.sqrt(tones / 2)


class Body:
    """Poses on an even grid of time."""

    def __init__(self, time_s: Array) -> None:
        self.time_s = time_s
        self.step_s = float(time_s[1] - time_s[0])
        names = [(side, segment) for side in SIDES for segment in SEGMENTS]
        self._poses = {name: np.zeros((len(CHANNELS), len(time_s))) for name in names}
        self._lasting: dict[tuple[str, str], list[tuple[int, int, float]]] = {name: [] for name in names}

    def window(self, start_s: float, end_s: float) -> tuple[slice, Array]:
        """The part of the grid between two times, and its times."""
        span = slice(*np.searchsorted(self.time_s, (start_s, end_s)))
        return span, self.time_s[span]

    def smooth(self, curve: Array, width_s: float) -> Array:
        return gaussian_filter1d(curve, width_s / self.step_s, mode="nearest", truncate=5)

    def add(self, side: str, segment: str, span: slice, curves: dict[int, Array]) -> None:
        """Add a movement. Where a curve ends, its channel stays."""
        for channel, curve in curves.items():
            self._poses[side, segment][channel, span] += curve
            self._lasting[side, segment].append((channel, span.stop, curve[-1]))

    def pose(self, side: str, segment: str) -> Array:
        """A row a channel."""
        changes = np.zeros((len(CHANNELS), len(self.time_s) + 1))
        for channel, index, change in self._lasting[side, segment]:
            changes[channel, index] += change
        return self._poses[side, segment] + np.cumsum(changes[:, :-1], axis=1)

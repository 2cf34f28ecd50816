"""Acceleration at any rate, brought onto one time grid and filtered. All filters are zero-phase, so not causal."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import integrate, interpolate, signal

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array, ImuSeries

RATE_HZ = 100.0
MIN_RATE_HZ = 15.0
MAX_RATE_HZ = 10_000.0
MAX_GAP_S = 0.4  # a longer one can hide a step
MIN_LENGTH_S = 2.5
_PASS_BAND_HZ = (0.1, 10.0)
_SMOOTH_HZ = 4.0
_SPLINE_BLOCK = 4096  # fits the processor's cache, so that time stays in proportion to length
_SPLINE_MARGIN = 16
_PLAUSIBLE_GRAVITY_MPS2 = (4.0, 30.0)
_MAX_ACCEL_MPS2 = 5000.0  # beyond the range of any wearable
_MAX_GYRO_RAD_PER_S = 100.0


@dataclass(frozen=True)
class Motion:
    """A stretch without gaps, at `RATE_HZ`."""

    start_s: float
    accel: Array  # three axes with gravity, up to 10 Hz
    smooth: Array  # the same up to 4 Hz, where strides are alike even when impacts are not
    norm: Array  # the paper's signal: the band-passed norm
    turned: Array  # the gyro's integral about each axis, in rad; zero without a gyro

    def __len__(self) -> int:
        return len(self.norm)

    def part(self, first: int, stop: int) -> "Motion":
        columns = (self.accel, self.smooth, self.norm, self.turned)
        return Motion(self.start_s + first / RATE_HZ, *(values[first:stop] for values in columns))


def prepare(series: ImuSeries) -> list[Motion]:
    """Drop unusable samples, cut at gaps and filter. Raises InputError for what cannot be an accelerometer."""
    usable = np.isfinite(series.time_s) & (np.abs(series.accel) < _MAX_ACCEL_MPS2).all(axis=1)
    time_s, first_rows = np.unique(series.time_s[usable], return_index=True)
    gyro = np.where(np.abs(series.gyro) < _MAX_GYRO_RAD_PER_S, series.gyro, 0.0)
    readings = np.hstack([series.accel, gyro])[usable][first_rows]
    if len(time_s) < 2:
        raise InputError("has no accelerometer readings")
    steps_s = np.diff(time_s)
    # The mean, since phones and radios deliver in bursts.
    unbroken_s = steps_s[steps_s <= max(MAX_GAP_S, float(np.median(steps_s)))]
    rate_hz = float(1 / unbroken_s.mean())
    if not 0.99 * MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        raise InputError(f"is sampled at {rate_hz:.3g} Hz; a signature needs {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz")
    cuts = np.flatnonzero(steps_s > MAX_GAP_S) + 1
    motions = [
        _filter(float(times[0]), _resample(times - times[0], values, rate_hz))
        for times, values in zip(np.split(time_s, cuts), np.split(readings, cuts), strict=True)
        if times[-1] - times[0] >= MIN_LENGTH_S
    ]
    if motions:
        _require_gravity(max(motions, key=len))
    return motions


def _resample(time_s: Array, readings: Array, rate_hz: float) -> Array:
    factor = math.ceil(rate_hz / RATE_HZ - 0.05)
    even_s = np.linspace(0.0, time_s[-1], len(time_s))
    grid_s = np.arange(int(time_s[-1] * RATE_HZ * factor + 1e-6) + 1) / (RATE_HZ * factor)
    if np.diff(time_s).min() < 0.3 / rate_hz:
        # A spline would ring between samples that nearly share a stamp.
        readings, time_s = np.column_stack([np.interp(even_s, time_s, axis) for axis in readings.T]), even_s
    fine = np.empty((len(grid_s), readings.shape[1]))
    for at in range(0, len(grid_s), _SPLINE_BLOCK):
        block_s = grid_s[at : at + _SPLINE_BLOCK]
        first, stop = np.searchsorted(time_s, block_s[[0, -1]])
        rows = slice(max(0, first - _SPLINE_MARGIN), stop + _SPLINE_MARGIN)
        # Straight lines would damp a slow sensor's upper harmonics, and the features would tell its rate.
        fine[at : at + _SPLINE_BLOCK] = interpolate.CubicSpline(time_s[rows], readings[rows], bc_type="natural")(
            block_s
        )
    return fine if factor == 1 else signal.resample_poly(fine, 1, factor, axis=0, padtype="edge")


@cache
def _butterworth(order: int, cutoff_hz: float, kind: str) -> Array:
    return signal.butter(order, cutoff_hz, kind, fs=RATE_HZ, output="sos")


def _filter(start_s: float, readings: Array) -> Motion:
    accel, gyro = np.hsplit(readings, 2)
    low_pass = _butterworth(4, _PASS_BAND_HZ[1], "lowpass")
    norm = signal.sosfiltfilt(low_pass, np.linalg.norm(accel, axis=1))
    # Mirrored ends keep the 0.1 Hz edge from ringing through a short walk.
    pad = int(2 * RATE_HZ / _PASS_BAND_HZ[0])
    mirrored = np.pad(norm - norm.mean(), pad, mode="reflect")
    norm = signal.sosfiltfilt(_butterworth(4, _PASS_BAND_HZ[0], "highpass"), mirrored)[pad:-pad]
    smooth = signal.sosfiltfilt(_butterworth(2, _SMOOTH_HZ, "lowpass"), accel, axis=0)
    turned = integrate.cumulative_trapezoid(gyro, dx=1 / RATE_HZ, axis=0, initial=0)
    return Motion(start_s, signal.sosfiltfilt(low_pass, accel, axis=0), smooth, norm, turned)


def _require_gravity(motion: Motion) -> None:
    block = int(2 * RATE_HZ)
    means = motion.accel[: len(motion) // block * block].reshape(-1, block, 3).mean(axis=1)
    gravity_mps2 = float(np.median(np.linalg.norm(means, axis=1)))
    if not _PLAUSIBLE_GRAVITY_MPS2[0] <= gravity_mps2 <= _PLAUSIBLE_GRAVITY_MPS2[1]:
        raise InputError(f"reads {gravity_mps2:.3g} for gravity; a signature needs m/s² with gravity left in")


def cut_cycles(values: Array, starts: Array, ends: Array, points: int) -> Array:
    """Equation 3: `values` on an even grid of `points` from each start to its end, both in fractional samples."""
    positions = starts[..., None] + (ends - starts)[..., None] * (np.arange(points) / points)
    below = np.clip(positions.astype(np.intp), 0, len(values) - 2)
    weights = (positions - below).reshape(below.shape + (1,) * (values.ndim - 1))
    lower = values[below]
    return lower + weights * (values[below + 1] - lower)

"""What a sensor adds to a foot's motion when it sits on soft laces or near the toe, laid over a recorded walk."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d

from gait_phase_common.samples import Array
from gait_phase_tools.offline.labeller import Step
from gait_phase_tools.training.thigh_habits import flex
from gait_phase_tools.training.tracks import TRACK_RATE_HZ

_LARGEST_REBOUND_RAD = 0.06


def add_mount(signals: Array, gravity: Array, steps: Sequence[Step], rng: np.random.Generator) -> None:
    """In place. `signals` are gyro, then accel without gravity, on a track's grid. The events stay."""
    time_s = np.arange(len(signals)) / TRACK_RATE_HZ
    walked = [step for step in steps if np.isfinite(step[:3]).all() and not step.running]
    if rng.random() < 0.12:
        flex(signals, gravity, _toe_bend_rad(time_s, signals[:, 1], walked, rng), 0.0)
    elif rng.random() < 0.17:
        flex(signals, gravity, _creep_rad(time_s, walked, rng), 0.0)
    if rng.random() < 0.35:
        rebound_rad = _rebound_rad(time_s, steps, rng)
        signals[:, [0, 2]] += np.outer(np.gradient(rebound_rad) * TRACK_RATE_HZ, rng.normal(0, (0.5, 0.2)))
        signals[:, 5] += rng.normal(0, 0.02) * np.gradient(np.gradient(rebound_rad)) * TRACK_RATE_HZ**2
        flex(signals, gravity, rebound_rad, rng.normal(0, 0.015))


def _rebound_rad(time_s: Array, steps: Sequence[Step], rng: np.random.Generator) -> Array:
    """The sensor rings as the forefoot lands."""
    delay_s, decay_s, rad_per_s = rng.uniform(0.03, 0.13), rng.uniform(0.015, 0.06), 2 * np.pi * rng.uniform(8, 30)
    size_rad = min(rng.uniform(1, 9) / rad_per_s, _LARGEST_REBOUND_RAD) * rng.choice([1, 1, -1])
    angle_rad = np.zeros(len(time_s))
    for step in steps:
        since_s = np.fmax(time_s - step.heel_strike_s - delay_s * rng.uniform(0.85, 1.15), 0)
        angle_rad += size_rad * rng.uniform(0.5, 1.3) * np.exp(-since_s / decay_s) * np.sin(rad_per_s * since_s)
    return angle_rad


def _toe_bend_rad(time_s: Array, pitch_rate: Array, steps: Sequence[Step], rng: np.random.Generator) -> Array:
    """The toe cap stays down while the heel rises, and snaps after it as the foot leaves the ground."""
    share, snap_s, lead_s = rng.uniform(0.4, 0.95), rng.uniform(0.06, 0.12), rng.uniform(0.04, 0.09)
    pitch_rad, angle_rad = np.cumsum(pitch_rate) / TRACK_RATE_HZ, np.zeros(len(time_s))
    for step in steps:
        risen_rad = np.maximum(pitch_rad - np.interp(step.heel_off_s, time_s, pitch_rad), 0) * (
            time_s > step.heel_off_s
        )
        angle_rad += share * risen_rad * np.clip(1 - (time_s - step.toe_off_s + lead_s) / snap_s, 0, 1)
    return gaussian_filter1d(angle_rad, 0.01 * TRACK_RATE_HZ)


def _creep_rad(time_s: Array, steps: Sequence[Step], rng: np.random.Generator) -> Array:
    """The instep tips forward under the load, well before the heel leaves the ground."""
    rad_per_s, angle_rad = rng.uniform(0.15, 0.6), np.zeros(len(time_s))
    for last, step in pairwise(steps):
        if 0.1 < (flat_s := step.heel_off_s - last.heel_strike_s) < 0.7:
            times_s = last.heel_strike_s, step.heel_off_s, step.toe_off_s, step.heel_strike_s
            angle_rad -= np.interp(time_s, times_s, np.array([0, 1, 1, 0]) * rad_per_s * flat_s)
    return gaussian_filter1d(angle_rad, 0.02 * TRACK_RATE_HZ)

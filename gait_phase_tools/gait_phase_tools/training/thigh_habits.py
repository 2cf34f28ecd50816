"""Other ways of moving a thigh, laid over a recorded walk. The few training people show few of them."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from gait_phase_common.samples import Array
from gait_phase_tools.training.tracks import TRACK_RATE_HZ, pitch_further

_HIP_TO_SENSOR_M = (0.12, 0.3)
_STRIDE_TO_STRIDE_SPREAD = 0.2
_LONGEST_SCALED_STRIDE_S = 1.6


def add_habit(signals: Array, gravity: Array, heel_strikes_s: Sequence[float], rng: np.random.Generator) -> None:
    """In place. `signals` are gyro, then accel without gravity, on a track's grid. The heel strikes stay."""
    strikes_s = np.array([strike_s for strike_s in heel_strikes_s if np.isfinite(strike_s)])
    if len(strikes_s) < 2:
        return
    time_s = np.arange(len(signals)) / TRACK_RATE_HZ
    stride_s = min(float(np.median(np.diff(strikes_s))), _LONGEST_SCALED_STRIDE_S)

    def bumps(end_share: float, width_share: float, size_rad_per_s: float) -> Array:
        """One a stride. Its end after heel strike, its width and its height all grow with the stride's time."""
        heights_rad = size_rad_per_s * stride_s * rng.normal(1, _STRIDE_TO_STRIDE_SPREAD, len(strikes_s))
        progress = np.clip(((strikes_s[:, None] - time_s) / stride_s + end_share) / width_share, 0, 1)
        return heights_rad @ np.sin(np.pi * progress) ** 3

    flexion_rad = sum(bumps(rng.random(), rng.uniform(0.3, 0.6), rng.normal(0, 0.05)) for _ in range(2))
    if rng.random() < 0.6:  # an overshoot, pulled back before the landing, as to fling a weak knee straight
        flexion_rad += bumps(rng.uniform(0.02, 0.18), rng.uniform(0.4, 0.6), rng.uniform(0, 0.2))
    if rng.random() < 0.5:  # a stiff leg, which swings like a pendulum and lands softly
        angle_rad = -np.cumsum(signals[:, 1]) / TRACK_RATE_HZ
        rounded_rad = gaussian_filter1d(angle_rad, rng.uniform(0.08, 0.18) * TRACK_RATE_HZ, mode="nearest")
        flexion_rad = flexion_rad / 2 + rng.uniform(0.5, 1) * (rounded_rad - angle_rad)
        signals[:, 3:] = gaussian_filter1d(signals[:, 3:], rng.uniform(0.005, 0.035) * TRACK_RATE_HZ, axis=0)
    flex(signals, gravity, np.asarray(flexion_rad), rng.uniform(*_HIP_TO_SENSOR_M))


def flex(signals: Array, gravity: Array, flexion_rad: Array, hip_to_sensor_m: float) -> None:
    """Turn the thigh so much further about the hip, in place."""
    pitch_further(flexion_rad, gravity, signals[:, :3], signals[:, 3:])
    extra_rad_per_s = np.gradient(flexion_rad) * TRACK_RATE_HZ
    signals[:, 3] += hip_to_sensor_m * np.gradient(extra_rad_per_s) * TRACK_RATE_HZ
    signals[:, 5] += hip_to_sensor_m * extra_rad_per_s * (extra_rad_per_s - 2 * signals[:, 1])
    signals[:, 1] -= extra_rad_per_s

"""Windows for IMU-Net, each column with its chance of being swing."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import Activity, Phase
from gait_phase_estimator.shoe.imu_net.windows import SHORTEST_HISTORY_S, WINDOW_S, Grid, cut_windows
from gait_phase_tools.offline.truth import MID_STANCE
from gait_phase_tools.training.augmentation import Clip, draw_clip, drawing_weights
from gait_phase_tools.training.simulated import gait_tracks
from gait_phase_tools.training.tracks import Track

WINDOWS_A_CLIP = 12
_CLIP_S = 6.0
_RUNNING_EMPHASIS = 1.6
_SIMULATED_SHARE = 0.08
_YOUNG_STREAM_SHARE = 0.08
_LOSSY_SHARE = 0.15


def swing_targets(clip: Clip, time_s: Array, softness_s: float) -> Array:
    """NaN where unlabelled. The log-odds pass through an event in a straight line, which places it between columns."""
    truth = clip.truth(time_s)
    labelled = (truth.phase != Phase.UNKNOWN) | (truth.activity == Activity.STILL) | (truth.cycle <= MID_STANCE)
    events_s = np.array([np.inf, *(t for step in clip.steps for t in (step.toe_off_s, step.heel_strike_s))])
    distance_s = np.nanmin(np.abs(time_s[:, None] - events_s), axis=1)
    chance = expit(np.where(truth.phase == Phase.SWING, distance_s, -distance_s) / softness_s)
    return np.where(labelled, chance, np.nan)


class Examples:
    """Every clip is sampled anew at one of `rates_hz` from a random moment: the paper's random downsampling."""

    def __init__(
        self,
        tracks: Sequence[Track],
        simulated: int,
        grid: Grid,
        rates_hz: Sequence[float],
        softness_s: float,
        rng: np.random.Generator,
    ) -> None:
        self._grid, self._rates_hz, self._softness_s, self._rng = grid, rates_hz, softness_s, rng
        self._tracks = [*tracks, *gait_tracks("shoe", simulated, rng)]
        runs = np.array([any(step.running for step in track.steps) for track in tracks])
        weights = drawing_weights(tracks) * np.where(runs, _RUNNING_EMPHASIS, 1)
        self._weights = np.append(
            (1 - _SIMULATED_SHARE) * weights / weights.sum(), np.full(simulated, _SIMULATED_SHARE / simulated)
        )

    def draw(self) -> np.ndarray:
        """The windows of one clip, with the targets as a seventh row."""
        rng, grid = self._rng, self._grid
        track = self._tracks[rng.choice(len(self._tracks), p=self._weights)]
        strength = rng.choice([0.2, 0.5, 0.8, 1.0])
        clip = draw_clip(track, rng, _CLIP_S, rng.choice(self._rates_hz), strength, halts=rng.random() < 0.12)
        series = clip.series
        arrived = rng.random(len(series.time_s)) >= (rng.uniform(0, 0.2) if rng.random() < _LOSSY_SHARE else 0)
        time_s, signals = series.time_s[arrived], np.column_stack([series.gyro, series.accel])[arrived]
        first = min(np.searchsorted(time_s, WINDOW_S), len(time_s) - 1)
        ends_s = rng.choice(time_s[first:], WINDOWS_A_CLIP)
        windows = cut_windows(grid, time_s, signals, ends_s)
        offsets_s = grid.offsets_s
        at_s, places = np.unique(ends_s[:, None] + offsets_s, return_inverse=True)
        targets = swing_targets(clip, at_s, self._softness_s)[places].reshape(WINDOWS_A_CLIP, 1, -1)
        young = rng.random(WINDOWS_A_CLIP) < _YOUNG_STREAM_SHARE
        history_s = np.where(young, rng.uniform(SHORTEST_HISTORY_S, WINDOW_S, WINDOWS_A_CLIP), np.inf)
        heard = offsets_s >= -history_s[:, None, None]
        return np.concatenate([windows * heard, np.where(heard, targets, np.nan)], axis=1, dtype=np.float32)

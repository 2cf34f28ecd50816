"""Training the classifier that tells which segment a sensor is on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import Activity
from gait_phase_estimator.segments import DESCRIPTIONS
from gait_phase_estimator.sensor.kinematics import Kinematics
from gait_phase_estimator.sensor.pipeline import WINDOW_TICKS
from gait_phase_estimator.sensor.placement import FEWEST_TICKS, MOMENT_TICKS, features
from gait_phase_estimator.sensor.ticks import ticks_of
from gait_phase_tools.training.augmentation import draw_clip, drawing_weights
from gait_phase_tools.training.cycle_examples import RATES_HZ
from gait_phase_tools.training.perceptron import fit_perceptron
from gait_phase_tools.training.recipes import recipe_for
from gait_phase_tools.training.simulated import fidget_tracks, gait_tracks
from gait_phase_tools.training.tracks import Track

_CLIP_S = 5.0
_MOMENTS_A_CLIP = 16
_CLIPS_A_SIMULATED_TRACK = 80
_GAITS = ("walk", "run", "treadmill", "stairs")


class Moments(NamedTuple):
    """Rows of features from one clip. A label is the number of a segment, or one more for what is no gait."""

    subject: str
    rows: np.ndarray
    labels: np.ndarray


def draw_moments(
    tracks: Mapping[str, Sequence[Track]], clips: int, seed: int, progress: Callable[[range], Iterable[int]] = iter
) -> list[Moments]:
    """From so many clips of each segment's tracks."""
    rng, found = np.random.default_rng(seed), []
    for label, (segment, recorded) in enumerate(tracks.items()):
        recipe, simulated = recipe_for(segment), 1 + clips // _CLIPS_A_SIMULATED_TRACK
        kinds = (recorded, gait_tracks(segment, simulated, rng), fidget_tracks(segment, simulated, rng))
        weights = (drawing_weights(recorded, recipe), None, None)
        for _ in progress(range(clips)):
            kind = rng.choice(len(kinds), p=recipe.shares)
            track = kinds[kind][rng.choice(len(kinds[kind]), p=weights[kind])]
            found += _moments(track, segment, (label, len(tracks)), rng)
    return found


def _moments(track: Track, segment: str, labels: tuple[int, int], rng: np.random.Generator) -> list[Moments]:
    """`labels` are those of gait and of anything else."""
    recipe = recipe_for(segment)
    habit = recipe.hip_habits and rng.random() < 0.4
    clip = draw_clip(
        track, rng, _CLIP_S, rng.choice(RATES_HZ), rng.choice([0.3, 0.7, 1]), rng.random() < 0.2, habit, recipe
    )
    time_s, ticks = ticks_of(clip.series)
    if len(ticks) <= FEWEST_TICKS:
        return []
    end = min(int(rng.integers(FEWEST_TICKS, 2 * len(ticks))), len(ticks))
    # A misplaced sensor has the kinematics of whichever segment it was given as.
    kinematics = Kinematics(list(DESCRIPTIONS.values())[rng.integers(len(DESCRIPTIONS))])
    window = np.array([kinematics.update(tick) for tick in ticks[:end].tolist()])[-WINDOW_TICKS:]
    rows = features(window, 3 * _MOMENTS_A_CLIP, mirrored=rng.random() < 0.5)
    activity = clip.truth(time_s).activity[end - 1 :: -MOMENT_TICKS][: len(rows)][::-1]
    if track.steps:
        gait = np.isin(activity, (Activity.WALKING, Activity.RUNNING))
        known = gait | (activity == Activity.STILL)
    else:
        gait = (activity != Activity.STILL) & track.source.activity.startswith(_GAITS)
        known = np.ones_like(gait)
    chosen = rng.permutation(np.flatnonzero(known))[:_MOMENTS_A_CLIP]
    return [Moments(track.source.subject, rows[chosen].astype(np.float32), np.where(gait[chosen], *labels))]


def fit_placement(moments: Sequence[Moments], seed: int) -> dict[str, Array]:
    rows, labels = np.vstack([each.rows for each in moments]), np.concatenate([each.labels for each in moments])
    return fit_perceptron(rows, labels, seed)

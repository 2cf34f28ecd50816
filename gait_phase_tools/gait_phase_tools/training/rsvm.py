"""Training `rsvm`: k-means centres as the only kernel centres, and a linear SVM on their RBF values."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
from sklearn.cluster import KMeans
from sklearn.svm import LinearSVC

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import Activity, Phase
from gait_phase_estimator.shoe.rsvm import PitchFeatures, RsvmModel
from gait_phase_tools.training.augmentation import draw_clip, drawing_weights
from gait_phase_tools.training.recipes import recipe_for
from gait_phase_tools.training.tracks import Track

_CLIPS = 2500
_CLIP_S = 7.0
_WARM_UP_S = 1.0
_SAMPLES_A_SECOND = 10
_RATES_HZ = (50, 100, 100, 200)
_CENTRES_A_PHASE = 28
_GAMMA, _C = 0.6, 0.05
_NEAR_BOUNDARY_MARGIN = 1.5


def rsvm_features(series: ImuSeries) -> Array:
    features = PitchFeatures()
    steps_s = np.diff(series.time_s, prepend=series.time_s[0])
    return np.array([features.update(*pair) for pair in zip(steps_s.tolist(), series.gyro[:, 1].tolist(), strict=True)])


def fit_rsvm(tracks: Sequence[Track], seed: int, progress: Callable[[range], Iterable[int]] = iter) -> RsvmModel:
    features, phases = _examples(tracks, np.random.default_rng(seed), progress)
    mean, scale = features.mean(axis=0), features.std(axis=0)
    points = (features - mean) / scale
    # The second pass draws the centres toward the samples that the first found hard.
    importance = np.ones(len(points))
    for _ in range(2):
        k_means = KMeans(_CENTRES_A_PHASE, n_init=2, random_state=seed)
        centres = [
            k_means.fit(points[phases == p], sample_weight=importance[phases == p]).cluster_centers_ for p in (1, 2, 3)
        ]
        model = RsvmModel(mean, scale, _GAMMA, np.vstack(centres), np.empty(0), np.empty(0))
        kernel = model.kernel(features)
        # Neighbouring centres give nearly the same value; decorrelated, the solver is a hundred times faster.
        variances, axes = np.linalg.eigh(np.cov(kernel.T))
        whitening, middle = axes / np.sqrt(variances + 1e-5), kernel.mean(axis=0)
        svm = LinearSVC(C=_C, dual=False, tol=1e-3).fit((kernel - middle) @ whitening, phases)
        weights = whitening @ svm.coef_.T
        model = replace(model, weights=weights, bias=svm.intercept_ - middle @ weights)
        ranked = np.sort(kernel @ weights + model.bias, axis=1)
        importance = 0.1 + (ranked[:, 2] - ranked[:, 1] < _NEAR_BOUNDARY_MARGIN)
    return model


def _examples(
    tracks: Sequence[Track], rng: np.random.Generator, progress: Callable[[range], Iterable[int]]
) -> tuple[Array, np.ndarray]:
    features, phases = [], []
    recipe = recipe_for("shoe")
    weights = drawing_weights(tracks, recipe)
    for _ in progress(range(min(_CLIPS, 200 + round(sum(track.duration_s for track in tracks))))):
        track, rate_hz = tracks[rng.choice(len(tracks), p=weights)], rng.choice(_RATES_HZ)
        clip = draw_clip(track, rng, _CLIP_S, rate_hz, rng.choice([0.3, 0.8]), halts=rng.random() < 0.15, recipe=recipe)
        truth = clip.truth(clip.series.time_s)
        phase = np.where(truth.activity == Activity.STILL, Phase.INITIAL_STANCE, truth.phase)
        usable = (phase != Phase.UNKNOWN) & (phase != Phase.STANCE) & (clip.series.time_s > _WARM_UP_S)
        usable &= rng.random(len(phase)) < _SAMPLES_A_SECOND / clip.series.rate_hz
        features.append(rsvm_features(clip.series)[usable])
        phases.append(phase[usable])
    return np.concatenate(features), np.concatenate(phases)

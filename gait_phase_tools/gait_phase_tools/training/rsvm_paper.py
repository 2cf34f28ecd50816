"""Training `rsvm-paper`: a full SVM, made smaller by cascaded k-means (the paper's Algorithm 1)."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from sklearn.cluster import KMeans
from sklearn.svm import SVC

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import Phase
from gait_phase_estimator.shoe.paper import PaperModel, paper_features
from gait_phase_tools.offline.signals import LOWEST_FULL_RATE_HZ
from gait_phase_tools.offline.truth import sample_truth
from gait_phase_tools.training.augmentation import drawing_weights
from gait_phase_tools.training.tracks import TRACK_RATE_HZ, Track

SAMPLES = 40_000
MOST_VECTORS = 3800
_PAPER_RATE_HZ = 100
_CLUSTERS_A_SAMPLE = 0.004
_SMALL_RADIUS = 1.0
# The text removes the larger share from large clusters, Algorithm 1 from small ones. This follows the text's reasoning.
_REMOVED_SHARES = {"small": 0.7, "large": 0.8}
# This value is ours, and so are the SVM's settings.
_SHARE_DECAY = 0.1
_C, _GAMMA = 10.0, 1.0


def full_rate_tracks(tracks: Sequence[Track]) -> Sequence[Track]:
    """A derivative of an aliased signal is noise, so slow streams are used only when there is nothing else."""
    return [track for track in tracks if track.source_rate_hz >= LOWEST_FULL_RATE_HZ] or tracks


def labelled_samples(
    tracks: Sequence[Track], features: Callable[[ImuSeries, str], Array], count: int, rng: np.random.Generator
) -> tuple[Array, np.ndarray]:
    """Features and phases of recorded samples at the paper's 100 Hz, with nothing added."""
    points, phases, weights = [], [], []
    for track, weight in zip(tracks, drawing_weights(tracks), strict=True):
        rows = np.arange(0, len(track.signals), round(TRACK_RATE_HZ / _PAPER_RATE_HZ))
        series = ImuSeries(rows / TRACK_RATE_HZ, track.signals[rows, :3], track.signals[rows, 3:] + track.gravity[rows])
        phase = sample_truth(series.time_s, track.steps).phase
        labelled = (phase != Phase.UNKNOWN) & (phase != Phase.STANCE)
        points.append(features(series, track.side)[labelled])
        phases.append(phase[labelled])
        weights.append(np.full(labelled.sum(), weight / len(rows)))
    chances = np.concatenate(weights)
    chosen = rng.choice(len(chances), min(count, len(chances)), replace=False, p=chances / chances.sum())
    return np.concatenate(points)[chosen], np.concatenate(phases)[chosen]


def full_svm(points: Array, phases: np.ndarray) -> Any:
    return SVC(C=_C, gamma=_GAMMA, cache_size=500).fit(points, phases)


def peel(points: Array, phases: np.ndarray, iteration: int, seed: int) -> np.ndarray:
    """One pass of Algorithm 1: which samples lie in the outer shell of their cluster."""
    kept = np.zeros(len(points), bool)
    for phase in np.unique(phases):
        rows = np.flatnonzero(phases == phase)
        clusters = KMeans(max(int(_CLUSTERS_A_SAMPLE * len(rows)), 1), n_init=1, random_state=seed).fit(points[rows])
        distances = np.linalg.norm(points[rows] - clusters.cluster_centers_[clusters.labels_], axis=1)
        for cluster in np.unique(clusters.labels_):
            own = distances[clusters.labels_ == cluster]
            removed = (
                _REMOVED_SHARES["large" if own.max() > _SMALL_RADIUS else "small"] * (1 - _SHARE_DECAY) ** iteration
            )
            kept[rows[clusters.labels_ == cluster]] = own >= np.quantile(own, removed)
    return kept


def fit_paper_model(tracks: Sequence[Track], seed: int, most_vectors: int = MOST_VECTORS) -> PaperModel:
    features, phases = labelled_samples(tracks, paper_features, SAMPLES, np.random.default_rng(seed))
    mean, scale = features.mean(axis=0), np.maximum(features.std(axis=0), 1e-6)
    points = (features - mean) / scale
    svm = full_svm(points, phases)
    iteration = 0
    while len(svm.support_) > most_vectors:
        kept = peel(points, phases, iteration, seed)
        points, phases, iteration = points[kept], phases[kept], iteration + 1
        svm = full_svm(points, phases)
    return as_paper_model(svm, mean, scale)


def as_paper_model(svm: Any, mean: Array, scale: Array) -> PaperModel:
    """Unpack libsvm's layout, in which a vector has a coefficient for each class but its own."""
    owner = np.repeat(np.arange(3), svm.n_support_)
    weights = np.zeros((len(owner), 3))
    for vote, (first, second) in enumerate([(0, 1), (0, 2), (1, 2)]):
        weights[owner == first, vote] = svm.dual_coef_[second - 1, owner == first]
        weights[owner == second, vote] = svm.dual_coef_[first, owner == second]
    return PaperModel(mean, scale, svm.gamma, svm.support_vectors_, weights, svm.intercept_)

"""Fitting the signature's classifier with scikit-learn."""

import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression

from gait_phase_common.errors import InputError
from gait_phase_common.files import refuse_to_overwrite
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_estimator.signature.bouts import SteadyBout, find_bouts
from gait_phase_estimator.signature.classifier import MAX_TREE_DEPTH, STAIRS, Classifier, ModeModel
from gait_phase_estimator.signature.features import PACE_AND_VIGOUR_COUNT, features
from gait_phase_estimator.signature.motion import RATE_HZ, Motion, prepare
from gait_phase_estimator.signature.parameters import SignatureParameters
from gait_phase_tools.training.sources import Source, gather_sources, open_source

GAIT_MODES = {"walk": "walk", "run": "run", "stairs_up": STAIRS, "stairs_down": STAIRS}
_BOTH_GAITS = "walk_run"  # its bouts are labelled by their stride time
_LONGEST_RUNNING_STRIDE_S = 0.96
_WORN_POSITIONS = {"shoe": "shoe", "shank": "leg", "thigh": "leg"}
_MAX_FILES_A_KIND = 8  # of one person, activity and position
_COPIES = 6
_PLENTIFUL_COPIES = 1  # of walks with sensors on shoe or thigh
_COPY_RATES_HZ = (20.0, 25.0, 50.0, 100.0)
_LOG_SIZE_RANGE = 0.25
_LOG_PACE_RANGE = 0.1
_TREES = 80
_NOVELTY_MARGIN = 1.25


@dataclass(frozen=True)
class Example:
    """The features of one bout of a recording, or of an altered copy of it."""

    source: Source
    gait_mode: str
    device_mode: str
    rows: Array
    is_copy: bool


def train(
    paths: Sequence[Path],
    out: Path,
    *,
    seed: int = 0,
    progress: Callable[[Sequence[Source]], Iterable[Source]] = iter,
) -> Classifier:
    """Fit on the recordings that the indexes `paths` list outside the test split, and write the model to `out`.

    An index gives each file's `activity`, and the `position` of its `body` sensor. `progress` may wrap the list of
    recordings in a progress bar.
    """
    sources = labelled_sources(gather_sources(paths))
    if not sources:
        raise InputError(f"{paths[0]}: needs to be an index.csv whose column 'activity' says {', '.join(GAIT_MODES)}")
    inputs = (*paths, *(source.path for source in sources))
    refuse_to_overwrite(out, inputs)
    examples = gather_examples(progress(sources), seed)
    if all(example.gait_mode == STAIRS for example in examples):
        raise InputError(f"{paths[0]}: none of its recordings holds steady walking or running")
    sets = sorted({example.source.data_set for example in examples})
    about = {
        "command": shlex.join(["gait-phase", "train", "signature", *(path.name for path in paths), f"--seed={seed}"]),
        "seed": seed,
        "sources": {name: sorted({e.source.subject for e in examples if e.source.data_set == name}) for name in sets},
    }
    classifier = fit_classifier(examples, seed, about)
    classifier.save(out, inputs)
    return classifier


def labelled_sources(sources: Sequence[Source]) -> list[Source]:
    """Those of a known activity; an even choice of them where one person has many alike."""
    kinds: dict[tuple[str, ...], list[Source]] = {}
    for source in sources:
        if _word(source.activity) in (*GAIT_MODES, _BOTH_GAITS):
            kinds.setdefault((source.data_set, source.subject, source.activity, source.position), []).append(source)
    return [source for alike in kinds.values() for source in alike[:: -(-len(alike) // _MAX_FILES_A_KIND)]]


def device_mode_of(sensor: str, position: str) -> str:
    """The label of a sensor, given what an index says of its recording."""
    return _WORN_POSITIONS.get(sensor.rpartition("_")[2], _word(position))


def _word(text: str) -> str:
    return "_".join(text.lower().split())


def gather_examples(sources: Iterable[Source], seed: int) -> list[Example]:
    rng = np.random.default_rng(seed)
    examples = []
    for source in sources:
        for sensor, series in open_source(source.path).load().items():
            activity, device_mode = _word(source.activity), device_mode_of(sensor, source.position)
            copies = _COPIES if sensor == "body" or activity == "run" else _PLENTIFUL_COPIES
            if not device_mode:
                raise InputError(f"{source.path}: the index gives no 'position' for its sensor {sensor}")
            try:
                versions = list(_versions(series, copies, rng))
            except InputError as error:
                raise InputError(f"{source.path}: {sensor} {error}") from error
            for number, version in enumerate(versions):
                examples += [
                    Example(source, _gait_mode_of(bout, activity), device_mode, features(bout), is_copy=number > 0)
                    for bout in find_bouts(version, SignatureParameters())
                ]
    return examples


def _gait_mode_of(bout: SteadyBout, activity: str) -> str:
    if activity == _BOTH_GAITS:
        return "run" if np.median(np.diff(bout.tuned)) / RATE_HZ < _LONGEST_RUNNING_STRIDE_S else "walk"
    return GAIT_MODES[activity]


def _versions(series: ImuSeries, copies: int, rng: np.random.Generator) -> Iterator[ImuSeries]:
    """The readings, then copies at another rate, pace and vigour, which hide what tells the data sets apart."""
    yield series
    if motions := prepare(series):
        for _ in range(copies):
            yield _altered(max(motions, key=len), rng)


def _altered(motion: Motion, rng: np.random.Generator) -> ImuSeries:
    time_s = np.arange(0, (len(motion) - 1) / RATE_HZ, 1 / rng.choice(_COPY_RATES_HZ))
    accel = CubicSpline(np.arange(len(motion)) / RATE_HZ, motion.accel)(time_s)
    size, slowness = np.exp(rng.uniform(-1, 1, 2) * (_LOG_SIZE_RANGE, _LOG_PACE_RANGE))
    gravity = accel.mean(axis=0)
    return ImuSeries(time_s * slowness, np.full_like(accel, np.nan), gravity + size * (accel - gravity))


def fit_classifier(examples: Sequence[Example], seed: int, about: Mapping[str, Any]) -> Classifier:
    level = [replace(e, rows=e.rows[:, :PACE_AND_VIGOUR_COUNT]) for e in examples if e.gait_mode != STAIRS]
    return Classifier(
        gait=fit_mode_model(level, [example.gait_mode for example in level], seed, balance=0.3),
        activity=fit_mode_model(examples, [example.gait_mode for example in examples], seed, balance=0.3),
        device=fit_mode_model(examples, [example.device_mode for example in examples], seed, balance=0.5),
        about=about,
    )


def fit_mode_model(examples: Sequence[Example], labels: Sequence[str], seed: int, balance: float) -> ModeModel:
    """`balance` runs from 0, where a class weighs as much as its data, to 1, where all classes weigh the same."""
    counts = [len(example.rows) for example in examples]
    rows = np.vstack([example.rows for example in examples])
    classes, targets = np.unique(np.repeat(labels, counts), return_inverse=True)
    # A person's share grows only with the root of their strides.
    groups = list(zip(np.repeat([example.source.subject for example in examples], counts), targets, strict=True))
    sizes = Counter(groups)
    weights = np.array([sizes[group] ** -0.5 for group in groups])
    weights /= np.bincount(targets, weights)[targets] ** balance
    weights /= weights.mean()

    mean, scale = rows.mean(axis=0), np.maximum(rows.std(axis=0), 0.01)
    scores = (rows - mean) / scale
    coefficients, offsets = np.zeros((len(classes), rows.shape[1])), np.zeros(len(classes))
    if len(classes) > 1:
        linear = LogisticRegression(C=0.05, max_iter=1000).fit(scores, targets, sample_weight=weights)
        # Of two classes, scikit-learn scores only the second.
        coefficients[-len(linear.coef_) :], offsets[-len(linear.coef_) :] = linear.coef_, linear.intercept_
    forest = ExtraTreesClassifier(
        _TREES, max_depth=MAX_TREE_DEPTH, min_samples_leaf=4, max_features=0.25, random_state=seed
    ).fit(scores, targets, sample_weight=weights)
    novelty_limit = np.array(_NOVELTY_MARGIN * np.percentile((scores**2).mean(axis=1), 99.9))
    return ModeModel(classes, mean, scale, novelty_limit, coefficients, offsets, *flatten_forest(forest))


def flatten_forest(forest: ExtraTreesClassifier) -> tuple[np.ndarray, ...]:
    """The roots, split features, split values, children and votes of a `ModeModel`."""
    trees = [estimator.tree_ for estimator in forest.estimators_]
    roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])
    children = np.vstack([np.c_[t.children_left, t.children_right] + at for t, at in zip(trees, roots, strict=True)])
    is_leaf = np.concatenate([tree.children_left < 0 for tree in trees])
    children[is_leaf] = np.flatnonzero(is_leaf)[:, None]
    shares = np.vstack([tree.value[:, 0] for tree in trees])
    return (
        roots.astype(np.int32),
        np.concatenate([tree.feature for tree in trees]).clip(0).astype(np.int16),
        np.concatenate([tree.threshold for tree in trees]).astype(np.float32),
        children.astype(np.int32),
        np.round(255 * is_leaf[:, None] * shares / shares.sum(axis=1, keepdims=True)).astype(np.uint8),
    )

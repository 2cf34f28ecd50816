"""The classifier, its file and its training."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation
from sklearn.ensemble import ExtraTreesClassifier

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSeries
from gait_phase_estimator.signature import Classifier, SignatureParameters, find_signatures
from gait_phase_estimator.signature.bouts import find_bouts
from gait_phase_estimator.signature.classifier import SHIPPED_MODEL, ModeModel
from gait_phase_estimator.signature.features import FEATURE_COUNT, features
from gait_phase_estimator.signature.result import longest
from gait_phase_recordings import write_recording
from gait_phase_tools.training.signature import flatten_forest, train
from support.shared import shared_path


def modes(series, parameters=None, classifier=None):
    main = longest(find_signatures(series, parameters, classifier))
    return main.gait_mode, main.device_mode


def rows_of(series):
    return np.vstack([features(bout) for bout in find_bouts(series, SignatureParameters())])


@pytest.mark.parametrize("mirror", [1, -1])
def test_features_do_not_depend_on_the_axes(trunk, mirror):
    series, _ = trunk((20, 1.1, 2.5))
    turned = replace(series, accel=mirror * Rotation.from_rotvec([1, -2, 0.5]).apply(series.accel))
    assert rows_of(series).shape[1] == FEATURE_COUNT
    assert rows_of(turned) == pytest.approx(rows_of(series), abs=1e-6)


@pytest.mark.parametrize("rate_hz", [25, 60, 500])
def test_features_hardly_depend_on_the_rate(real, rate_hz):
    series = real("oxford/s1_armband_1")["body"]
    time_s = np.arange(0, series.time_s[-1], 1 / rate_hz)
    accel = CubicSpline(series.time_s, series.accel)(time_s)
    change = rows_of(ImuSeries(time_s, 0 * accel, accel)).mean(axis=0) - rows_of(series).mean(axis=0)
    assert np.abs(change / Classifier.load().device.scale).mean() < 0.1


def test_people_outside_the_training_walk_and_run_with_a_phone_in_the_pocket(real):
    with shared_path("data/index.csv").open() as file:
        tested = [row for row in csv.DictReader(file) if row["split"] == "test"]
    trained = {person for people in Classifier.load().about["sources"].values() for person in people}
    assert trained and not trained & {row["subject"] for row in tested}
    rows = [row for row in tested if row["set"] == "motionsense" and row["activity"] in ("walk", "run")]
    found = [modes(real(row["file"].removesuffix(".csv.gz"))["body"]) for row in rows]
    assert found == [(row["activity"], "front_pocket") for row in rows]


def test_a_rhythm_like_no_gait_is_unknown():
    time_s = np.arange(3000) / 100
    accel = np.column_stack([3 * np.sin(2 * np.pi * time_s / 1.2), 0 * time_s, 9.81 + 0 * time_s])
    assert modes(ImuSeries(time_s, 0 * accel, accel)) == ("unknown", "unknown")


def test_too_little_confidence_gives_unknown(real):
    series = real("motionsense/s01_walk")["body"]
    assert modes(series, SignatureParameters(min_device_confidence=1.0)) == ("walk", "unknown")
    assert modes(series, SignatureParameters(min_gait_confidence=1.0)) == ("unknown", "front_pocket")


def test_the_stored_forest_votes_as_scikit_learns():
    rng = np.random.default_rng(0)
    rows, unseen = rng.normal(size=(2, 300, 5))
    forest = ExtraTreesClassifier(10, min_samples_leaf=3, random_state=0).fit(rows, rows[:, :3].argmax(axis=1))
    undecided = np.zeros((3, 5)), np.zeros(3)
    model = ModeModel(np.arange(3), np.zeros(5), np.ones(5), np.inf, *undecided, *flatten_forest(forest))
    assert 2 * model.probabilities(unseen) - 1 / 3 == pytest.approx(forest.predict_proba(unseen), abs=0.005)


@pytest.fixture
def own_index(tmp_path, trunk):
    lines = ["file,subject,activity,position,split", "absent.csv,c,walk,belt,test"]
    for person in range(2):
        for activity, gait in {"walk": (1.1, 2.5), "Run": (0.72, 7)}.items():
            write_recording(tmp_path / f"{activity}{person}.csv", {"body": trunk((16, *gait), seed=person)[0]})
            lines.append(f"{activity}{person}.csv,{person},{activity},Belt clip,train")
    (tmp_path / "index.csv").write_text("\n".join(lines))
    return tmp_path / "index.csv"


def test_training_on_ones_own_recordings_repeats_and_learns_their_words(own_index, tmp_path, trunk):
    for name in ("first.npz", "second.npz"):
        train([own_index], tmp_path / name, seed=3)
    first, second = (Classifier.load(tmp_path / name) for name in ("first.npz", "second.npz"))
    assert np.array_equal(first.gait.split_value, second.gait.split_value)
    assert first.about["seed"] == 3 and first.about["sources"] == {"own": ["0", "1"]}
    assert modes(trunk((20, 0.72, 7), seed=9)[0], classifier=first) == ("run", "belt_clip")
    assert modes(trunk((20, 1.1, 2.5), seed=9)[0], classifier=first) == ("walk", "belt_clip")


def test_training_refuses_missing_labels_and_overwriting(own_index, tmp_path):
    with pytest.raises(InputError, match="overwrite"):
        train([own_index], own_index)
    with pytest.raises(InputError, match="'activity'"):
        train([tmp_path / "walk0.csv"], tmp_path / "model.npz")
    own_index.write_text("file,activity\nwalk0.csv,walk\n")
    with pytest.raises(InputError, match=r"walk0\.csv.*'position'"):
        train([own_index], tmp_path / "model.npz")


@pytest.mark.parametrize(
    ("key", "change", "cause"),
    [
        ("about", lambda about: json.dumps({**json.loads(str(about)), "format_version": 2}), "another version"),
        ("about", lambda about: "[]", "damaged"),
        ("gait.children", lambda children: children + 1, "damaged"),
        ("device.mean", lambda mean: mean[1:], "damaged"),
        ("device.weights", lambda weights: weights * np.nan, "damaged"),
        ("gait.classes", lambda classes: classes.astype(object), "damaged"),
    ],
)
def test_a_changed_model_is_refused(tmp_path, key, change, cause):
    stored = dict(np.load(SHIPPED_MODEL))
    np.savez(tmp_path / "model.npz", **{**stored, key: change(stored[key])})
    with pytest.raises(InputError, match=rf"model\.npz.*{cause}"):
        Classifier.load(tmp_path / "model.npz")


@pytest.mark.parametrize("size", [0, 10, 100_000])
def test_a_cut_model_is_refused(tmp_path, size):
    (tmp_path / "model.npz").write_bytes(SHIPPED_MODEL.read_bytes()[:size])
    with pytest.raises(InputError, match="damaged"):
        Classifier.load(tmp_path / "model.npz")


def test_shape_has_a_say_only_where_pace_and_vigour_are_unsure(real):
    rows, classifier = rows_of(real("motionsense/s01_walk")["body"]), Classifier.load()
    by_pace = classifier.gait.decide(rows, 0)[1]
    assert classifier.gait_mode(rows, by_pace - 0.001) == ("walk", by_pace)
    run, _, walk = classifier.activity.probabilities(rows).mean(axis=0)
    assert classifier.gait_mode(rows, by_pace + 0.001)[1] == pytest.approx((by_pace + walk / (run + walk)) / 2)

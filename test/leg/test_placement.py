"""A sensor that is on another segment than it was given as."""

from itertools import permutations

import numpy as np
import pytest

from gait_phase_common.errors import InputError
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import ImuSample, LegEstimator, LegParameters, SensorParameters
from gait_phase_estimator.segments import DESCRIPTIONS
from gait_phase_estimator.sensor.mounting.stated import parse_mounting
from gait_phase_estimator.sensor.placement import PlacementModel
from gait_phase_recordings import open_recording
from support.commands import gait_phase, write_walk
from support.shared import shared_path
from support.walking import STATED, between, estimate, left, rows, scored, turned, walker


def named(result):
    return {text.split(" sensor;")[0] for text in result.problems if "moves like" in text}


def test_every_segment_has_a_description_and_is_known_to_the_check():
    assert tuple(DESCRIPTIONS) == SEGMENTS == PlacementModel.load().segments


@pytest.mark.parametrize(("worn", "given"), list(permutations(SEGMENTS, 2)))
def test_it_loses_its_confidence_and_its_true_segment_is_named(worn, given):
    series = walker().sensors[f"left_{worn}"]
    for result in (estimate({given: series}, STATED), estimate({given: turned(series, parse_mounting("z-yx"))})):
        assert named(result) == {f"{given}: it moves like a {worn}"}
        assert between(result, "confidence", 6, 16).max() <= 0.2


@pytest.mark.parametrize("given", SEGMENTS)
def test_a_real_shank_is_trusted_only_as_a_shank(given):
    shank = open_recording(shared_path("daily_life/movingreality_shank/pp01_1reg.csv.gz")).load()["right_shank"]
    result = estimate({given: rows(shank, slice(2500))})
    assert named(result) == (set() if given == "shank" else {f"{given}: it moves like a shank"})
    assert (np.median(result.column("confidence")) > 0.5) == (given == "shank")


@pytest.mark.parametrize("segment", SEGMENTS)
def test_a_well_placed_sensor_is_never_named(segment):
    bouts = "stand:1,tap:3,swing:4,walk:6@0.4,run:5,walk:4,sit:4,seated-swing:4,seated-handle:3"
    assert not named(estimate(left(walker(bouts, rate_hz=50), segment)))


@pytest.mark.parametrize(("good", "given"), [("shoe", "thigh"), ("thigh", "shoe")])
def test_a_well_placed_sensor_carries_on_without_it(good, given):
    simulation = walker()
    result = estimate(left(simulation, good) | {given: simulation.sensors["left_shank"]})
    assert named(result) == {f"{given}: it moves like a shank"}
    assert np.median(between(result, "confidence", 8, 15)) > 0.8
    assert scored(result, simulation, from_s=7).cycle.summary()["rmse_percent"] < 1
    assert np.isnan(between(result, "phase_variable", 8, 15)).all() == (given == "thigh")


def test_the_check_can_be_turned_off():
    unchecked = LegParameters(thigh=SensorParameters(check_placement=False))
    assert not named(estimate({"thigh": walker().sensors["left_shank"]}, unchecked))


def test_an_unknown_segment_is_refused_with_the_choices():
    leg = LegEstimator()
    for call in (lambda: leg.update("shin", ImuSample(0.0, (0, 0, 0), (0, 0, 9.8))), lambda: leg.sensor_report("shin")):
        with pytest.raises(InputError, match="'shin'; it must be one of shoe, shank, thigh"):
            call()


def test_the_commands_warn_of_it_and_refuse_to_calibrate_it(tmp_path):
    walk = write_walk(tmp_path / "walk.csv", ["left_shank"])
    wrong = gait_phase("estimate", walk, "--map", "left_shank=left_thigh", "--out", tmp_path / "wrong")
    assert "moves like a shank" in wrong.out + wrong.err
    refused = gait_phase("calibrate", walk, "--map", "left_shank=left_thigh", "--out", tmp_path / "saved.json")
    assert refused.status == 1 and "give it as shank" in refused.err
    assert gait_phase("calibrate", walk, "--out", tmp_path / "saved.json").status == 0
    right = gait_phase("estimate", walk, "--calibration", tmp_path / "saved.json", "--out", tmp_path / "right")
    assert "moves like" not in right.out + right.err
    assert ",shank" in (tmp_path / "right" / "walk" / "strides.csv").read_text()

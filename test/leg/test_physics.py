"""A wrong scale or left-handed axes are corrected or named, with a cure that works. Sound sensors are left alone."""

import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from gait_phase_common.samples import ImuSeries
from gait_phase_estimator import LegParameters, SensorParameters, tuning
from gait_phase_recordings import open_recording, write_recording
from gait_phase_tools.survey import check_physics
from support.commands import gait_phase
from support.shared import shared_path
from support.walking import between, estimate, left, rows, turned, walker

ASKEW = Rotation.from_euler("xyz", [0.4, -0.7, 2.0]).as_matrix()


def scaled(series, gyro=1, accel=1):
    return ImuSeries(series.time_s, series.gyro * gyro, series.accel * accel)


def verdicts(series):
    return check_physics("left_shoe", series)


def sensor(segment):
    return left(walker(), segment)[segment]


@pytest.mark.parametrize("segment", ["shoe", "thigh"])
@pytest.mark.parametrize("mirror", [[-1, 1, 1], [1, -1, 1], [-1, -1, -1]])
def test_left_handed_axes_are_named_however_the_sensor_lies(segment, mirror):
    (verdict,) = verdicts(scaled(turned(sensor(segment), ASKEW), mirror, mirror))
    assert "left-handed" in verdict and verdict.endswith("--axes left_shoe=-xyz")


@pytest.mark.parametrize(
    ("segment", "factor"),
    [*(("shoe", 2.0**power) for power in (-3, -2, -1, 1, 2)), ("shank", 4), ("thigh", 4), ("thigh", np.pi / 180)],
)
def test_a_gyro_of_the_wrong_scale_is_named_with_its_factor(segment, factor):
    (verdict,) = verdicts(scaled(turned(sensor(segment), ASKEW), gyro=factor))
    assert verdict.endswith(f"--gyro-scale left_shoe={1 / factor:.3g}")


@pytest.mark.parametrize("factor", [0.25, 0.5, 2, 4])
def test_gravity_at_rest_corrects_an_accelerometer_of_another_range(factor):
    clean, found = (estimate({"shoe": scaled(sensor("shoe"), accel=each)}) for each in (1, factor))
    assert [s.length_m for s in found.strides] == pytest.approx([s.length_m for s in clean.strides], rel=0.01)
    assert any("corrected" in text and text.endswith(f"={1 / factor:g}") for text in found.problems)


@pytest.mark.parametrize(("factor", "from_row", "cure"), [(0.5, 300, "=2"), (2, 300, "=0.5"), (1.4, 0, "=0.71")])
def test_a_scale_that_is_not_certain_is_only_named(factor, from_row, cure):
    (verdict,) = verdicts(rows(scaled(sensor("shoe"), accel=factor), slice(from_row, 1500)))
    assert "corrected" not in verdict and verdict.endswith(f"--accel-scale left_shoe{cure}")


@pytest.mark.parametrize("segment", ["shoe", "shank", "thigh"])
def test_clipping_is_not_taken_for_another_fault(segment):
    run = left(walker("stand:2,run:14"), segment)[segment]
    assert not verdicts(ImuSeries(run.time_s, run.gyro.clip(-4.4, 4.4), run.accel.clip(-19.6, 19.6)))


def test_a_frozen_reading_is_not_taken_for_gravity():
    assert not verdicts(ImuSeries(np.arange(500) / 100, np.zeros((500, 3)), np.tile([0, 0, 19.6], (500, 1))))


def test_axes_that_do_not_match_are_named_where_motion_gives_few_strides():
    shoe = sensor("shoe")
    found = estimate({"shoe": ImuSeries(shoe.time_s, shoe.gyro[:, [2, 0, 1]], shoe.accel)})
    assert any("few strides" in text for text in found.problems)


def test_a_doubt_lowers_the_confidence_until_the_sensor_is_mended():
    shoe = left(walker("stand:2,walk:30"), "shoe")["shoe"]
    corrected = {"shoe": scaled(shoe, gyro=np.where(shoe.time_s < 15, 0.5, 1)[:, None])}
    found = estimate(corrected)
    assert between(found, "confidence", 12, 15).max() <= tuning.DOUBTED_CONFIDENCE
    assert np.median(between(found, "confidence", 28, 31)) > 0.8 and not found.leg.problems()
    unchecked = estimate(corrected, LegParameters(shoe=SensorParameters(check_physics=False)))
    assert not any("scale" in text for text in unchecked.problems)


@pytest.mark.parametrize(("segment", "gyro", "accel"), [("shoe", [1, 1, -1], [1, 1, -1]), ("thigh", 0.125, 1)])
def test_the_cure_that_a_command_names_works(segment, gyro, accel, tmp_path):
    write_recording(tmp_path / "walk.csv", {f"left_{segment}": scaled(sensor(segment), gyro, accel)})
    command = ["estimate", tmp_path / "walk.csv", "--out", tmp_path]
    cured = gait_phase(*command, *re.search(r"give (--\S+) (\S+)", gait_phase(*command).err).groups())
    assert "set the driver's" in gait_phase("inspect", tmp_path / "walk.csv").out
    assert not cured.err and f": {len(estimate({segment: sensor(segment)}).strides)} left strides" in cured.out


@pytest.mark.parametrize(
    "name",
    ["data/cetin/exp51", "data/gaitmap/2x20m", *(f"daily_life/dsads_thigh/p1_{task}_00" for task in ("jump", "row"))],
)
def test_sound_sensors_are_not_doubted_in_running_jumping_or_rowing(name):
    for series in open_recording(shared_path(f"{name}.csv.gz")).load().values():
        assert not verdicts(series)

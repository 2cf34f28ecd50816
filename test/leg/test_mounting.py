import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSeries
from gait_phase_estimator import Event, LegEstimator, LegParameters, SensorParameters
from gait_phase_estimator.calibration import SensorCalibration, read_calibration, write_calibration
from gait_phase_estimator.sensor.mounting.geometry import HALF_TURN, angle_between_rad, quaternion_of
from gait_phase_estimator.sensor.mounting.stated import nearest_axes, parse_mounting
from gait_phase_recordings import open_recording
from support.shared import shared_path
from support.walking import STATED, between, estimate, left, scored, turned, walker

ROTATIONS = [
    HALF_TURN,
    parse_mounting("-yxz"),
    parse_mounting("x-y-z"),
    *Rotation.from_quat(np.random.default_rng(1).normal(size=(3, 4))).as_matrix(),
]


def degrees_off(result, segment, rotation):
    return np.degrees(angle_between_rad(result.leg.sensor_report(segment).rotation, rotation.T))


@pytest.mark.parametrize("rotation", ROTATIONS)
@pytest.mark.parametrize("segment", ["shoe", "shank", "thigh"])
def test_any_mounting_is_found_and_never_trusted_while_wrong(segment, rotation):
    simulation = walker()
    series = simulation.sensors[f"left_{segment}"]
    result, upright = estimate({segment: turned(series, rotation)}), estimate({segment: series})
    errors = [scored(one, simulation, from_s=7).cycle.summary()["rmse_percent"] for one in (result, upright)]
    assert errors[0] < errors[1] + 0.5
    assert degrees_off(result, segment, rotation) < 20
    assert between(result, "confidence", 0, 3).max() <= 0.2
    assert np.median(between(result, "confidence", 8, 15)) > 0.8
    cycle = scored(result, simulation).cycle
    assert np.abs(cycle.errors)[np.array(cycle.confidences) > 0.5].max() < 0.1


@pytest.mark.parametrize("rotation", ROTATIONS[::2])
@pytest.mark.parametrize("sensor", ["left_shoe", "right_thigh"])
def test_a_real_sensor_is_found_however_it_is_turned(sensor, rotation):
    segment = sensor.split("_")[1]
    series = open_recording(shared_path("data/qmt/stand_then_walk.csv.gz")).load()[sensor]
    series = ImuSeries(series.time_s[5000:7500], series.gyro[5000:7500], series.accel[5000:7500])
    assert degrees_off(estimate({segment: turned(series, rotation)}), segment, rotation) < 25


def test_a_sensor_with_z_up_loses_no_step_but_is_provisional_at_first():
    simulation = walker()
    result = estimate(left(simulation, "shoe"))
    assert scored(result, simulation).events[Event.HEEL_STRIKE].missed == 0
    assert between(result, "confidence", 0, 3.2).max() <= 0.2
    assert any("not confirmed" in text for text in result.problems)


@pytest.mark.parametrize("segment", ["shoe", "shank", "thigh"])
def test_the_right_leg_mirrors_the_left(segment):
    simulation = walker()
    series = simulation.sensors[f"left_{segment}"]
    mirrored = estimate({segment: ImuSeries(series.time_s, series.gyro * [-1, 1, -1], series.accel * [1, -1, 1])})
    assert scored(mirrored, simulation).cycle.summary()["rmse_percent"] < 1


@pytest.mark.parametrize("slip", ["rpy=0,0,90", "rpy=45,0,0"])
@pytest.mark.parametrize("segment", ["shoe", "shank", "thigh"])
def test_a_slip_is_noticed_and_the_new_mounting_found(segment, slip):
    simulation, rotation = walker("stand:2,walk:28"), parse_mounting(slip)
    result = estimate({segment: turned(simulation.sensors[f"left_{segment}"], rotation, from_s=12)})
    assert any("slipped" in text for text in result.problems)
    assert between(result, "confidence", 12, 19).min() <= 0.2
    assert np.median(between(result, "confidence", 23, 28)) > 0.8
    assert degrees_off(result, segment, rotation) < 20


@pytest.mark.parametrize("segment", ["shoe", "shank", "thigh"])
def test_a_wrongly_stated_mounting_gives_no_confident_gait(segment):
    result = estimate({segment: turned(walker().sensors[f"left_{segment}"], HALF_TURN)}, STATED)
    assert between(result, "confidence", 4.5, 15).max() <= 0.2
    assert any("does not fit the stated mounting" in text for text in result.problems)


def test_a_stated_mounting_gives_what_an_upright_sensor_gives():
    shoe = walker("stand:1,walk:5").sensors["left_shoe"]
    result = estimate({"shoe": turned(shoe, parse_mounting("z-yx").T)}, LegParameters(shoe=SensorParameters("z-yx")))
    assert result.column("cycle") == pytest.approx(
        estimate({"shoe": shoe}, STATED).column("cycle"), abs=1e-3, nan_ok=True
    )


def test_sitting_down_does_not_lose_a_thighs_mounting():
    result = estimate(left(walker("stand:1,walk:8,sit:6,seated-swing:6,stand:4,walk:6"), "thigh"))
    assert np.median(between(result, "confidence", 27, 30)) > 0.7
    assert not any("has slipped" in text for text in result.problems)


def test_gyro_bias_is_measured_at_rest():
    shoe = walker().sensors["left_shoe"]
    result = estimate({"shoe": ImuSeries(shoe.time_s, shoe.gyro + np.array([0.1, -0.12, 0.05]), shoe.accel)})
    assert result.leg.sensor_report("shoe").calibration.gyro_bias_rad_per_s == pytest.approx(
        (0.1, -0.12, 0.05), abs=0.015
    )


@pytest.mark.parametrize("text", ["", "xy", "xxz", "xy-z", "up", "rpy=1,2", "rpy=nan,0,0"])
def test_an_impossible_mounting_is_refused_by_name(text):
    with pytest.raises(InputError, match=r"shoe\.mounting"):
        LegParameters(shoe=SensorParameters(text))


@given(st.integers(0, 10_000))
def test_rotations_convert_faithfully(seed):
    rotation = Rotation.from_quat(np.random.default_rng(seed).normal(size=4))
    w, *vector = quaternion_of(rotation.as_matrix())
    assert Rotation.from_quat([*vector, w]).as_matrix() == pytest.approx(rotation.as_matrix())
    assert angle_between_rad(parse_mounting(nearest_axes(rotation.as_matrix())), rotation.as_matrix()) < np.radians(65)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 2}, "format version 2"),
        ({"kind": "rsvm"}, "must be calibration"),
        ({"left_shoe.rotation": [[2, 0, 0], [0, 1, 0], [0, 0, 1]]}, "not a rotation"),
        ({"left_shoe.gyro_bias_rad_per_s": [0, None, 0]}, "finite"),
        ({"left_shoe.speed_scale": 40}, "speed_scale"),
    ],
)
def test_a_damaged_calibration_is_refused_with_its_cause(tmp_path, change, cause):
    path = tmp_path / "calibration.json"
    write_calibration(path, {"left_shoe": SensorCalibration(HALF_TURN)})
    assert read_calibration(path)["left_shoe"].rotation == pytest.approx(HALF_TURN)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=cause):
        LegEstimator("left", LegParameters(calibration=str(path)))

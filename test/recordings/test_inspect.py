import numpy as np
import pytest

from gait_phase_common.samples import ImuSeries
from gait_phase_recordings import open_recording, write_recording
from gait_phase_tools.survey import find_mounting, survey
from support.shared import shared_path


def test_rate_gaps_faults_and_clipping_are_counted(make_walk, tmp_path):
    clean = make_walk(90)["left_shoe"]
    time_s, gyro = clean.time_s.copy(), clean.gyro.clip(-4, 9)
    time_s[4000:] += 0.5
    time_s[8000:] -= 3
    time_s[-1] = time_s[-2]
    gyro[5, 0] = np.nan
    write_recording(tmp_path / "walk.csv", {"left_shoe": ImuSeries(time_s, gyro, clean.accel), "body": clean})
    faulty, healthy = survey(open_recording(tmp_path / "walk.csv")).values()
    assert (faulty.samples, faulty.gaps, faulty.repeated, faulty.backward, faulty.not_finite) == (9000, 1, 1, 1, 1)
    assert (faulty.rate_hz, faulty.longest_step_s) == pytest.approx((100, 0.51))
    ((channel, limit, _),) = faulty.clipping()
    assert (channel, limit) == ("gyro y", pytest.approx(-4, rel=0.01))
    assert (healthy.gaps, healthy.clipping()) == (0, [])


def test_the_mounting_follows_a_real_sensor_when_it_is_turned():
    shoe = open_recording(shared_path("data/gaitmap/2x20m.csv.gz")).load()["left_shoe"]
    assert [match.axis for match in find_mounting("left_shoe", shoe)] == ["+z", "y"]
    turned = ImuSeries(shoe.time_s, *(values[:, [2, 0, 1]] * [-1, -1, 1] for values in (shoe.gyro, shoe.accel)))
    assert [match.axis for match in find_mounting("left_shoe", turned)] == ["-x", "z"]


def test_the_command_describes_what_it_can_and_names_the_options_that_are_needed(gait_phase):
    clipped, unplaced = (shared_path(f"samples/exports/{n}.csv") for n in ("arduino_shoe_run", "gaitmap_both_shoes"))
    result = gait_phase("inspect", clipped, "absent.csv", unplaced)
    assert (result.returncode, result.stderr) == (1, "error: absent.csv: there is no such file or folder\n")
    for expected in (
        "left_shoe",
        "accel y at +156.",
        "+z is up",
        "right_sensor",
        "deg/s",
        "--rate",
        "--map left_sensor=",
    ):
        assert expected in result.stdout

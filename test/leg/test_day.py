"""Contact, task and slope through a whole day, and the steps that used to go wrong."""

import pickle
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import GROUNDS, RAMPS, SEGMENTS, STAIRS
from gait_phase_estimator import Activity, Event, LegEstimator, LegParameters, Task
from gait_phase_recordings import open_recording
from gait_phase_tools.evaluation.tasks import score_tasks, swings_s
from support.shared import ROOT, shared_path
from support.walking import STATED, between, estimate, feed, in_gait, in_order, left, scored, turned, walker

STAIRWAY = "stand:2,walk:4,stairs_up:7,walk:4,stairs_down:7,walk:4,stand:2"
SLOPES = "stand:2,walk:6,ramp_up:7@1/7,walk:5,ramp_down:7@1/10,walk:5,stand:2"
CHAIR = "stand:3,sit:9,stand:3"
ASKEW = Rotation.from_euler("xyz", [70, -50, 130], degrees=True).as_matrix()


def middles(day):
    """The rows of each mid-swing and mid-stance."""
    swings = np.searchsorted(day.time_s, swings_s(day.time_s, day.contact["left"]))
    return swings.sum(axis=1) // 2, (swings[:-1, 1] + swings[1:, 0]) // 2


def cheap(series):
    return ImuSeries(series.time_s, series.gyro, series.accel.clip(-19.6, 19.6))


@pytest.mark.parametrize("segment", ["shoe", "shank"])
@pytest.mark.parametrize("bouts", [STAIRWAY, "stand:2,walk:5@0.3,pivot:3,walk:3,stand:2,left-sidestep:4,stand:2"])
def test_contact_is_right_in_every_kind_of_step_and_needs_no_mounting(segment, bouts):
    day = walker(bouts)
    contact = estimate({segment: turned(day.sensors[f"left_{segment}"], ASKEW)}).column("contact")
    swings, stances = middles(day)
    assert contact[stances].min() > 0.5 and np.mean(contact[swings] < 0.5) > 0.85 and contact[-50:].min() > 0.95


@pytest.mark.parametrize("segments", [["shoe"], ["shank"], ["thigh"], SEGMENTS], ids="+".join)
def test_stairs_are_told_by_mid_stance_at_50_hz_and_2_g(segments):
    day = walker(STAIRWAY, rate_hz=50)
    result = estimate({name: cheap(series) for name, series in left(day, *segments).items()}, STATED)
    score = score_tasks(day.time_s, result.column("task"), swings_s(day.time_s, day.contact["left"]), day.modes())
    assert score.right(GROUNDS) > 0.85 and score.right(STAIRS) > 0.8


def test_on_stairs_the_leg_state_keeps_its_cycle_and_events_and_the_gait_state_stands_down():
    day = walker(STAIRWAY)
    result = estimate(left(day, "shoe"), STATED)
    climbing = [(leg, state) for leg, state in zip(result.legs, result.states, strict=True) if 8.5 < leg.time_s < 12.5]
    assert all(leg.activity is Activity.OTHER and leg.cycle >= 0 and np.isnan(state.cycle) for leg, state in climbing)
    assert scored(result, day).events[Event.HEEL_STRIKE].f1 > 0.97
    rises_m = np.diff(day.shoe_position_m["left"][middles(day)[1], 2])
    assert np.median(between(result, "step_rise_m", 9, 12.5)) == pytest.approx(rises_m.max(), abs=0.03)
    assert (
        between(result, "landing_pitch_rad", 4.5, 6).max()
        < -0.2
        < 0
        < np.median(between(result, "landing_pitch_rad", 20, 23))
    )


@pytest.mark.parametrize("instep_deg", [0, 20])
def test_a_shoe_gives_the_incline_within_two_degrees_however_it_slopes_itself(instep_deg):
    day = walker(SLOPES)
    tilt = Rotation.from_euler("y", instep_deg, degrees=True).as_matrix()
    result, stances = estimate({"shoe": turned(day.sensors["left_shoe"], tilt)}, STATED), middles(day)[1][2:]
    errors_deg = np.degrees(np.abs(result.column("incline_rad") - day.incline_rad["left"]))[stances + 15]
    assert np.nanmax(errors_deg) < 2 and np.isnan(errors_deg).sum() <= 1
    assert np.mean(result.column("task")[stances] == day.task["left"][stances]) > 0.9
    assert set(RAMPS) < set(result.column("task"))


def test_each_segments_pitch_is_given_once_its_mounting_is_known():
    day = walker()
    result = estimate(left(day, *SEGMENTS), STATED)
    for segment in SEGMENTS:
        assert (
            np.degrees(np.abs(result.column(f"{segment}_pitch_rad") - day.pitch_rad[f"left_{segment}"]))[5:].mean() < 4
        )
    assert np.isnan(between(estimate(left(day, "thigh")), "thigh_pitch_rad", 0, 2)).all()


def spells(result):
    tasks = result.column("task")
    return [Task(task) for task in tasks[np.diff(tasks, prepend=-1) != 0] if task != Task.OTHER]


def test_a_thigh_follows_a_chair_and_a_shoe_says_the_safer_word():
    day = walker(CHAIR)
    chair = [Task.STANDING, Task.SITTING_DOWN, Task.SITTING, Task.STANDING_UP, Task.STANDING]
    result = estimate(left(day, "thigh"), STATED)
    assert spells(result) == chair and not result.problems
    assert set(spells(estimate(left(day, "shoe"), STATED))) == {Task.STANDING}


def test_a_thigh_of_unknown_mounting_never_says_sitting():
    assert Task.SITTING not in spells(estimate({"thigh": turned(walker(CHAIR).sensors["left_thigh"], ASKEW)}))


@pytest.mark.parametrize("segment", ["shoe", "shank"])
def test_a_mounting_that_is_not_stated_is_trusted_by_the_end_of_the_first_stride(segment):
    day = walker()
    strikes_s = [each.time_s for each in day.events if (each.side, each.event) == ("left", Event.HEEL_STRIKE)]
    assert between(estimate(left(day, segment)), "confidence", strikes_s[1], strikes_s[4]).min() > 0.5


def early_heel_offs(result):
    steps = ((a.event, b.event, b.time_s - a.time_s) for a, b in pairwise(result.events))
    return sum(
        first is Event.HEEL_STRIKE and second is Event.HEEL_OFF and gap_s < 0.2 for first, second, gap_s in steps
    )


@pytest.mark.parametrize("place", ["instep", "heel", "toe"])
def test_a_soft_mount_anywhere_on_the_shoe_gives_no_early_heel_off_and_loses_no_stride(place):
    day = walker(softness=1.0, shoe_place=place)
    result = estimate(left(day, "shoe"), STATED)
    assert early_heel_offs(result) == 0 and np.count_nonzero(np.diff(in_gait(result))) == 2
    assert len(result.strides) == len(middles(day)[1])


@pytest.mark.parametrize("name", ["rebound/foot_slap", "rebound/gaitmap_4x10m_first_20_s", "placement/toe_cap"])
def test_nor_do_the_samples_from_the_field(name):
    result = estimate({"shoe": open_recording(shared_path(f"samples/field/{name}.csv")).load()["left_shoe"]})
    assert early_heel_offs(result) == 0 and len(result.strides) >= 12


def test_a_remembered_mounting_serves_the_first_step_only_if_gravity_agrees(tmp_path):
    parameters, day = LegParameters(mounting_memory=str(tmp_path / "memory")), walker()

    def start(rotation):
        return feed(in_order({"shoe": turned(day.sensors["left_shoe"], rotation)}), LegEstimator("left", parameters))

    first = start(ASKEW)
    first.leg.remember_mountings()
    confident = [
        between(result, "confidence", 1, 2.6).max() > 0.5
        for result in (first, start(ASKEW), start(ASKEW * [[1], [-1], [-1]]))
    ]
    assert confident == [False, True, False]
    with pytest.raises(InputError, match="names a folder"):
        LegEstimator("left", replace(parameters, mounting_memory=str(tmp_path / "memory" / "left.json")))


def test_a_network_of_the_first_release_gives_contact_from_its_phases():
    model = str(ROOT / "test" / "released" / "b11c7ca" / "shoe-cycle.json")
    result = estimate(left(walker(), "shoe"), replace(STATED, shoe=replace(STATED.shoe, cycle_model=model)))
    assert np.mean((result.column("contact") > 0.5) == walker().contact["left"]) > 0.9


def test_an_update_still_unpacks_into_four_and_keeps_its_leg_state_through_pickle():
    update = LegEstimator().update("shoe", next(iter(walker().sensors["left_shoe"].samples())))
    assert len(update) == 4 and repr(pickle.loads(pickle.dumps(update)).leg) == repr(update.leg) != "None"

"""The phase variable's promises, on the simulated walker and on real thighs."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gait_phase_common.samples import ImuSample
from gait_phase_common.vocabulary import SIDES, Event
from gait_phase_estimator.thigh import PhaseVariableEstimator, PhaseVariableParameters, ThighPhase
from gait_phase_estimator.thigh.polynomial import PolynomialFilter
from gait_phase_recordings import open_recording, read_events
from gait_phase_sim import Bout, Scenario, parse_bouts, simulate
from support.shared import shared_path


def follow(samples, use_orientation=False, **parameters):
    """A ThighPhase whose fields are arrays."""
    estimator = PhaseVariableEstimator(PhaseVariableParameters(**parameters), use_orientation)
    return ThighPhase(*np.array([estimator.update(sample) for sample in samples], float).T)


def walk(bouts, side="left", seed=0, **options):
    simulation = simulate(Scenario(parse_bouts(bouts) if isinstance(bouts, str) else bouts, **options), seed)
    return simulation.sensors[f"{side}_thigh"].samples(), strikes_of(simulation.events, side)


def strikes_of(events, side):
    return np.array([e.time_s for e in events if (e.side, e.event) == (side, Event.HEEL_STRIKE)])


def turns_at(phase, times_s):
    known = np.isfinite(phase.value)
    turns = np.unwrap(phase.value[known], period=1)
    assert (np.diff(turns) >= -1e-12).all(), "the value fell"
    return np.interp(times_s, phase.time_s[known], turns)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("rate_hz", [15, 100, 1000])
@pytest.mark.parametrize("gait", ["walk:20@0.3", "walk:10@1.3", "run:8@4.5"])
def test_one_orbit_a_stride_from_the_first_step(gait, rate_hz, side):
    samples, strikes_s = walk(f"stand:1,{gait}", side, rate_hz=rate_hz)
    phase = follow(samples)
    assert np.isfinite(phase.value[phase.time_s > strikes_s[0]]).all()
    assert np.diff(turns_at(phase, strikes_s)) == pytest.approx(1, abs=0.3)
    assert not phase.stopped[(phase.time_s > strikes_s[1]) & (phase.time_s < strikes_s[-2])].any()
    assert np.array_equal(np.isfinite(phase.stride_radius_rad_per_s[1:]), np.diff(phase.value) < 0)


def test_the_value_at_the_least_angle_is_the_paper_s():
    phase = follow(walk("walk:12@1.3")[0])
    ends = np.flatnonzero(np.isfinite(phase.stride_radius_rad_per_s))
    assert 0.42 < phase.value[ends[4] + np.argmin(phase.angle_rad[ends[4] : ends[5]])] < 0.48


@pytest.mark.parametrize("before_s", np.arange(4, 5.1, 0.1))
def test_a_pause_anywhere_in_the_stride_holds_and_loses_no_orbit(before_s):
    samples, strikes_s = walk(f"walk:{before_s},pause:3,walk:5")
    phase = follow(samples)
    paused = (phase.time_s > before_s + 1.2) & (phase.time_s < before_s + 2.7)
    assert np.ptp(phase.value[paused]) == 0
    assert phase.stopped[paused].all()
    assert np.diff(turns_at(phase, strikes_s[1:-1])) == pytest.approx(1, abs=0.2)


@settings(max_examples=40)
@given(
    st.sampled_from(["walk:6@0.5", "walk:5@1.8", "run:5@4"]),
    st.sampled_from(["stand:3", "sit:6", "tap:3", "swing:4", "handle:4,stand:2", "shift:4"]),
    st.sampled_from(["walk:10@0.4", "walk:7@1.3", "run:5@3"]),
    st.sampled_from(SIDES),
    st.integers(0, 99),
)
def test_no_stride_is_lost_after_a_restart(before, between, after, side, seed):
    restart_s = Scenario(parse_bouts(f"{before},{between},stand:1")).duration_s
    samples, strikes_s = walk(f"{before},{between},stand:1,{after}", side, seed)
    strikes_s = strikes_s[strikes_s > restart_s][:-1]
    assert np.diff(turns_at(follow(samples), strikes_s)) == pytest.approx(1, abs=0.35)


def test_standing_holds_despite_noise_and_bias():
    samples, _ = walk("stand:5,walk:5,stand:30", gyro_noise_rad_per_s=0.03, gyro_bias_rad_per_s=0.03)
    phase = follow(samples)
    assert np.isnan(phase.value[phase.time_s < 5]).all()
    assert np.ptp(phase.value[phase.time_s > 11]) == 0
    assert phase.stopped[phase.time_s > 11].all()


def test_the_angle_neither_drifts_nor_minds_turning():
    bouts = [Bout("stand", 2), Bout("walk", 30, turn_rad_per_s=0.8), Bout("walk", 30, turn_rad_per_s=-0.8)]
    samples, _ = walk(bouts, gyro_bias_rad_per_s=0.005)
    error_rad = follow(samples).angle_rad - follow(samples, use_orientation=True).angle_rad
    assert np.abs(error_rad[600:-400]).max() < 0.1  # circling at 1 m/s² tilts the apparent vertical that much
    assert abs(error_rad[-1000:-400].mean() - error_rad[3600:4200].mean()) < 0.01


def test_orientation_alone_drives_it_on_request():
    samples, strikes_s = walk("walk:8")
    blind = [sample._replace(gyro=(0.0, 0.0, 0.0), accel=(0.0, 0.0, 9.81)) for sample in samples]
    assert np.isnan(follow(blind).value).all()
    assert np.diff(turns_at(follow(blind, use_orientation=True), strikes_s[1:-1])) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("keep", [0.03, 0.1, 0.5])
def test_uneven_samples_give_the_same_value(keep):
    samples, strikes_s = walk("stand:1,walk:10", rate_hz=1000, ringing=0.3)
    steps = np.random.default_rng(0).uniform(0.5, 1.5, len(samples)) / keep
    uneven = [samples[int(index)] for index in np.cumsum(steps) if index < len(samples)]
    times_s = np.arange(strikes_s[1], strikes_s[-2], 0.05)
    assert turns_at(follow(uneven), times_s) == pytest.approx(turns_at(follow(samples), times_s), abs=0.04)


def test_reset_forgets_everything():
    samples, _ = walk("walk:5")
    estimator = PhaseVariableEstimator()
    first = [estimator.update(sample) for sample in samples[:333]]
    estimator.reset()
    np.testing.assert_array_equal([estimator.update(sample) for sample in samples[:333]], first)


vector = st.tuples(*[st.floats(-200, 200)] * 3)


@given(st.lists(st.tuples(st.floats(1e-5, 3), vector, vector), min_size=1, max_size=40), st.sampled_from([0, 1.8e9]))
def test_any_finite_input_gives_a_value_in_range(rows, start_s):
    times_s = start_s + np.cumsum([row[0] for row in rows])
    phase = follow([ImuSample(time_s, *row[1:]) for time_s, row in zip(times_s.tolist(), rows, strict=True)])
    assert np.isfinite([phase.angle_rad, phase.rate_rad_per_s, phase.radius_rad_per_s]).all()
    assert not ((phase.value < 0) | (phase.value >= 1)).any()


@pytest.mark.parametrize("window_s", [0.08, 0.24, 0.6])
@pytest.mark.parametrize("degree", [2, 5])
@pytest.mark.parametrize("delay_share", [0, 0.25, 0.9])
@pytest.mark.parametrize("continuity", [0, 5])
def test_the_filter_returns_a_parabola_and_its_slope_late_by_its_delay(window_s, degree, delay_share, continuity):
    smoother = PolynomialFilter(window_s, degree, delay_share, continuity)
    angle, rate = [smoother.update(time_s, 0.1 * time_s**2) for time_s in np.arange(1001) / 200][-1]
    then_s = 5 - delay_share * window_s - 0.01
    assert (angle, rate) == pytest.approx((0.1 * then_s**2, 0.2 * then_s), abs=1e-3)


def test_the_radius_of_a_sine_is_its_peak_rate():
    halves = ((time_s, -0.15 * math.sin(4 * time_s)) for time_s in np.arange(1000) / 100)
    samples = [ImuSample(t, (0, 0, 0), (0, 0, 9.81), (math.cos(half), 0, math.sin(half), 0)) for t, half in halves]
    radii = follow(samples, use_orientation=True).stride_radius_rad_per_s
    assert radii[np.isfinite(radii)][2:] == pytest.approx(0.3 * 4, rel=0.05)


@pytest.mark.parametrize(
    "name",
    [
        "ryu/sub1_pd_trial_3",
        "ryu/sub5_normal_trial_2",
        "grouvel_instep/p04_s01_slowgait_01",
        "grouvel_instep/p03_s01_running_02",
    ],
)
def test_real_thighs_make_one_orbit_a_stride(name):
    path = shared_path(f"data/{name}.csv.gz")
    thighs = {key: series for key, series in open_recording(path).load().items() if key.endswith("thigh")}
    assert thighs
    for key, series in thighs.items():
        strikes_s = strikes_of(read_events(path), key.split("_")[0])
        strikes_s = strikes_s[strikes_s < series.time_s[-1]]
        assert np.diff(turns_at(follow(series.samples()), strikes_s)) == pytest.approx(1, abs=0.25)

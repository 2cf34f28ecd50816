"""The shipped models on streams."""

import gc
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

from gait_phase_estimator import Event, ImuSample, LegEstimator, LegParameters, Phase
from gait_phase_estimator.shoe.imu_net.detector import ImuNetDetector, Models, imu_net_factory
from gait_phase_estimator.shoe.imu_net.model import ORDINARY_MODEL, SLOW_MODEL
from gait_phase_estimator.shoe.imu_net.settling import SETTLING_S
from gait_phase_recordings import open_recording, read_events
from gait_phase_sim import Scenario, parse_bouts, simulate
from support.shared import shared_path
from support.terminal import wait_until

models = cache(Models.load)


@cache
def walker(bouts="stand:2,walk:6,stand:2", rate_hz=100):
    simulation = simulate(Scenario(parse_bouts(bouts), rate_hz), seed=3)
    return simulation.sensors["left_shoe"].samples(), contacts(simulation.events)


def contacts(events):
    return sorted((e.time_s, e.event) for e in events if e.side == "left" and e.event is not Event.HEEL_OFF)


def detect(samples, detector=None):
    detector = detector or ImuNetDetector(models())
    detections = [detector.update(sample) for sample in samples]
    return [detection.phase for detection in detections], [e for detection in detections for e in detection.events]


def true_phases(samples, truth):
    after = np.array([Phase.STANCE, *(Phase.SWING if kind is Event.TOE_OFF else Phase.STANCE for _, kind in truth)])
    return after[np.searchsorted([time_s for time_s, _ in truth], [sample.time_s for sample in samples])]


def assert_same_events(events, truth, within_s):
    assert [event.event for event in events] == [kind for _, kind in truth]
    assert [event.time_s for event in events] == pytest.approx([time_s for time_s, _ in truth], abs=within_s)


@pytest.mark.parametrize("rate_hz", [15, 20, 30, 100, 1000])
@pytest.mark.parametrize("gait", ["walk:6", "walk:2,run:4,walk:2"])
def test_every_step_is_found_at_every_rate(gait, rate_hz):
    samples, truth = walker(f"stand:2,{gait},stand:2", rate_hz)
    phases, events = detect(samples)
    assert_same_events(events, truth, within_s=0.06)
    assert np.mean((true_phases(samples, truth) == phases)[rate_hz:]) > 0.95
    assert all(SETTLING_S <= event.detected_s - event.time_s < SETTLING_S + 0.15 for event in events)
    assert {event.detected_s for event in events} <= {sample.time_s for sample in samples}


@pytest.mark.parametrize("every", [1, 10])
def test_a_real_walk_agrees_with_motion_capture(every):
    path = shared_path("data/gaitmap/2x20m.csv.gz")
    _, events = detect(open_recording(path).load()["left_shoe"].samples()[::every])
    errors_s = [
        min(abs(event.time_s - time_s) for event in events if event.event is kind)
        for time_s, kind in contacts(read_events(path))
    ]
    assert np.median(errors_s) < 0.012
    assert np.mean(np.less(errors_s, 0.05)) > 0.95


@pytest.mark.parametrize(("rate_hz", "columns"), [(15, 24), (25, 24), (32, 112), (1000, 112)])
def test_the_rate_chooses_the_model(rate_hz, columns):
    history = [(time_s, 0, 0, 0, 0, 0, 9.81) for time_s in np.arange(0, 1, 1 / rate_hz)]
    assert len(models().label(history).odds) == columns


def test_a_stream_that_slows_down_and_recovers_loses_no_step():
    samples, truth = walker()
    _, events = detect(samples[:400] + samples[400:600:5] + samples[600:])
    assert_same_events(events, truth, within_s=0.06)


def test_lost_samples_and_a_distant_clock_lose_no_step():
    samples, truth = walker()
    kept = np.random.default_rng(0).random(len(samples)) > 0.3
    _, events = detect(s._replace(time_s=s.time_s + 1.7e9) for s, keep in zip(samples, kept, strict=True) if keep)
    assert_same_events(events, [(time_s + 1.7e9, kind) for time_s, kind in truth], within_s=0.06)


@pytest.mark.parametrize("rate_hz", [20, 100])
def test_nothing_wrong_is_said_in_the_first_second_wherever_it_starts(rate_hz):
    samples, truth = walker(rate_hz=rate_hz)
    for start in range(3 * rate_hz, 5 * rate_hz, rate_hz // 10):
        first = samples[start : start + rate_hz]
        phases, events = detect(first)
        assert phases[0] is Phase.UNKNOWN and phases[-1] is not Phase.UNKNOWN
        for sample, phase, true_phase in zip(first, phases, true_phases(first, truth), strict=True):
            assert phase in (Phase.UNKNOWN, true_phase) or min(abs(sample.time_s - t) for t, _ in truth) < 0.06
        assert all(min(abs(e.time_s - t) for t, kind in truth if kind is e.event) < 0.06 for e in events)


def test_a_reset_detector_repeats_a_prefix_exactly():
    samples, _ = walker()
    detector = ImuNetDetector(models())
    phases, events = detect(samples[:700], detector)
    detector.reset()
    assert detect(samples[:500], detector) == (phases[:500], [e for e in events if e.detected_s < samples[500].time_s])


def test_finishing_settles_the_last_event_once():
    samples, truth = walker()
    detector = ImuNetDetector(models())
    assert detector.finish() == ()
    _, events = detect([sample for sample in samples if sample.time_s < truth[5][0] + 0.1], detector)
    assert_same_events(events, truth[:5], within_s=0.06)
    assert_same_events(detector.finish(), truth[5:6], within_s=0.06)
    assert detector.finish() == ()


def test_a_flood_of_samples_does_not_lengthen_the_windows(monkeypatch):
    lengths, label = [], Models.label
    monkeypatch.setattr(Models, "label", lambda self, history: lengths.append(len(history)) or label(self, history))
    detect(ImuSample(row / 10_000, (0, 0, 0), (0, 0, 9.81)) for row in range(20_000))
    assert max(lengths) < 350 and len(lengths) < 50


def keeping_up(samples, worker):
    for sample in samples:
        yield sample
        worker.submit(int).result()


@pytest.mark.parametrize("rate_hz", [20, 100])
def test_a_worker_that_keeps_up_finds_the_same_steps(rate_hz):
    samples, truth = walker(rate_hz=rate_hz)
    with ThreadPoolExecutor(1) as worker:
        phases, events = detect(keeping_up(samples, worker), ImuNetDetector(models(), worker))
    assert_same_events(events, truth, within_s=0.06)
    assert np.mean((true_phases(samples, truth) == phases)[rate_hz:]) > 0.95


def test_a_stalled_worker_holds_up_no_sample_and_leaves_no_stale_phase():
    samples, truth = walker()
    release = threading.Event()
    with ThreadPoolExecutor(1) as worker:
        detector = ImuNetDetector(models(), worker)
        _, before = detect(keeping_up(samples[:400], worker), detector)
        stall = worker.submit(release.wait, 30)
        phases, during = detect(samples[400:450], detector)
        assert not stall.done()
        release.set()
        _, after = detect(keeping_up(samples[450:], worker), detector)
    assert set(phases[13:]) == {Phase.UNKNOWN}
    assert_same_events(before + during + after, truth, within_s=0.06)


def test_an_answer_from_before_a_reset_is_dropped():
    samples, _ = walker()
    with ThreadPoolExecutor(1) as worker:
        detector = ImuNetDetector(models(), worker)
        detect(keeping_up(samples[:41], worker), detector)
        detector.reset()
        assert set(detect(samples[:30], detector)[0]) == {Phase.UNKNOWN}


def test_detectors_share_one_thread_which_ends_with_them():
    before = set(threading.enumerate())
    make = imu_net_factory(None, live=True)
    for _ in range(20):
        detect(walker()[0][:50], make())
    (thread,) = set(threading.enumerate()) - before
    del make
    gc.collect()
    wait_until(lambda: not thread.is_alive())


def test_a_leg_gives_two_phases_late_events_and_strides():
    samples, truth = walker("stand:2,walk:12,stand:2")
    leg = LegEstimator("left", LegParameters(detector="imu-net"))
    updates = [leg.update("shoe", sample) for sample in samples]
    assert {update.state.phase for update in updates} == {Phase.UNKNOWN, Phase.STANCE, Phase.SWING}
    events = [event for update in updates for event in update.events]
    assert len(events) >= len(truth) - 2
    assert all(event.detected_s >= event.time_s + SETTLING_S for event in events)
    stances_s = np.diff([time_s for time_s, _ in truth])[1::2]
    found_s = [update.stride.stance_time_s for update in updates if update.stride]
    assert np.median(found_s) == pytest.approx(np.median(stances_s), abs=0.025)


@pytest.mark.parametrize("path", [ORDINARY_MODEL, SLOW_MODEL], ids=lambda path: path.name)
def test_shipped_files_are_small(path):
    assert path.stat().st_size < 3e6


def test_onnxruntime_loads_only_when_chosen_without_its_telemetry_and_torch_never(monkeypatch):
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY")
    script = """
import os, sys
from gait_phase_estimator import LegEstimator, LegParameters
LegEstimator()
assert "onnxruntime" not in sys.modules
import gait_phase_estimator.shoe.imu_net
assert os.environ["ORT_DISABLE_TELEMETRY"] == "1" and "onnxruntime" not in sys.modules
LegEstimator("left", LegParameters(detector="imu-net"))
assert {"onnxruntime", "onnx", "torch"} & set(sys.modules) == {"onnxruntime"}
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)

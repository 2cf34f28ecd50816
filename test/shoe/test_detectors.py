from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.svm import SVC

from gait_phase_estimator import Event, Phase
from gait_phase_estimator.shoe import paper
from gait_phase_estimator.shoe.rsvm import RsvmDetector, RsvmModel
from gait_phase_estimator.shoe.state_machine import StateMachine
from gait_phase_recordings import open_recording, read_events
from gait_phase_tools.evaluation.scoring import score_leg
from gait_phase_tools.results import LegResult
from gait_phase_tools.training.rsvm_paper import as_paper_model, peel
from support.shared import shared_path
from support.walking import true_events, walker

FLAT, PUSH, SWING = Phase.INITIAL_STANCE, Phase.TERMINAL_STANCE, Phase.SWING
STRIDE = [(FLAT, 40), (PUSH, 20), (SWING, 40)]


def detect(series):
    detector = RsvmDetector()
    return LegResult(events=[event for sample in series.samples() for event in detector.update(sample).events])


def play(spells, update):
    guesses = [phase for phase, samples in spells for _ in range(samples)]
    return [update(number / 100, 0.01, guess) for number, guess in enumerate(guesses)]


def ours(turning_rad_per_s=2.0):
    machine = StateMachine()
    return lambda *arguments: machine.update(*arguments, turning_rad_per_s)


def test_heel_strike_and_toe_off_match_motion_capture():
    path = shared_path("data/gaitmap/2x20m.csv.gz")
    sensors, events = open_recording(path).load(), read_events(path)
    left, right = (
        score_leg(detect(sensors[f"{side}_shoe"]), [(e.time_s, e.event) for e in events if e.side == side])
        for side in ("left", "right")
    )
    figures = {event.word: score.summary() for event, score in (left + right).events.items()}
    for event in ("heel_strike", "toe_off"):
        assert figures[event]["f1"] >= 0.98
        assert figures[event]["mean_absolute_error_ms"] <= 10
    assert figures["heel_strike"]["mean_delay_ms"] <= 10


@pytest.mark.parametrize("rate_hz", [50, 128, 1000])
def test_it_needs_no_setting_for_the_rate(rate_hz):
    simulation = walker(rate_hz=rate_hz)
    events = score_leg(detect(simulation.sensors["left_shoe"]), true_events(simulation)).events
    for event in (Event.HEEL_STRIKE, Event.TOE_OFF):
        assert events[event].f1 == 1
        assert events[event].summary()["mean_absolute_error_ms"] < 10


def test_the_shipped_model_is_small():
    assert len(RsvmModel.load().centres) <= 96


def test_a_missed_phase_costs_ours_a_moment_and_the_papers_a_stride():
    spells = [*STRIDE, (FLAT, 60), (SWING, 40), *STRIDE]
    assert play(spells, ours())[170].phase is SWING
    assert play(spells, paper.PaperStateMachine().update)[195].phase is FLAT


def test_a_still_foot_loses_its_phase_and_the_next_step_is_whole():
    machine = StateMachine()
    play(STRIDE, lambda *arguments: machine.update(*arguments, 2.0))
    assert play([(FLAT, 300)], lambda *arguments: machine.update(*arguments, 0.0))[-1].phase is Phase.UNKNOWN
    again = play([*STRIDE, (FLAT, 9)], lambda *arguments: machine.update(*arguments, 2.0))
    assert [event.event for one in again for event in one.events] == [Event.HEEL_OFF, Event.TOE_OFF, Event.HEEL_STRIKE]


@given(st.lists(st.tuples(st.sampled_from([FLAT, PUSH, SWING]), st.integers(1, 40)), max_size=40))
def test_whatever_the_guesses_events_keep_their_order_and_distance(spells):
    events = [event for one in play([(FLAT, 5), *spells], ours()) for event in one.events]
    assert all(event.time_s <= event.detected_s for event in events)
    assert all(first.time_s <= second.time_s for first, second in pairwise(events))
    for first, second in pairwise(events):
        if second.event is Event.HEEL_STRIKE and first.event is Event.TOE_OFF:
            assert second.time_s - first.time_s >= 0.179
        if second.event is Event.TOE_OFF and first.event is Event.HEEL_STRIKE:
            assert second.time_s - first.time_s >= 0.149


def test_the_papers_kernel_is_within_a_tenth_or_else_negligible():
    exponents = np.linspace(-20, 0, 2001)
    error = np.abs(paper.approximate_kernel(exponents) - np.exp(exponents))
    zeroed = exponents <= paper.KERNEL_ZERO_BELOW
    assert error[zeroed].max() < 6e-4
    assert 0 < (error / np.exp(exponents))[~zeroed].max() < 0.1


def test_the_papers_model_votes_as_scikit_learn_does():
    rng = np.random.default_rng(0)
    phases = rng.integers(1, 4, 600)
    points = rng.normal(size=(600, 3)) + 2.5 * np.eye(3)[phases - 1]
    svm = SVC(gamma=0.5).fit(points, phases)
    assert (as_paper_model(svm, np.zeros(3), np.ones(3)).predict(points) == svm.predict(points)).mean() > 0.99


def test_the_papers_reduction_keeps_the_outer_shell():
    points = np.random.default_rng(0).normal(size=(400, 3))
    kept = peel(points, np.ones(400), 0, 0)
    distances = np.linalg.norm(points - points.mean(axis=0), axis=1)
    assert kept.mean() == pytest.approx(0.2, abs=0.01)
    assert distances[kept].min() > distances[~kept].max()


def test_the_papers_detector_gives_live_what_its_features_give_at_once():
    shoe = walker("walk:3").sensors["right_shoe"]
    model, machine = paper.PaperModel.load(), paper.PaperStateMachine()
    guesses = model.predict(paper.paper_features(shoe, "right"))
    expected = [machine.update(0, 0.01 * (number > 0), Phase(guess)).phase for number, guess in enumerate(guesses)]
    detector = paper.PaperDetector("right", model)
    assert [detector.update(sample).phase for sample in shoe.samples()] == expected

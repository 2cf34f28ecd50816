"""The labeller's steps, corrected by a reference."""

from pathlib import Path

import pytest

from gait_phase_estimator import Event
from gait_phase_tools.offline.labeller import Step
from gait_phase_tools.training.labels import Labels, reconciled
from gait_phase_tools.training.sources import Source


def errors_after_s(errors_s, reference_lag_s, rate_hz=100, running=False):
    """What is left of the labeller's errors in a walk whose true heel strikes are on the whole seconds."""
    steps = [Step(n - 0.7, n - 0.4, n + error_s, running, 1.0, 1.0, 0.0) for n, error_s in enumerate(errors_s)]
    reference = [(n + reference_lag_s, Event.HEEL_STRIKE) for n in range(len(steps))]
    (corrected,) = reconciled([Labels(Source(Path(), "own", "one"), steps, reference, rate_hz)])
    return [step.heel_strike_s - n for n, step in enumerate(corrected)]


@pytest.mark.parametrize("reference_lag_s", [-0.08, 0, 0.035, 0.1])
def test_a_reference_mends_clear_errors_and_passes_on_no_lag_of_its_own(reference_lag_s):
    errors_s = [0, 0.02, 0, -0.12, 0, 0.09, 0]
    assert errors_after_s(errors_s, reference_lag_s) == pytest.approx([0, 0.02, 0, 0, 0, 0, 0])


def test_an_aliased_run_takes_every_heel_strike_from_the_reference():
    assert errors_after_s([0, 0.02, 0, -0.03, 0], 0.035, rate_hz=25, running=True) == pytest.approx([0] * 5)

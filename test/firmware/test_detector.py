"""The C detector against the Python one, built with the sanitizers."""

import ctypes
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from gait_phase_common.vocabulary import Event, Phase
from gait_phase_estimator.shoe.paper import PaperDetector
from gait_phase_estimator.shoe.rsvm import RsvmDetector
from gait_phase_recordings import open_recording
from gait_phase_sim import Scenario, parse_bouts, simulate
from support.firmware import DETECTION, assert_matches, c_detections, run
from support.shared import shared_path

DETECTORS = {"rsvm": RsvmDetector, "rsvm-paper": lambda: PaperDetector("left")}


@pytest.mark.parametrize("model", DETECTORS)
@pytest.mark.parametrize("data_set", ["agora", "gaitmap", "fuzzylabs", "stanford", "xio"])
def test_matches_python_on_real_recordings(program, model, data_set):
    path = max(shared_path(f"data/{data_set}").glob("*.csv.gz"), key=lambda one: one.stat().st_size)
    series = next(one for name, one in open_recording(path).load().items() if name.endswith("shoe"))
    count = 12_000 if model == "rsvm" else 1500
    start = max(0, (len(series.time_s) - count) // 2)
    part = slice(start, start + count)
    assert_matches(program("detect", model), DETECTORS[model](), series.time_s[part], series.gyro[part])


@pytest.mark.parametrize("rate_hz", [25, 104, 500])
@pytest.mark.parametrize("style", ["normal", "shuffling", "drop-foot"])
def test_matches_python_through_starts_stops_and_fidgets(program, rate_hz, style):
    bouts = parse_bouts("stand:3,walk:6@0.7,pause:3,walk:3@1.3,stand:3,tap:3,swing:4,run:4@3")
    series = simulate(Scenario(bouts, rate_hz=rate_hz, style=style), seed=rate_hz).sensors["left_shoe"]
    assert_matches(program("detect"), RsvmDetector(), series.time_s, series.gyro)


def test_matches_python_on_motion_that_is_no_gait(program):
    """Phases come in any order and at any length, which takes the state machine through its rare branches."""
    rng = np.random.default_rng(0)
    knots_s = np.cumsum(rng.exponential(0.15, 2000) + 3 * (rng.random(2000) < 0.01))
    rates = rng.normal(0, 3, 2000) * (rng.random(2000) < 0.6)
    time_s = np.cumsum(rng.uniform(0.002, 0.02, 30_000))
    assert_matches(program("detect"), RsvmDetector(), time_s, np.outer(np.interp(time_s, knots_s, rates), [0.2, 1, 0]))


@pytest.mark.parametrize("model", DETECTORS)
@pytest.mark.parametrize("jump_s", [0.3, 86_400, -5])
def test_starts_afresh_after_a_jump_of_time(program, walk, model, jump_s):
    time_s, gyro = walk.time_s[:900].copy(), walk.gyro[:900]
    time_s[500:] += jump_s
    command = [program("detect", model)]
    assert (c_detections(command, time_s, gyro)[500:] == c_detections(command, time_s[500:], gyro[500:])).all()


def test_a_reading_that_is_not_finite_gives_no_phase_and_is_forgotten(program, walk):
    gyro = walk.gyro.copy()
    gyro[[1000, 2000, 3000], [0, 1, 2]] = np.nan, np.inf, -1e30
    found, clean = (c_detections([program("detect")], walk.time_s, one) for one in (gyro, walk.gyro))
    assert (found["phase"][[1000, 2000, 3000]] == Phase.UNKNOWN).all()
    assert (found["phase"][3500:] == clean["phase"][3500:]).all()


@pytest.mark.parametrize("model", DETECTORS)
def test_any_floats_give_valid_output(program, model):
    command = [program("detect", model)]

    @given(arrays("<f4", (20, 4), elements=st.floats(width=32) | st.floats(0, 0.25, width=32)))
    def check(samples):
        found = np.frombuffer(run(command, samples.tobytes()), DETECTION)
        assert len(found) == len(samples)
        assert set(found["phase"]) <= set(Phase) - {Phase.STANCE} and set(found["event"]) <= {0, *Event}
        assert np.isfinite(found["event_age_s"]).all()

    check()


def test_exp_and_asinh_are_as_good_as_floats(program):
    library = ctypes.CDLL(program("libfloat_math.so"))

    def applied(function, values):
        function.argtypes, function.restype = [ctypes.c_float], ctypes.c_float
        return [function(value) for value in values]

    sizes = np.geomspace(1e-8, 1e7, 5000).astype(np.float32).astype(float)
    rates = np.concatenate([sizes, -sizes, [0]])
    np.testing.assert_allclose(applied(library.float_asinh, rates), np.arcsinh(rates), rtol=3e-7, atol=2e-7)
    np.testing.assert_allclose(applied(library.exported_decay, sizes), np.exp(-sizes), rtol=5e-6, atol=1e-37)


@pytest.mark.parametrize("model", DETECTORS)
def test_needs_no_library_and_keeps_no_state_of_its_own(program, model):
    symbols = subprocess.run(["nm", "-P", program("freestanding.o", model)], capture_output=True, text=True).stdout
    assert "gait_detector_update T" in symbols
    assert {line.split()[1] for line in symbols.splitlines()} <= set("TtRr")

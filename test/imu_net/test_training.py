"""The network, its examples, and the file that training writes."""

import numpy as np
import pytest
from scipy.special import logit

from gait_phase_estimator.shoe.imu_net.model import ImuNetModel
from gait_phase_estimator.shoe.imu_net.windows import AXES, Grid, cut_windows
from gait_phase_tools.training.augmentation import draw_clip
from gait_phase_tools.training.imu_net_examples import Examples, swing_targets
from gait_phase_tools.training.simulated import gait_tracks
from support.commands import gait_phase

torch = pytest.importorskip("torch")
pytest.importorskip("onnx")

from gait_phase_tools.training.imu_net import RATES, WIDTHS, ImuNet, train  # noqa: E402


@pytest.fixture(scope="module")
def tracks():
    return gait_tracks("shoe", 3, np.random.default_rng(0))


def examples(tracks, rate):
    grid, _, streams_hz, softness_s = RATES[rate]
    source = Examples(tracks, 1, grid, streams_hz, softness_s, np.random.default_rng(1))
    drawn = np.concatenate([source.draw() for _ in range(6)])
    return np.ascontiguousarray(drawn[:, :AXES]), drawn[:, AXES]


def test_the_network_has_the_papers_number_of_parameters():
    assert sum(values.numel() for values in ImuNet(WIDTHS["imu-net"], 4, True).parameters()) == 487_154


def test_the_plain_u_nets_widths_label_every_column():
    with torch.no_grad():
        assert ImuNet(WIDTHS["u-net"], 2, False).eval()(torch.zeros(1, AXES, 24)).shape == (1, 2, 24)


@pytest.mark.parametrize("order", ["spatial-first", "temporal-first"])
@pytest.mark.parametrize("rate", RATES)
def test_it_learns_and_onnxruntime_gives_what_torch_gives(tmp_path, tracks, rate, order):
    network = train(tracks, tmp_path / "own.onnx", 0, {}, rate=rate, order=order, updates=40)
    windows, targets = examples(tracks, rate)
    model = ImuNetModel(tmp_path / "own.onnx")
    odds = np.array([model.swing_odds(window[None]) for window in windows])
    with torch.no_grad():
        scores = network(torch.from_numpy(windows)).numpy()
    np.testing.assert_allclose(odds, scores[:, 1] - scores[:, 0], atol=1e-4)
    assert np.mean(((odds > 0) == (targets > 0.5))[np.isfinite(targets)]) > 0.85


def test_targets_place_an_event_between_slow_samples(tracks):
    clip = draw_clip(tracks[0], np.random.default_rng(0), 15, 20)
    time_s = clip.series.time_s
    odds = logit(swing_targets(clip, time_s, 0.016))
    toe_off_s = next(step.toe_off_s for step in clip.steps[1:] if step.toe_off_s > 1)
    around = slice(np.searchsorted(time_s, toe_off_s) - 1, np.searchsorted(time_s, toe_off_s) + 1)
    assert np.interp(0, odds[around], time_s[around]) == pytest.approx(toe_off_s, abs=1e-6)


def test_a_window_holds_nothing_from_after_its_end_or_before_the_stream():
    time_s = np.arange(0, 3, 0.05)
    signals = np.where(time_s > time_s[10], np.nan, 1.0)[:, None] * np.ones(AXES)
    (window,) = cut_windows(Grid(20, 4), time_s, signals, time_s[[10]])
    assert np.flatnonzero(window.any(axis=0)).tolist() == list(range(9, 20))
    assert np.isfinite(window).all()


def test_the_command_repeats_itself_and_its_file_can_be_used(tmp_path):
    walk = tmp_path / "walk.csv"
    gait_phase("simulate", "--out", walk)
    options = ("--rate=20hz", "--order=temporal-first", "--updates=20", "--seed=4")
    for name in ("first.onnx", "second.onnx"):
        assert gait_phase("train", "imu-net", walk, "--out", tmp_path / name, *options).status == 0
    content = (tmp_path / "first.onnx").read_bytes()
    assert content == (tmp_path / "second.onnx").read_bytes()
    assert b"gait-phase train imu-net walk.csv --rate=20hz" in content and bytes(tmp_path) not in content
    assert ImuNetModel(tmp_path / "first.onnx").grid.rate_hz == 20


@pytest.mark.parametrize("option", ["--rate", "--order", "--widths"])
def test_a_wrong_choice_is_refused_before_anything_is_read(tmp_path, option):
    ended = gait_phase("train", "imu-net", tmp_path / "absent.csv", "--out", tmp_path / "own.onnx", option, "fast")
    assert f"{option} is 'fast'" in ended.err

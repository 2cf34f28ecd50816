import pytest

from gait_phase_recordings import Bag, write_bag, write_events
from gait_phase_recordings.bags.definitions import own_definitions
from support.commands import gait_phase, read_metrics, short_walk, write_walk


@pytest.fixture(scope="module")
def estimated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("estimated")
    path = write_walk(folder / "walk.csv", ["left_shoe", "left_thigh"])
    assert gait_phase("estimate", path, "--out", folder, "--bag").status == 0
    return folder / "walk" / "bag"


def evaluate(path):
    write_events(path, [event for event in short_walk().events if event.side == "left"])
    ended = gait_phase("evaluate", path, "--out", path.parent / "out")
    assert ended.status == 0, ended.err
    return next(iter(read_metrics(path.parent / "out")["recordings"].values()))


def recorded(source, path, latency_s, topics=("state", "events", "stride", "phase_variable"), namespace="/exo/left"):
    """The gait topics alone, as a recorder would have received them that much later."""
    with write_bag(path, own_definitions()) as bag:
        for topic, received_ns, message in Bag(source).messages([f"/left/gait/{topic}" for topic in topics]):
            bag.write(topic.replace("/left", namespace), received_ns / 1e9 + latency_s, message)
    return path


def test_a_bag_of_estimates_scores_as_its_imu_topics_do(estimated):
    own, again = evaluate(estimated)["detectors"].values()
    assert own["latency"]["max_ms"] is None
    assert own["events"]["heel_strike"]["matched"] > 5
    assert own["events"]["heel_strike"] == pytest.approx(again["events"]["heel_strike"], abs=0.01)
    assert own["cycle"] == pytest.approx(again["cycle"], abs=0.05)


@pytest.mark.parametrize("name", ["live", "live.db3"])
def test_latency_is_reported_and_counts_against_the_estimates(estimated, tmp_path, name):
    prompt = evaluate(recorded(estimated, tmp_path / "prompt.mcap", 0))["detectors"]["recorded"]
    recording = evaluate(recorded(estimated, tmp_path / name, 0.05))
    assert "a median latency of 50 ms" in " ".join(recording["warnings"])
    late = recording["detectors"]["recorded"]
    assert late["latency"]["median_ms"] == pytest.approx(50, abs=0.01)
    before, after = (each["events"]["toe_off"] for each in (prompt, late))
    assert after["bias_ms"] == before["bias_ms"]
    assert after["mean_delay_ms"] - before["mean_delay_ms"] == pytest.approx(50, abs=0.01)
    assert -6 < late["cycle"]["bias_percent"] - prompt["cycle"]["bias_percent"] < -3


def test_a_recorder_on_another_clock_leaves_the_latency_unknown(estimated, tmp_path):
    recording = evaluate(recorded(estimated, tmp_path / "live.mcap", 1.7e9))
    assert "the latency is unknown" in " ".join(recording["warnings"])
    assert recording["detectors"]["recorded"]["latency"]["median_ms"] is None
    assert recording["detectors"]["recorded"]["cycle"]["coverage"] > 0.8


@pytest.mark.parametrize("topics", [("discrete_phase", "events"), ("events",)])
def test_a_shoe_that_sends_only_phases_and_events_is_scored(estimated, tmp_path, topics):
    recording = evaluate(recorded(estimated, tmp_path / "shoe.mcap", 0.01, topics, namespace=""))
    assert "taken for the left leg" in " ".join(recording["warnings"])
    assert recording["detectors"]["recorded"]["events"]["heel_strike"]["f1"] > 0.8
    assert recording["detectors"]["recorded"]["cycle"]["rmse_percent"] is None

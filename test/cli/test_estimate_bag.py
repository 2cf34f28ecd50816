import csv
from collections import defaultdict

import numpy as np
import pytest
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory

from gait_phase_common.vocabulary import Event, Phase
from support.commands import gait_phase, write_walk


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("estimate")
    path = write_walk(out / "walk.csv", ["left_shoe", "left_thigh"])
    assert gait_phase("estimate", path, "--out", out, "--bag").status == 0
    return out / "walk"


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_foxglove_s_own_library_decodes_the_bag_and_finds_the_tables_in_it(folder):
    topics = defaultdict(list)
    with (folder / "bag" / "bag.mcap").open("rb") as file:
        reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
        assert reader.get_header().profile == "ros2"
        assert reader.get_summary().chunk_indexes
        for _, channel, _, message in reader.iter_decoded_messages():
            topics[channel.topic.removeprefix("/left/")].append(message)
    gait = {f"gait/{name}" for name in ("state", "discrete_phase", "events", "phase_variable", "stride", "speed")}
    assert set(topics) >= gait | {"shoe/imu/data_raw", "thigh/imu/data_raw"}
    states, events, strides = (rows(folder / f"{name}.csv") for name in ("state", "events", "strides"))
    assert [Phase(message.phase).word for message in topics["gait/state"]] == [row["phase"] for row in states]
    cycles = [float(row["cycle"] or "nan") for row in states]
    np.testing.assert_allclose([message.cycle for message in topics["gait/state"]], cycles, atol=1e-4)
    assert [Event(message.event).word for message in topics["gait/events"]] == [row["event"] for row in events]
    times_s = [message.stamp.sec + message.stamp.nanosec / 1e9 for message in topics["gait/events"]]
    assert times_s == pytest.approx([float(row["time_s"]) for row in events], abs=1e-6)
    speeds = [float(row["speed_mps"] or "nan") for row in strides]
    np.testing.assert_allclose([message.speed_mps for message in topics["gait/speed"]], speeds, atol=1e-4)


def test_the_bag_is_a_recording_that_gives_the_same_events(folder, tmp_path):
    for _ in range(2):
        assert gait_phase("estimate", folder / "bag", "--out", tmp_path, "--bag").status == 0
    assert rows(tmp_path / "bag" / "events.csv") == rows(folder / "events.csv") != []


def test_the_bag_never_replaces_the_one_that_is_being_read(tmp_path):
    path = write_walk(tmp_path / "bag" / "bag")
    before = (path / "bag.mcap").read_bytes()
    assert gait_phase("estimate", path, "--out", tmp_path, "--bag").status == 1
    assert (path / "bag.mcap").read_bytes() == before


def test_a_bag_left_from_an_earlier_run_is_named_and_has_no_latency(tmp_path):
    path = write_walk(tmp_path / "walk.csv")
    assert "earlier run" not in gait_phase("estimate", path, "--out", tmp_path, "--bag").err
    assert "earlier run" in gait_phase("estimate", path, "--out", tmp_path).err
    ended = gait_phase("evaluate", tmp_path / "walk" / "bag", "--out", tmp_path)
    assert ended.status == 0 and "latency" not in ended.out

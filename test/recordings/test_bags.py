"""The bags here are written by the rosbags and mcap libraries, not by ours."""

import gzip
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from mcap.writer import CompressionType, Writer
from rosbags import rosbag1, rosbag2
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore

from gait_phase_common.errors import InputError
from gait_phase_recordings import Bag, ReadOptions, open_recording, write_bag, write_recording
from support.shared import shared_path

IMU = "sensor_msgs/msg/Imu"
ROS1, ROS2 = get_typestore(Stores.ROS1_NOETIC), get_typestore(Stores.ROS2_JAZZY)
TOPIC = "/left/shoe/imu/data_raw"
RECEIVED_FROM_S = 1_700_000_000
KINDS = [
    *("mcap", "mcap file", "mcap message", "mcap storage"),
    *("sqlite3", "sqlite3 file", "sqlite3 message"),
    *("ros1", "ros1 bz2", "ros1 lz4"),
]


def record(path, topics, kind="mcap", rows=slice(None), stamp=lambda time_s: time_s, frame="imu", little_endian=True):
    """Write each topic's series in turn; returns the file that holds the messages."""
    storage, _, compression = kind.upper().partition(" ")
    store = ROS1 if storage == "ROS1" else ROS2
    if store is ROS1:
        writer = rosbag1.Writer(path)
        if compression:
            writer.set_compression(rosbag1.Writer.CompressionFormat[compression])
    else:
        writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
        if compression:
            writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    vector, zeros = store.types["geometry_msgs/msg/Vector3"], np.zeros(9)
    with writer:
        for topic, series in topics.items():
            connection = writer.add_connection(topic, IMU, typestore=store)
            for time_s, gyro, accel, quat in series.samples()[rows]:
                when = store.types["builtin_interfaces/msg/Time"](*divmod(round(stamp(time_s) * 1e9), 10**9))
                header = store.types["std_msgs/msg/Header"](*([7] if store is ROS1 else []), when, frame)
                w, x, y, z = quat or (1.0, 0.0, 0.0, 0.0)
                orientation = store.types["geometry_msgs/msg/Quaternion"](x, y, z, w)
                message = store.types[IMU](header, orientation, zeros, vector(*gyro), zeros, vector(*accel), zeros)
                if store is ROS1:
                    data = store.serialize_ros1(message, IMU)
                else:
                    data = store.serialize_cdr(message, IMU, little_endian=little_endian)
                writer.write(connection, RECEIVED_FROM_S * 10**9 + round(time_s * 1e9), data)
    return path if store is ROS1 else next(file for file in path.iterdir() if file.name != "metadata.yaml")


@pytest.fixture(scope="module")
def walk(make_walk):
    return make_walk(1)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_bag_is_read_in_order_as_a_folder_or_a_bare_file(kind, make_walk, tmp_path, assert_same):
    walk, path = make_walk(1, ("left_shoe", "left_thigh")), tmp_path / "walk"
    file = record(path, {TOPIC: walk["left_shoe"], "/exo/left_thigh/imu": walk["left_thigh"]}, kind)
    recording = open_recording(path)
    assert_same(recording.load(), walk)
    assert (recording.warnings, recording.fraction_read) == ([], 1)
    assert [sensor for sensor, _ in recording.samples()] == ["left_shoe", "left_thigh"] * 100
    assert_same(open_recording(file.rename(tmp_path / f"50% #1? {file.name}")).load(), walk)


@pytest.mark.parametrize("little_endian", [True, False])
def test_any_frame_name_and_byte_order_is_decoded(little_endian, make_walk, tmp_path, assert_same):
    walk = make_walk(0.1, quat=True)
    for length in range(9):
        file = record(
            tmp_path / str(length), {TOPIC: walk["left_shoe"]}, frame="f" * length, little_endian=little_endian
        )
        assert_same(open_recording(file).load(), walk)


@pytest.mark.parametrize("kind", ["mcap", "sqlite3 file"])
def test_a_split_bag_without_metadata_is_read_in_the_order_of_its_numbers(kind, make_walk, tmp_path, assert_same):
    walk, folder = make_walk(1.2), tmp_path / "walk"
    folder.mkdir()
    for part in range(12):
        file = record(tmp_path / f"walk_{part}", {TOPIC: walk["left_shoe"]}, kind, slice(10 * part, 10 * part + 10))
        file.rename(folder / file.name)
    (folder / file.name.replace("11", "12")).touch()
    recording = open_recording(folder)
    assert_same(recording.load(), walk)
    assert "metadata.yaml" in recording.warnings[0] and "walk_12" in recording.warnings[1]
    next(folder.glob("walk_5.*")).unlink()
    assert "a part of this split bag is missing" in open_recording(folder).warnings


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("mcap", "{0}_walk_2026_05_23-10_{0:02}_07.mcap"),
        ("sqlite3", "rosbag2_2021_06_25-15_10_54_{0}.db3"),
        ("ros1", "walk_2017-12-29-01-{0:02}-23_{0}.bag"),
    ],
)
def test_parts_keep_their_order_under_each_recorders_dated_names(kind, name, make_walk, tmp_path, assert_same):
    walk, folder = make_walk(1.2), tmp_path / "walk"
    folder.mkdir()
    names = [name.format(part) for part in range(12)]
    for part in range(12):
        file = record(tmp_path / str(part), {TOPIC: walk["left_shoe"]}, kind, slice(10 * part, 10 * part + 10))
        file.rename(folder / names[part])
    assert_same(open_recording(folder).load(), walk)
    (folder / "metadata.yaml").write_text(f"rosbag2_bagfile_information: {{relative_file_paths: {names[:-1]}}}")
    recording = open_recording(folder)
    assert_same(recording.load(), walk)
    assert recording.warnings == []


@pytest.mark.parametrize("names", [("a_0", "b_1"), ("2017-12-29-01-00-00_0", "2017-12-30-01-00-00_0")])
def test_separate_bags_in_one_folder_are_not_joined(names, walk, tmp_path):
    for name in names:
        record(tmp_path / f"{name}.bag", {TOPIC: walk["left_shoe"]}, "ros1")
    with pytest.raises(InputError, match="several bags"):
        open_recording(tmp_path)


@pytest.mark.parametrize("kind", ["mcap", "mcap storage", "mcap file", "sqlite3", "sqlite3 file", "ros1", "ros1 lz4"])
def test_a_bag_cut_by_power_loss_keeps_what_is_whole_and_says_so(kind, make_walk, tmp_path, assert_same):
    # Long enough for several chunks, and for SQLite to put its inner pages beyond the cut.
    walk = make_walk(70)
    walk["left_shoe"].accel[:] += np.random.default_rng(0).normal(0, 0.01, (7000, 3))
    file = record(tmp_path / "walk", {TOPIC: walk["left_shoe"]}, kind)
    whole = file.read_bytes()
    for share, zeros in ((0.43, 0), (0.81, 0), (0.61, len(whole) // 4)):
        file.write_bytes(whole[: int(share * len(whole))] + bytes(zeros))
        recording = open_recording(tmp_path / "walk")
        read = recording.load()
        kept = len(read["left_shoe"].time_s)
        assert (share - 0.25) * 7000 < kept < 7000
        assert_same(read, walk, rows=slice(kept))
        assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize("kind", ["mcap", "mcap storage", "sqlite3", "ros1"])
def test_a_bag_cut_or_damaged_anywhere_gives_samples_or_one_line(kind, make_walk, tmp_path):
    file = record(tmp_path / "walk", {TOPIC: make_walk(0.3)["left_shoe"]}, kind)
    whole = file.read_bytes()
    for at in [*range(0, 130, 7), *range(130, len(whole), len(whole) // 40)]:
        for content in (whole[:at], whole[:at] + b"\xff" * 9 + whole[at + 9 :]):
            file.write_bytes(content)
            try:
                assert 0 < len(list(open_recording(file).samples())) <= 30
            except InputError as error:
                assert str(error).startswith(str(file))


@pytest.mark.parametrize("type_name", [IMU, "sensor_msgs/Imu"])
@pytest.mark.parametrize("compression", CompressionType)
def test_foxgloves_mcap_files_keep_their_whole_chunks_when_cut(compression, type_name, walk, tmp_path, assert_same):
    path = tmp_path / "walk.mcap"
    with path.open("wb") as file:
        writer = Writer(file, chunk_size=3000, compression=compression)
        writer.start("ros2")
        channel = writer.register_channel(TOPIC, "cdr", writer.register_schema(type_name, "ros2msg", b""))
        for _, time_ns, data in Bag(record(tmp_path / "source", {TOPIC: walk["left_shoe"]})).raw_messages([TOPIC]):
            writer.add_message(channel, time_ns, data, time_ns)
        writer.finish()
    assert_same(open_recording(path).load(), walk)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    read = open_recording(path).load()
    assert_same(read, walk, rows=slice(max(len(read["left_shoe"].time_s), 50)))


@pytest.mark.parametrize("kind", ["mcap", "sqlite3"])
def test_a_bag_file_may_be_gzipped(kind, walk, tmp_path, assert_same):
    file = record(tmp_path / "walk", {TOPIC: walk["left_shoe"]}, kind)
    packed = tmp_path / f"{file.name}.gz"
    packed.write_bytes(gzip.compress(file.read_bytes()))
    assert_same(open_recording(packed).load(), walk)


def test_messages_left_in_the_write_ahead_log_are_read_and_the_bag_is_untouched(walk, tmp_path):
    file = record(tmp_path / "live", {TOPIC: walk["left_shoe"]}, "sqlite3")
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("INSERT INTO messages SELECT NULL, topic_id, timestamp + 1000000000, data FROM messages")
        database.commit()
        crashed = shutil.copytree(tmp_path / "live", tmp_path / "crashed")
    before = {file: file.read_bytes() for file in crashed.iterdir()}
    assert len(list(open_recording(crashed).samples())) == 200
    assert {file: file.read_bytes() for file in crashed.iterdir()} == before


def test_topics_that_name_no_place_are_listed_until_they_are_mapped(walk, tmp_path, assert_same):
    two = record(tmp_path / "two", dict.fromkeys(["/imu0/data", "/imu1/data"], walk["left_shoe"]))
    with pytest.raises(InputError, match=r"/imu0/data, /imu1/data .*--map"):
        open_recording(two)
    recording = open_recording(two, ReadOptions({"imu1": "left_shoe"}))
    assert_same(recording.load(), walk)
    assert "not read: /imu0/data" in recording.warnings[0]

    lone = open_recording(record(tmp_path / "one", {"/imu": walk["left_shoe"]}))
    assert lone.sensors == ("body",)
    with pytest.raises(InputError, match="--map /imu=left_shoe"):
        lone.require_leg_sensor()


def test_unstamped_messages_take_the_receive_time_or_the_stated_rate(walk, tmp_path):
    file, time_s = record(tmp_path / "all", {TOPIC: walk["left_shoe"]}, stamp=lambda t: 0), walk["left_shoe"].time_s
    for rate_hz, expected_s in ((None, time_s), (50, 2 * time_s)):
        recording = open_recording(file, ReadOptions(rate_hz=rate_hz))
        np.testing.assert_allclose(recording.load()["left_shoe"].time_s - RECEIVED_FROM_S, expected_s, atol=1e-6)
        assert "no running header stamps" in recording.warnings[0]

    recording = open_recording(record(tmp_path / "one", {TOPIC: walk["left_shoe"]}, stamp=lambda t: t * (t != 0.5)))
    np.testing.assert_array_equal(recording.load()["left_shoe"].time_s, time_s)
    assert "1 messages" in recording.warnings[0]


@pytest.mark.parametrize(
    "stamp",
    [lambda t: int(t) + t % 1 / 1e6, lambda t: int(t) + t % 1 / 1e3, int, lambda t: int(t) + (t + 3.7) % 4.294967296],
    ids=["milliseconds", "microseconds", "seconds alone", "overflow"],
)
def test_a_wrong_nanosec_gives_way_to_the_receive_times(stamp, make_walk, tmp_path):
    walk = make_walk(5)["left_shoe"]
    file = record(tmp_path / "walk", {TOPIC: walk}, stamp=stamp)
    recording = open_recording(file)
    np.testing.assert_allclose(recording.load()["left_shoe"].time_s - RECEIVED_FROM_S, walk.time_s, atol=1e-6)
    assert "receive times" in recording.warnings[0]
    assert open_recording(file, ReadOptions(times="stamps")).load()["left_shoe"].time_s.max() < 10


def test_running_stamps_are_kept_at_any_pace_unless_the_receive_times_are_chosen(walk, tmp_path):
    file, time_s = (
        record(tmp_path / "fast", {TOPIC: walk["left_shoe"]}, stamp=lambda t: 4 * t),
        walk["left_shoe"].time_s,
    )
    for times, expected_s in ((None, 4 * time_s), ("received", RECEIVED_FROM_S + time_s)):
        found_s = open_recording(file, ReadOptions(times=times)).load()["left_shoe"].time_s
        np.testing.assert_allclose(found_s, expected_s, rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "topic"),
    [
        ("empty", "/rosout"),
        ("mcap_no_imu", "/topic"),
        ("sqlite_no_imu", "/topic"),
        ("split_without_metadata", "/chatter"),
    ],
)
def test_real_bags_without_an_imu_list_their_topics(name, topic):
    path = shared_path(f"samples/bags/{name}")
    with pytest.raises(InputError, match=f"no sensor_msgs/Imu.*{topic} "):
        open_recording(path)
    bag = Bag(path)
    assert len(list(bag.messages([topic]))) == bag.topics[topic].count


@pytest.mark.parametrize("name", ["walk", "walk.mcap", "walk.db3", "walk.bag"])
def test_another_reader_understands_our_bags(name, make_walk, tmp_path):
    walk = make_walk(0.5, quat=True, start_s=3.0)
    write_recording(tmp_path / name, walk)
    with AnyReader([tmp_path / name]) as reader:
        topics = [(link.topic, reader.deserialize(data, IMU)) for link, _, data in reader.messages()]
    (raw_topic, raw), (topic, oriented) = topics[-2:]
    time_s, gyro, accel, quat = walk["left_shoe"].samples()[-1]
    assert (raw_topic, topic, len(topics)) == (TOPIC, "/left/shoe/imu/data", 100)
    assert (raw.header.stamp.sec, raw.header.stamp.nanosec, time_s) == (3, 490_000_000, 3.49)
    assert (raw.angular_velocity.y, raw.linear_acceleration.z, raw.orientation_covariance[0]) == (gyro[1], accel[2], -1)
    assert (oriented.orientation.w, oriented.orientation.y) == (quat[0], quat[2])


@pytest.mark.parametrize("name", ["out", "out.db3"])
def test_messages_of_our_own_types_are_written_and_read_with_their_receive_times(name, tmp_path):
    definitions = {"lab_msgs/msg/Step": "uint8 LEFT=1\nbuiltin_interfaces/Time stamp\nfloat32 length_m\n"}
    with write_bag(tmp_path / name, definitions) as bag:
        bag.write("/steps", 2.5, bag.types["lab_msgs/msg/Step"](stamp=bag.stamp(2.25), length_m=0.5))
    ((topic, received_ns, message),) = Bag(tmp_path / name).messages(["/steps", "/absent"])
    assert (topic, received_ns, message.stamp.nanosec, message.length_m) == ("/steps", 2_500_000_000, 250_000_000, 0.5)


@pytest.mark.parametrize("name", ["walk", "walk.mcap"])
def test_a_failed_write_leaves_the_earlier_bag_and_nothing_else(name, walk, tmp_path, assert_same):
    for _ in range(2):
        write_recording(tmp_path / name, walk)
    with pytest.raises(InputError, match="cannot hold"), write_bag(tmp_path / name) as bag:
        bag.write_imu("body", walk["left_shoe"].samples()[0]._replace(time_s=1.7e12))
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert_same(open_recording(tmp_path / name).load(), walk)


def test_a_bag_of_somebody_else_is_never_replaced(walk, tmp_path):
    record(tmp_path / "theirs", {TOPIC: walk["left_shoe"]})
    with pytest.raises(InputError, match="other files"):
        write_recording(tmp_path / "theirs", walk)


@pytest.mark.parametrize("name", ["walk", "walk.mcap", "walk.db3", "walk.bag"])
def test_a_bag_is_written_into_a_folder_of_any_name(name, walk, tmp_path, assert_same):
    folder = tmp_path / "run #1? 50%41 \u00e9"
    write_recording(folder / name, walk)
    assert_same(open_recording(folder / name).load(), walk)
    assert list(tmp_path.iterdir()) == [folder]

import csv
import gzip

import pytest

from support.commands import gait_phase, read_metrics, write_walk
from support.shared import shared_path

COMMANDS = ["estimate", "evaluate"]
HEADER = "time_s," + ",".join(f"left_shoe_{kind}_{axis}" for kind in ("gyro", "accel") for axis in "xyz") + "\n"


def results(command, folder):
    """What a command found, by the recordings' names."""
    if command == "evaluate":
        return {name: each["detectors"] for name, each in read_metrics(folder)["recordings"].items()}
    return {each.name: [file.read_text() for file in sorted(each.iterdir())] for each in folder.iterdir()}


@pytest.mark.parametrize("command", COMMANDS)
def test_jobs_change_nothing_and_a_bad_file_stops_no_other(tmp_path, command):
    (tmp_path / "b.csv").write_text("not a recording\n")
    paths = [write_walk(tmp_path / "a.csv"), tmp_path / "b.csv", write_walk(tmp_path / "c.csv", ["right_shoe"])]
    for jobs in (1, 2):
        ended = gait_phase(command, *paths, "--out", tmp_path / str(jobs), "--jobs", jobs)
        assert ended.status == 1
        assert [line.split(": ")[1] for line in ended.err.splitlines() if line.startswith("error")] == [str(paths[1])]
    assert set(results(command, tmp_path / "1")) == {"a", "c"}
    assert results(command, tmp_path / "1") == results(command, tmp_path / "2")


@pytest.mark.parametrize("command", COMMANDS)
def test_inputs_of_one_name_keep_their_own_results(tmp_path, command):
    first = write_walk(tmp_path / "monday" / "walk.csv")
    second = write_walk(tmp_path / "friday" / "Walk.mcap", ["right_shoe"])
    third = write_walk(tmp_path / "walk-2.csv", ["left_thigh"])
    assert gait_phase(command, first, second, third, first, "--out", tmp_path / "out").status == 0
    found = results(command, tmp_path / "out")
    assert set(found) == {"walk", "Walk-3", "walk-2"}
    assert len(set(map(str, found.values()))) == 3


@pytest.mark.parametrize("command", COMMANDS)
def test_a_pattern_may_bring_the_events_files_along(tmp_path, command):
    write_walk(tmp_path / "walk.csv", events=True)
    assert gait_phase(command, *sorted(tmp_path.glob("*.csv")), "--out", tmp_path / "out").status == 0
    assert set(results(command, tmp_path / "out")) == {"walk"}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("absent.csv", None),
        ("empty.csv", b""),
        ("header.csv", HEADER.encode()),
        ("unknown.csv", (HEADER + "".join(f"{n / 100},nan,nan,nan,nan,nan,nan\n" for n in range(300))).encode()),
        ("binary.csv", bytes(range(256)) * 8),
        ("cut.csv.gz", gzip.compress(HEADER.encode())[:20]),
        ("text.mcap", b"time_s\n"),
        ("text.db3", b"SQLite format 3\0" + bytes(99)),
        ("walk.events.csv", b"time_s,side,event\n"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gives_one_line_and_leaves_nothing(tmp_path, command, name, content):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    ended = gait_phase(command, tmp_path / name, "--out", tmp_path / "out")
    assert (ended.status, ended.err.count("\n")) == (1, 1)
    assert ended.err.startswith(f"error: {tmp_path / name}: ")
    assert not list(tmp_path.glob("out/*"))


@pytest.mark.parametrize(("command", "name"), [("estimate", "state/state.csv"), ("evaluate", "metrics.json")])
def test_an_input_is_never_overwritten(tmp_path, command, name):
    path = tmp_path / name
    path.parent.mkdir(exist_ok=True)
    before = write_walk(tmp_path / "walk.csv").rename(path).read_bytes()
    ended = gait_phase(command, path, "--out", tmp_path)
    assert ended.status == 1
    assert "would overwrite the input" in ended.err
    assert path.read_bytes() == before


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("name", ["empty", "mcap_no_imu", "split_without_metadata", "sqlite_no_imu"])
def test_a_bag_without_an_imu_gets_a_list_of_its_topics(tmp_path, command, name):
    ended = gait_phase(command, shared_path(f"samples/bags/{name}"), "--out", tmp_path)
    assert (ended.status, ended.err.count("\n")) == (1, 1)
    assert "topics" in ended.err


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("xsens_mt_manager_left_shoe.txt", "--rate 100 --map body=left_shoe"),
        ("xio_ngimu_shoe.csv", "--map body=left_shoe"),
        ("arduino_shoe_run.csv", "--map body=left_shoe"),
        ("gaitmap_both_shoes.csv", "--rate 204.8 --map left=left_shoe --map right=right_shoe"),
        ("ios_core_motion_pocket.csv", "--rate 50 --map body=right_thigh"),
    ],
)
def test_every_sample_export_gives_strides(tmp_path, name, options):
    for command in COMMANDS:
        ended = gait_phase(command, shared_path(f"samples/exports/{name}"), "--out", tmp_path, *options.split())
        assert ended.status == 0, ended.err
    ((folder, recording),) = read_metrics(tmp_path)["recordings"].items()
    with (tmp_path / folder / "strides.csv").open() as file:
        assert len(list(csv.DictReader(file))) == recording["detectors"]["rsvm"]["strides"]["count"] >= 3

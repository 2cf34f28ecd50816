import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import Event
from gait_phase_recordings import ReferenceEvent, open_recording, read_events, write_events, write_recording
from gait_phase_tools.converting import convert
from support.shared import shared_path

EVENTS = [ReferenceEvent(0.5, "left", Event.HEEL_STRIKE)]


def copy(source, output):
    recording = open_recording(source)
    convert(recording, output, lambda fraction: None)
    return recording.warnings


@pytest.mark.parametrize("start_s", [0.0, 1.7e9])
@pytest.mark.parametrize("middle", ["b", "b.mcap", "b.db3", "b.bag", "b.csv.gz"])
def test_a_round_trip_keeps_every_time_value_fault_and_event(middle, start_s, make_walk, tmp_path):
    walk = make_walk(4, ("left_shoe", "body"), start_s=start_s) | make_walk(4, ["left_thigh"], True, start_s)
    walk["body"] = replace(walk["body"], gyro=np.full((400, 3), np.nan))
    walk["left_shoe"].accel[7, 1] = np.nan
    for series in walk.values():
        series.time_s[20] = series.time_s[19]
        series.time_s[380:] = series.time_s[:20]
        series.time_s[380] += 0.005
    write_recording(tmp_path / "a.csv", walk)
    write_events(tmp_path / "a.csv", EVENTS)
    assert copy(tmp_path / "a.csv", tmp_path / middle) == copy(tmp_path / middle, tmp_path / "c.csv") == []
    assert (tmp_path / "c.csv").read_text() == (tmp_path / "a.csv").read_text()
    assert read_events(tmp_path / "c.csv") == EVENTS


def test_sensors_with_their_own_times_share_a_table(make_walk, tmp_path, assert_same):
    walk = make_walk(1, ("left_shoe", "right_shoe"))
    right = walk["right_shoe"]
    walk["right_shoe"] = ImuSeries(right.time_s[::3] + 0.001, right.gyro[::3], right.accel[::3])
    write_recording(tmp_path / "walk.csv", walk)
    assert_same(open_recording(tmp_path / "walk.csv").load(), walk)


def test_neither_the_input_nor_other_events_are_overwritten(make_walk, tmp_path):
    for name in ("a.csv", "bag"):
        write_recording(tmp_path / name, make_walk(1))
    write_events(tmp_path / "a.csv", EVENTS)
    write_events(tmp_path / "b.csv", [EVENTS[0]._replace(side="right")])
    (tmp_path / "link.csv").symlink_to("a.csv")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    for source, output in (
        *(("a.csv", output) for output in ("a.csv", "link.csv", "b.mcap", "a.events.csv", "c.xlsx")),
        *(("bag", "bag"), ("bag", "bag/bag.mcap"), ("bag/bag.mcap", "bag")),
    ):
        with pytest.raises(InputError):
            copy(tmp_path / source, tmp_path / output)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


@pytest.mark.parametrize("name", ["walk.csv.gz", "walk.mcap", "walk.db3", "walk.bag"])
def test_memory_does_not_grow_with_the_length_of_a_recording(name, make_walk, tmp_path):
    peaks = []
    for seconds in (10, 100) if "csv" in name else (65, 130):
        write_recording(tmp_path / name, make_walk(seconds))
        tracemalloc.start()
        count = sum(1 for _ in open_recording(tmp_path / name).samples())
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert count == 100 * seconds
    assert peaks[1] < 1.3 * peaks[0]


def test_the_command_converts_a_real_export_and_refuses_in_one_line(gait_phase, tmp_path):
    export = shared_path("samples/exports/xsens_mt_manager_left_shoe.txt")
    refused = gait_phase("convert", export, "walk")
    assert refused.returncode == 1 and refused.stderr.count("\n") == 1
    assert export.name in refused.stderr and "--rate" in refused.stderr
    assert gait_phase("convert", export, "walk", "--rate", 100, "--map", "body=left_shoe").returncode == 0
    read = open_recording(tmp_path / "walk").load()["left_shoe"]
    assert read.quat.shape == (3000, 4) and read.rate_hz == pytest.approx(100)

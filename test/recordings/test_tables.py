import gzip
import re
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gait_phase_common.errors import InputError
from gait_phase_recordings import ReadOptions, open_recording, write_recording
from support.shared import shared_path

CHANNELS = [(kind, axis) for kind in ("gyro", "accel") for axis in "xyz"]
OWN_NAMES = [f"left_shoe_{kind}_{axis}" for kind, axis in CHANNELS]
ON_LEFT_SHOE = {"body": "left_shoe"}


@pytest.fixture(scope="module")
def walk(make_walk):
    return make_walk()


@pytest.fixture(scope="module")
def clean(walk):
    return table(walk)


@pytest.fixture
def opened(tmp_path):
    def open_content(content, **options):
        path = tmp_path / "walk.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return open_recording(path, ReadOptions(**options))

    return open_content


def table(walk, names=OWN_NAMES, time_name="time_s", time=repr, gyro_scale=1.0, accel_scale=1.0):
    one = walk["left_shoe"]
    values = np.column_stack([one.gyro * gyro_scale, one.accel * accel_scale]).tolist()
    rows = [[time(time_s), *map(repr, row)] for time_s, row in zip(one.time_s.tolist(), values, strict=True)]
    return "".join(",".join(row) + "\n" for row in [[time_name, *names], *rows])


def each_line(text, change):
    return "".join(change(line) + "\n" for line in text.splitlines())


def with_line(text, number, line, replace=False):
    lines = text.splitlines()
    lines[number - 1 : number - 1 + replace] = [line]
    return "\n".join(lines) + "\n"


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: ("Geh\u00fcbung, 20 \u00b0C\n" + text).encode("cp1252"),
    "gzip under another name": lambda text: gzip.compress(text.encode()),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": lambda text: text.rstrip(),
    "zeros at the end": lambda text: text + "\0" * 300_000,
    "semicolons and decimal commas": lambda text: "sep=;\n" + text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: each_line(text, lambda x: '"' + x.replace(",", '","') + '"').replace(
        ".", ","
    ),
    "aligned with spaces": lambda text: each_line(text, lambda line: "  " + line.replace(",", "   ")),
    "space after commas": lambda text: text.replace(",", ", "),
    "capitals": str.upper,
    "names as words": lambda text: text.replace("_", " ").title(),
    "title and comments": lambda text: "Walk 3\nDate,2024-01-02\n\n" + with_line(text, 9, "# turned, 180, left"),
    "commented header": lambda text: "# " + text,
    "comment that names columns": lambda text: "# has accel_x, accel_y, accel_z\n" + text,
    "empty rows": lambda text: with_line(with_line(text, 2, ""), 9, ",,,,,,") + " \n\n",
    "trailing commas": lambda text: each_line(text, lambda line: line + ","),
    "columns reversed": lambda text: each_line(text, lambda line: ",".join(line.split(",")[::-1])),
    "a column of notes": lambda text: each_line(text, lambda line: '"a, b",' + line).replace('"a, b"', "note", 1),
    "a row of units": lambda text: with_line(text, 2, "s,rad/s,rad/s,rad/s,m/s\u00b2,m/s^2,m/s/s"),
    "place above the names": lambda text: ",Left foot,,,,,\n" + text.replace("left_shoe_", ""),
    "each line in quotes": lambda text: each_line(text, lambda line: f'"{line}"'),
    "comments after the cells": lambda text: text.replace("\n0.5,", "  # turned, left\n0.5,"),
    "typographic minus": lambda text: text.replace(",-", ",\u2212"),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_as_people_save_it_gives_the_clean_result(way, clean, walk, opened, assert_same):
    assert_same(opened(SAVED_AS[way](clean)).load(), walk)


@pytest.mark.parametrize(
    ("gyro", "accel"),
    [
        ("Gyroscope {} (deg/s)", "Accelerometer {} (g)"),
        ("Gyr{} [\u00b0/s]", "Acc{} [G]"),
        ("gyro_{}_dps", "accel_{}_g"),
        ("{}-axis gyro in deg/s", "{}-axis accel in g"),
        ("g{}", "a{}"),
        ("As{}(\u00b0/s)", "Acc{}(g)"),
        ("Drehrate {} [\u00b0/s]", "Beschleunigung {} [g]"),
        ("{}-axis (deg/s)", "{}-axis (g)"),
        ("gyroRotation{}", "accelerometerAcceleration{}(G)"),
        ("S1_Gyro_{}_CAL", "S1_Accel_LN_{}_CAL"),
        ('"Gyro Sensor {},deg/s"', '"Accel Sensor {},g"'),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_other_names_and_units_are_converted(gyro, accel, encoding, walk, opened, assert_same):
    names = [(gyro if kind == "gyro" else accel).format(axis.upper()) for kind, axis in CHANNELS]
    text = table(walk, names, gyro_scale=180 / np.pi, accel_scale=1 / 9.80665)
    assert_same(opened(text.encode(encoding), sensor_map=ON_LEFT_SHOE).load(), walk, atol=1e-9)


UNITS = ["s", *["deg/s"] * 3, *["g"] * 3]
NAMES_AND_UNITS = list(zip(["time", *OWN_NAMES], UNITS, strict=True))


@pytest.mark.parametrize(
    ("header", "separator"),
    [
        (f"{','.join(UNITS)}\ntime,{','.join(OWN_NAMES)}", ","),
        (f"time,{','.join(OWN_NAMES)}\n# {', '.join(UNITS)}", ","),
        (";".join(f'"{name}\n({unit})"' for name, unit in NAMES_AND_UNITS), ";"),
        (" ".join(f"{name} [{unit}]" for name, unit in NAMES_AND_UNITS), " "),
    ],
)
def test_units_are_found_wherever_the_header_has_them(header, separator, walk, opened, assert_same):
    rows = table(walk, gyro_scale=180 / np.pi, accel_scale=1 / 9.80665).partition("\n")[2]
    assert_same(opened(f"{header}\n{rows.replace(',', separator)}").load(), walk, atol=1e-9)


@pytest.mark.parametrize(
    ("others", "accel_z"), [("", 1.0), ("gravity_{}", 10.5), ("accelerometer_{}", 9.5), ("accel_{},gravity_{}", 9.5)]
)
def test_linear_acceleration_gets_the_gravity_beside_it(others, accel_z, opened):
    kinds = ["linear_acceleration_{}", *filter(None, others.split(","))]
    header = ",".join(kind.format(axis) for kind in kinds for axis in "xyz")
    recording = opened(f"time_s,{header}\n0,0,0,1{',0,0,9.5' * (len(kinds) - 1)}\n", accel_unit="m/s2")
    assert recording.load()["body"].accel.tolist() == [[0, 0, accel_z]]


BEFORE_MIDNIGHT = datetime(2024, 3, 13, 23, 59, 59, tzinfo=timezone.utc)


def dated(layout, start=BEFORE_MIDNIGHT):
    return lambda time_s: (start + timedelta(seconds=time_s)).strftime(layout)


@pytest.mark.parametrize(
    ("name", "time", "start_s"),
    [
        ("Time (ms)", lambda t: f"{t * 1e3:.0f}", 0),
        ("time_us", lambda t: f"{t * 1e6:.0f}", 0),
        ("millis", lambda t: f"{t * 1e3:.0f}", 0),
        ("time", lambda t: f"{t * 1e3:.0f}", 0),
        ("timestamp", lambda t: f"{1.7e9 + t:.2f}", 1.7e9),
        ("timestamp", lambda t: f"{1.7e12 + t * 1e3:.0f}", 1.7e9),
        ("%time", lambda t: str(17 * 10**17 + round(t * 1e9)), 1.7e9),
        ("time_s", dated("%Y-%m-%dT%H:%M:%S.%fZ"), BEFORE_MIDNIGHT.timestamp()),
        ("Date", dated("%Y-%m-%d %H:%M:%S.%f+01:00"), BEFORE_MIDNIGHT.timestamp() - 3600),
        ("Date", dated("%d.%m.%Y %H:%M:%S.%f"), BEFORE_MIDNIGHT.timestamp()),
        ("Date", dated("%m/%d/%Y %I:%M:%S.%f %p"), BEFORE_MIDNIGHT.timestamp()),
        ("Time", dated("%H:%M:%S.%f"), 86_399),
        ("Time", dated("%d-%b-%Y %H:%M:%S.%f"), BEFORE_MIDNIGHT.timestamp()),
        ("Time", dated('"%B %d, %Y %H:%M:%S.%f"'), BEFORE_MIDNIGHT.timestamp()),
        ("Time", lambda t: f"{t:g} sec", 0),
        ("Time", lambda t: f"0:00:{t:g}", 0),
        ("Time", lambda t: f"0:0:{int(t)}:{round(t % 1 * 1e3)}", 0),
        ("Time", dated("%M:%S.%f"), 3599),
        ("millis", lambda t: str(round(65_000 + t * 1e3) % 2**16), 65),
        ("micros", lambda t: str(round(4294e6 + t * 1e6) % 2**32), 4294),
        ("delta_time_s,uptime (s)", lambda t: f"{0.01 + t % 0.03 / 10},{t}", 0),
        ("%time,field.header.stamp", lambda t: f"{(1.7e9 + t + t % 0.03 / 10) * 1e9:.0f},{(5 + t) * 1e9:.0f}", 5),
        ("header.stamp.sec,header.stamp.nanosec", lambda t: f"{17 * 10**8 + int(t)},{t % 1 * 1e9:.0f}", 1.7e9),
        ("Time,header.stamp.secs,header.stamp.nsecs", lambda t: f"{t + 9},{int(t)},{t % 1 * 1e9:.0f}", 0),
        ("Time,header.stamp.secs,header.stamp.nsecs", lambda t: f"{t + 9},0,0", 9),
    ],
)
def test_times_in_any_form_become_seconds(name, time, start_s, walk, opened):
    read = opened(table(walk, time_name=name, time=time)).load()["left_shoe"]
    np.testing.assert_allclose(read.time_s - start_s, walk["left_shoe"].time_s, rtol=0, atol=1e-6)


def test_a_counter_wraps_and_shows_lost_samples(walk, opened):
    text = table(walk, time_name="PacketCounter", time=lambda t: str((65_500 + round(t * 100)) % 65_536))
    text = with_line(text, 38, "", replace=True)
    for recording in (opened(text, rate_hz=100), opened("// Update Rate: 100.0Hz\n" + text)):
        np.testing.assert_allclose(recording.load()["left_shoe"].time_s, np.delete(walk["left_shoe"].time_s, 36))


SHORT_NAMES = [kind[0] + axis for kind, axis in CHANNELS]
IN_DOUBT = {
    "no times": (lambda walk: table(walk, time_name="label", time=lambda t: "a"), "--rate"),
    "zero times": (lambda walk: table(walk, time=lambda t: "0"), "--rate"),
    "whole seconds": (lambda walk: table(walk, time=lambda t: str(int(t))), "--rate"),
    "milliseconds or a counter": (lambda walk: table(walk, time_name="t", time=lambda t: f"{t * 100:.0f}"), "--time-u"),
    "milliseconds called seconds": (lambda walk: table(walk, time=lambda t: f"{t * 1000:.0f}"), "--time-unit"),
    "day or month": (
        lambda walk: table(walk, time=dated("%d/%m/%Y %T.%f", BEFORE_MIDNIGHT.replace(day=1))),
        "line 102",
    ),
    "counts": (lambda walk: table(walk, SHORT_NAMES, accel_scale=208.8), "--accel-unit"),
    "gyro between units": (lambda walk: table(walk, SHORT_NAMES, gyro_scale=7), "--gyro-unit"),
    "unknown unit": (lambda walk: table(walk, [f"{name} (LSB)" for name in SHORT_NAMES]), "'LSB'"),
    "missing column": (lambda walk: table(walk, [*OWN_NAMES[:5], "other"]), "left_shoe_accel_z"),
    "repeated column": (lambda walk: table(walk, [OWN_NAMES[0], *OWN_NAMES[:5]]), "2 columns for left_shoe_gyro_x"),
    "word in a cell": (lambda walk: with_line(table(walk), 5, "0.03,about 1,0,0,0,0,9.8"), "line 5.*'about 1'"),
    "commas for both jobs": (lambda walk: table(walk).replace(".", ","), "semicolons"),
    "mixed decimal marks": (lambda walk: with_line(table(walk).replace(",", ";"), 5, "0.03;1,5;0;0;0;0;9"), "line 5"),
    "header only": (lambda walk: table(walk).splitlines()[0], "no samples"),
    "empty": (lambda walk: "", "empty"),
    "other table": (lambda walk: "name,age\nA,3\n", "name,age"),
    "binary": (lambda walk: b"\x01\x02,a_x,\x03\n" + np.random.default_rng(0).bytes(9000), "neither a table"),
    "workbook": (lambda walk: b"PK\x03\x04" + bytes(100), "save the table as CSV"),
}


@pytest.mark.parametrize("doubt", IN_DOUBT)
def test_a_doubt_that_would_change_the_numbers_is_named(doubt, walk, opened):
    make, cause = IN_DOUBT[doubt]
    with pytest.raises(InputError, match=f"walk.csv: .*{cause}") as raised:
        opened(make(walk)).load()
    assert "\n" not in str(raised.value)


def test_a_gyro_at_rest_does_not_show_its_unit(opened):
    text = "time_s,gx,gy,gz,ax,ay,az\n" + "".join(f"{n / 100},0.3,0.1,0.2,0,0,1.0{n % 3}\n" for n in range(200))
    with pytest.raises(InputError, match="--gyro-unit"):
        opened(text)
    assert opened(text, gyro_unit="deg/s").load()["body"].gyro[0, 0] == pytest.approx(np.radians(0.3))


def test_wrong_units_under_our_own_names_are_flagged_and_can_be_overruled(walk, opened, assert_same):
    text = table(walk, gyro_scale=180 / np.pi, accel_scale=1 / 9.80665)
    recording = opened(text)
    recording.load()
    assert re.search("--gyro-unit deg/s.*--accel-unit g", " ".join(recording.warnings))
    recording = opened(text, gyro_unit="deg/s", accel_unit="g")
    assert_same(recording.load(), walk, atol=1e-9)
    assert not recording.warnings


def test_a_last_line_cut_anywhere_before_its_last_number_is_left_out(clean, walk, opened, assert_same):
    for end in range(clean.rstrip().rindex("\n") + 2, clean.rindex(",") + 2):
        recording = opened(clean[:end])
        assert_same(recording.load(), walk, rows=slice(-1))
        assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize("layout", [".4f", ".6e"])
def test_a_cut_last_number_shows_where_all_have_the_same_decimals(layout, clean, walk, opened, assert_same):
    text = re.sub(r"(?m)(?<=,)[\d.]+$", lambda number: format(float(number[0]), layout), clean).rstrip()
    assert_same(opened(text).load(), walk)
    for end in range(text.rindex(",") + 2, len(text)):
        assert_same(opened(text[:end]).load(), walk, rows=slice(-1))


def test_a_cut_gzip_file_keeps_its_whole_lines(make_walk, opened, assert_same):
    walk = make_walk(30)
    packed = gzip.compress(table(walk).encode())
    recording = opened(packed[: len(packed) * 3 // 4])
    read = recording.load()
    assert len(read["left_shoe"].time_s) > 1500
    assert_same(read, walk, rows=slice(len(read["left_shoe"].time_s)))
    assert len(recording.warnings) == 1 and "cut short" in recording.warnings[0]


def test_faulty_samples_are_passed_on_and_garbled_lines_counted(opened):
    rows = [
        "#DIV/0!,1,0,9.8",
        "0,0,0,9.8",
        "0.01,NaN,0,9.8",
        "0.01,#N/A,,9.8",
        "0.0,0,0,9.8",
        "0.0",
        "0.03,,,",
        "#N/A,0,0,9.8",
    ]
    recording = opened("\n".join(["time_s,body_accel_x,body_accel_y,body_accel_z", *rows, ""]))
    read = recording.load()["body"]
    np.testing.assert_array_equal(read.time_s, [np.nan, 0, 0.01, 0.01, 0, np.nan])
    np.testing.assert_array_equal(read.accel[:, 0], [1, 0, np.nan, np.nan, 0, 0])
    assert np.isnan(read.gyro).all()
    assert recording.warnings == ["left out 1 line(s) whose cells do not fit the header: 7"]


def test_the_map_swaps_sensors_and_refuses_what_it_cannot_mean(make_walk, tmp_path):
    walk, path = make_walk(1, ("left_shoe", "right_shoe")), tmp_path / "walk.csv"
    write_recording(path, walk)
    swapped = open_recording(path, ReadOptions({"left_shoe": "right_shoe", "RIGHT_SHOE": "left_shoe"})).load()
    np.testing.assert_array_equal(swapped["left_shoe"].gyro, walk["right_shoe"].gyro)
    with pytest.raises(InputError, match="lft_shoe=left_thigh fits no sensor; there are left_shoe, right_shoe"):
        open_recording(path, ReadOptions({"lft_shoe": "left_thigh"}))
    with pytest.raises(InputError, match="would both be body"):
        open_recording(path, ReadOptions({"left_shoe": "body", "right_shoe": "body"}))
    with pytest.raises(InputError, match="left_shoe, left_shank, left_thigh"):
        ReadOptions({"body": "knee"})


@given(st.lists(st.tuples(st.integers(0, 600), st.sampled_from([*'",;\n\t\0-e:#', "inf", "1e999", "\r", "9" * 400]))))
def test_damage_gives_samples_or_a_message(tmp_path_factory, clean, damage):
    text = clean[:1500]
    for position, insert in damage:
        text = text[:position] + insert + text[position + 1 :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(text)
    try:
        assert len(list(open_recording(path).samples())) > 0
    except InputError as error:
        assert str(error).startswith(str(path))


GAITMAP_SHOES = {"left_sensor": "left_shoe", "right_sensor": "right_shoe"}


@pytest.mark.parametrize(
    ("name", "options", "last_s", "first_gyro_x", "first_accel_y"),
    [
        ("xsens_mt_manager_left_shoe.txt", ReadOptions(rate_hz=100), 29.99, -0.001713, -0.782278),
        ("xio_ngimu_shoe.csv", ReadOptions(), 25.16862, -0.0024929, 2.37363),
        ("arduino_shoe_run.csv", ReadOptions(), 206.109, 0.067112, 5.62637),
        ("gaitmap_both_shoes.csv", ReadOptions(GAITMAP_SHOES, 204.8), 2999 / 204.8, -0.0019618, 2.76221),
        ("ios_core_motion_pocket.csv", ReadOptions(rate_hz=50), 29.98, 2.093755, -17.65574),
    ],
)
def test_real_exports_need_only_what_they_cannot_say(name, options, last_s, first_gyro_x, first_accel_y):
    read = next(iter(open_recording(shared_path(f"samples/exports/{name}"), options).load().values()))
    found = (read.time_s[-1], read.gyro[0, 0], read.accel[0, 1])
    assert found == pytest.approx((last_s, first_gyro_x, first_accel_y), rel=1e-4)


@pytest.mark.parametrize("name", ["dsads/p3_run_torso", "grouvel_insole/p03_s01_running_02", "motionsense/s05_run"])
def test_running_is_not_taken_for_a_wrong_unit(name):
    recording = open_recording(shared_path(f"data/{name}.csv.gz"))
    recording.load()
    assert recording.warnings == []

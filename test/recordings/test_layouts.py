"""Each way in which labs lay out the same walk gives that walk back."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from openpyxl import Workbook

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSeries
from gait_phase_recordings import ReadOptions, open_recording
from support.commands import gait_phase

SHOES = ("left_shoe", "right_shoe")
ON_LEFT = {"body": "left_shoe"}
NAMES = [f"{kind} {axis} ({unit})" for kind, unit in (("gyro", "rad/s"), ("acc", "m/s2")) for axis in "xyz"]
NOON = datetime(2025, 2, 17, 12)


@pytest.fixture(scope="module")
def both(make_walk):
    return make_walk(7, SHOES)


@pytest.fixture(scope="module")
def left(both):
    return {"left_shoe": both["left_shoe"]}


def rows(series):
    """Time, gyro and accel."""
    return np.column_stack([series.time_s, series.gyro, series.accel]).tolist()


@pytest.fixture
def save(tmp_path):
    def write(name, *lines, separator=","):
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.write_text("".join(separator.join(map(str, line)) + "\n" for line in lines))
        return path

    return write


def read(path, sensor_map=ON_LEFT, **options):
    return open_recording(path, ReadOptions(sensor_map, **options)).load()


@pytest.mark.parametrize(
    ("gyro_file", "accel_file", "gyro", "accel"),
    [
        ("Gyroscope.csv", "Accelerometer.csv", "Gyroscope {} (rad/s)", "Acceleration {} (m/s^2)"),
        ("tag7_gyr_200.000Hz.txt", "tag7_acc_100.000Hz.txt", "{}-axis (rad/s)", "{}-axis (m/s2)"),
        ("gyro.tsv", "accel.tsv", "{}", "{}"),
        ("1.csv", "2.csv", "itg_g{}", "adxl_a{}"),
    ],
)
def test_gyro_and_accelerometer_in_two_files_are_one_sensor(
    gyro_file, accel_file, gyro, accel, left, save, assert_same
):
    data = rows(left["left_shoe"])
    save(f"walk/{gyro_file}", ["time_s", *map(gyro.format, "xyz")], *(row[:4] for row in data))
    save(f"walk/{accel_file}", ["time_s", *map(accel.format, "xyz")], *([row[0], *row[4:]] for row in data))
    save("walk/Magnetometer.csv", ["time_s", *"xyz"], *(row[:4] for row in data))
    folder = save("walk/notes.txt", ["second trial"]).parent
    recording = open_recording(folder, ReadOptions(ON_LEFT))
    assert_same(recording.load(), left)
    assert "Magnetometer.csv, notes.txt" in recording.warnings[0]
    for name in (gyro_file, accel_file):
        with pytest.raises(InputError, match="name a folder that holds both"):
            open_recording(folder / name, ReadOptions(accel_unit="m/s2")).require_leg_sensor()


def test_two_files_are_joined_on_the_shared_clock_and_never_across_a_gap(left, save):
    data = np.array(rows(left["left_shoe"]))
    accel_s = np.r_[np.arange(0.503, 3, 0.008), np.arange(4.003, 6.9, 0.008)]
    accel = [np.interp(accel_s, data[:, 0], data[:, column]) for column in (4, 5, 6)]
    for name, time_s, values in (("gyro", data[:, 0], data[:, 1:4].T), ("acc", accel_s, accel)):
        lines = np.column_stack([time_s - time_s[0], 1.7e12 + 1e3 * time_s, *values]).tolist()
        folder = save(f"walk/{name}.csv", ["elapsed (s)", "epoch (ms)", *"xyz"], *lines).parent
    found = read(folder)["left_shoe"]
    kept = np.r_[51:300, 401:690]
    np.testing.assert_allclose(found.time_s - 1.7e9, data[kept, 0], atol=1e-6)
    np.testing.assert_allclose(found.accel, data[kept, 4:], atol=0.01)


def test_files_on_unrelated_clocks_are_refused_until_they_are_aligned(left, save, assert_same):
    data = rows(left["left_shoe"])
    save("walk/gyro.csv", ["time_s", *NAMES[:3]], *(row[:4] for row in data))
    folder = save("walk/acc.csv", ["time_s", *NAMES[3:]], *([row[0] + 64, *row[4:]] for row in data)).parent
    with pytest.raises(InputError, match=r"share no time.*--align-starts"):
        read(folder)
    found = read(folder, align_starts=True)["left_shoe"]
    np.testing.assert_allclose(found.accel[:690], left["left_shoe"].accel[:690], atol=1e-9)


@pytest.mark.parametrize(("names", "sensor_map"), [(("LeftFoot", "R foot 2"), {}), (("A1", "B2"), {"a1": 0, "b2": 1})])
def test_a_file_for_each_sensor_is_placed_by_its_name(names, sensor_map, both, save, assert_same):
    for name, series in zip(names, both.values(), strict=True):
        folder = save(f"walk/{name}.csv", ["time_s", *NAMES], *rows(series)).parent
    recording = open_recording(folder, ReadOptions({name: SHOES[at] for name, at in sensor_map.items()}))
    assert_same(recording.load(), both)
    assert (np.diff([sample.time_s for _, sample in recording.samples()]) >= 0).all()


def test_synchronised_devices_keep_their_shared_counter(both, save):
    for (name, series), first in zip(both.items(), (0, 30), strict=True):
        lines = ([500 + number, *row[1:]] for number, row in enumerate(rows(series)))
        folder = save(f"walk/{name}.csv", ["PacketCounter", *NAMES], *list(lines)[first:]).parent
    assert [series.time_s[0] for series in read(folder, {}, rate_hz=100).values()] == pytest.approx([0, 0.3])


def test_a_folder_of_trials_is_not_taken_for_one_recording(left, save):
    for name in ("trial1", "trial2"):
        folder = save(
            f"walks/{name}.csv", ["time_s", *(f"left foot {n}" for n in NAMES)], *rows(left["left_shoe"])
        ).parent
    with pytest.raises(InputError, match="would both be left_shoe"):
        open_recording(folder)


@pytest.mark.parametrize(
    ("header", "time_first", "sensor_map"),
    [
        ([["Left Foot", *[""] * 6, "Right Foot", *[""] * 6], ["t (s)", *NAMES] * 2], True, {}),
        ([[f"{side} foot {name}" for side in "LR" for name in (*NAMES, "time (s)")]], False, {}),
        ([["t (s)", *NAMES] * 2], True, {"sensor_1": "left_shoe", "sensor_2": "right_shoe"}),
        ([[f"u{n} {name}" for n in (1, 2) for name in ("t (s)", *NAMES)]], True, {"u1": SHOES[0], "u2": SHOES[1]}),
    ],
)
def test_each_sensor_may_have_its_own_time_column(header, time_first, sensor_map, both, save, assert_same):
    right = both["right_shoe"]
    walk = both | {"right_shoe": ImuSeries(right.time_s[::2] + 0.25, right.gyro[::2], right.accel[::2])}
    first, second = ([row if time_first else [*row[1:], row[0]] for row in rows(series)] for series in walk.values())
    path = save("walk.csv", *header, *(a + b for a, b in zip(first, second + [[""] * 7] * 350, strict=True)))
    assert_same(read(path, sensor_map), walk)


@pytest.mark.parametrize(
    ("column", "values", "packet"),
    [("sensor_id", (1, 2), 1), ("kanaal", (1, 2), 8), ("who", ("u", "v"), 1), ("DeviceName", ("a", "g"), 700)],
)
def test_devices_that_take_turns_by_row_are_told_apart(column, values, packet, both, save, assert_same):
    lines = [
        [value, *row]
        for start in range(0, 700, packet)
        for value, series in zip(values, both.values(), strict=True)
        for row in rows(
            ImuSeries(*(part[start : start + packet] for part in (series.time_s, series.gyro, series.accel)))
        )
    ]
    path = save("walk.csv", [column, "time_s", *NAMES], *lines)
    with pytest.raises(InputError, match=f"--map {values[0]}=left_shoe --map {values[1]}=right_shoe"):
        open_recording(path)
    assert_same(read(path, dict(zip(map(str, values), SHOES, strict=True))), both)


@pytest.mark.parametrize(
    ("column", "label"),
    [
        ("foot", lambda n: "LR"[n // 55 % 2]),
        ("flag", lambda n: n % 2),
        ("state", lambda n: ("up", "down")[n // 40 % 2]),
    ],
)
def test_a_label_is_no_device(column, label, left, save, assert_same):
    lines = ([label(number), *row] for number, row in enumerate(rows(left["left_shoe"])))
    assert_same(read(save("walk.csv", [column, "time_s", *NAMES], *lines)), left)


def test_gyro_and_accelerometer_may_take_turns_by_row(left, save, assert_same):
    data, blank = rows(left["left_shoe"]), [""] * 3
    typed = (line for row in data for line in (["MAG", *row[:4]], ["GYRO", *row[:4]], ["ACC", row[0], *row[4:]]))
    sparse = (line for row in data for line in ([*row[:4], *blank], [row[0], *blank, *row[4:]]))
    assert_same(read(save("typed.csv", ["type", "time_s", *"xyz"], *typed)), left)
    assert_same(read(save("sparse.csv", ["time_s", *NAMES], *sparse)), left)


@pytest.mark.parametrize(
    ("name", "time"),
    [("time_s", float), ("date", lambda t: NOON + timedelta(seconds=t)), ("sample", lambda t: t * 100)],
)
def test_rows_may_come_newest_first(name, time, left, save):
    lines = [[round(t) if name == "sample" else t, *row[1:]] for row in rows(left["left_shoe"]) for t in [time(row[0])]]
    found = read(save("walk.csv", [name, *NAMES], *reversed(lines)), rate_hz=100)["left_shoe"]
    np.testing.assert_allclose(found.time_s - found.time_s[0], left["left_shoe"].time_s, atol=1e-6)
    np.testing.assert_array_equal(found.gyro, left["left_shoe"].gyro)


def test_a_workbook_is_read_like_its_tables(left, tmp_path):
    data, one, apart = rows(left["left_shoe"]), Workbook(), Workbook()
    for line in [["Trial 4"], [], ["When", *NAMES], *([NOON + timedelta(seconds=row[0]), *row[1:]] for row in data)]:
        one.active.append(line)
    for title, columns in (("Gyroscope", (0, 1, 2, 3)), ("Accelerometer", (0, 4, 5, 6))):
        sheet = apart.create_sheet(title)
        for line in [["Time (s)", *"xyz"], *([row[at] for at in columns] for row in data)]:
            sheet.append(line)
    for book, columns in ((one, ["When=time"]), (apart, [])):
        book.save(tmp_path / "walk.xlsx")
        recording = open_recording(tmp_path / "walk.xlsx", ReadOptions(ON_LEFT, columns=columns))
        found = recording.load()["left_shoe"]
        np.testing.assert_allclose(rows(found) - np.r_[found.time_s[0], [0] * 6], data, atol=1e-6)
        assert (recording.name, recording.format) == ("walk", "workbook")


def test_counts_are_named_and_read_with_their_scale(left, save, assert_same):
    counts = np.array(rows(left["left_shoe"])) * [1000, *[np.degrees(32.8)] * 3, *[4096 / 9.80665] * 3]
    path = save("walk.csv", ["millis", "gx", "gy", "gz", "ax", "ay", "az"], *counts.round().astype(int).tolist())
    for options in ({}, {"accel_scale": ["1/4096"]}):
        with pytest.raises(InputError, match=r"look like counts.*--gyro-scale"):
            read(path, **options)
    assert_same(read(path, accel_scale=["1/4096"], gyro_scale=["1/32.8"]), left, atol=2e-3)


def test_a_scale_and_axes_may_be_for_one_sensor(both, save, assert_same):
    names = [f"{sensor} {name}" for sensor in SHOES for name in NAMES]
    first, second = (np.array(rows(series)) for series in both.values())
    path = save(
        "walk.csv", ["time_s", *names], *np.c_[first, second[:, [2, 1, 3, 5, 4, 6]] * [1, 1, 1, 2, 2, 2]].tolist()
    )
    assert_same(read(path, {}, axes=["right_shoe=yxz"], accel_scale=["right_shoe=0.5"]), both)
    for wrong in ({"axes": ["xxz"]}, {"gyro_scale": ["0"]}, {"accel_scale": ["hat=2"]}, {"times": "soon"}):
        with pytest.raises(InputError):
            ReadOptions(**wrong)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ([], ["time_s,gyro_x,gyro_y,gyro_z,accel_x,accel_y,accel_z"]),
        ([list("TPQRUVW")], ["time_s,gyro_x,gyro_y,gyro_z", "5=accel_x,v=accel_y,W=accel_z"]),
        ([["Klok [s]", *NAMES[:5], "hoog [m/s2]"]], ["klok=time", "hoog=acc_z"]),
        ([["time_s", *(f"{kind}{n}" for kind in ("Gyr", "Acc") for n in (1, 2, 3))]], []),
        ([["time_s", *(f"{kind}[{n}]" for kind in ("gyro", "accel") for n in (0, 1, 2))]], []),
    ],
)
@pytest.mark.parametrize("separator", ",;\t ")
def test_any_column_can_be_named(header, columns, separator, left, save, assert_same):
    header = [[f'"{name}"' for name in line] for line in header]
    path = save("walk.txt", *header, *rows(left["left_shoe"]), separator=separator)
    assert_same(read(path, columns=columns), left)
    with pytest.raises(InputError, match="no column"):
        read(path, columns=[*columns, "absent=skip"])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (
            [name for kind in ("GYRO", "ACC") for a in "XYZ" for name in ("X[s]", f"Avanti sensor 3: {kind}.{a} 3")],
            lambda row: [cell for value in row[1:] for cell in (row[0], value)],
        ),
        (
            ["time", *(f"{kind}{axis}" for kind in ("w", "gF", "a") for axis in "xyz")],
            lambda row: [*row[:4], *(value / 9.80665 for value in row[4:]), 0.1, 0.2, 0.3],
        ),
        (
            ["S_Timestamp", *(f"S_{kind}_{axis}_CAL" for kind in ("Gyro", "Accel_WR", "Accel_LN") for axis in "XYZ")],
            lambda row: [*row, 1.5, 1.5, 9.5],
        ),
        (
            ["time", *(f"Segments-Foot LT-{name}" for name in NAMES[:3]), *(f"Foot {name} LT" for name in NAMES[3:])],
            lambda row: row,
        ),
    ],
    ids=["delsys", "physics toolbox", "shimmer", "named unalike"],
)
def test_vendors_tables(header, cells, left, save, assert_same):
    assert_same(read(save("walk.csv", header, *map(cells, rows(left["left_shoe"])))), left, atol=1e-9)


def test_decimal_commas_may_first_show_late(save):
    lines = [[10 * number, 0, 0, "1" if number < 2000 else "1,125"] for number in range(2001)]
    assert read(save("walk.csv", ["ms", "ax", "ay", "az"], *lines, separator=";"), {})["body"].accel[-1, 2] > 11


@pytest.mark.parametrize(("rate_hz", "interval_s", "counter"), [(25, 0.3, True), (50, 0.045, False), (200, 0.03, True)])
def test_times_of_arrival_in_bunches_are_spaced_evenly(rate_hz, interval_s, counter, save):
    random, numbers = np.random.default_rng(0), np.delete(np.arange(20 * rate_hz), [200, 201] if counter else [])
    true_s = numbers / rate_hz * 1.003 + 5 * (numbers > 12 * rate_hz)
    deliveries = np.ceil(true_s / interval_s).astype(int)
    arrivals_ms = 1.7e12 + 1e3 * (deliveries * interval_s + random.uniform(0, 0.008, deliveries[-1] + 1)[deliveries])
    lines = ([round(at_ms), number % 256, 0, 0, 9.8] for at_ms, number in zip(arrivals_ms, numbers, strict=True))
    path = save("walk.csv", ["timestamp", "seq" if counter else "other", "ax", "ay", "az"], *lines)
    late_s = read(path, {})["body"].time_s - 1.7e9 - true_s
    assert np.abs(late_s).max() < 0.04 and np.percentile(np.abs(np.diff(late_s)), 99) < 0.02 / rate_hz
    assert np.median(np.diff(read(path, {}, times="stamps", time_unit="ms")["body"].time_s)) == 0


@pytest.mark.parametrize("own_clock", [False, True])
@pytest.mark.parametrize("separator", ",\t")
def test_the_serial_monitors_stamps_are_the_time_unless_the_board_has_its_own(own_clock, separator, left, save):
    lines = [["time_s", *NAMES], *rows(left["left_shoe"])]
    stamps = (f"{NOON + timedelta(seconds=number // 3 * 0.03):%H:%M:%S.%f}"[:-3] for number in range(701))
    text = (
        [f"{at} -> {separator.join(map(str, line[not own_clock :]))}"] for at, line in zip(stamps, lines, strict=True)
    )
    found = read(save("walk.txt", *text))["left_shoe"]
    np.testing.assert_array_equal(found.accel, left["left_shoe"].accel)
    np.testing.assert_allclose(found.time_s - 43_200 * (not own_clock), left["left_shoe"].time_s, atol=0.015)


@pytest.mark.parametrize("every", [1, 2, 10])
def test_a_counter_that_keeps_skipping_is_a_doubt(every, left, save, assert_same):
    lines = [[n + n // (every + 1), *row[1:]] for n, row in enumerate(rows(left["left_shoe"]))]
    path = save("walk.csv", ["Acquisition frequency: 100 Hz"], ["Packet number", *NAMES], *lines)
    with pytest.raises(InputError, match=r"--times rows .* --times counter"):
        read(path)
    assert_same(read(path, times="rows"), left)
    assert read(path, times="counter")["left_shoe"].time_s[-1] == lines[-1][0] / 100


def test_a_saved_layout_serves_other_commands_and_a_trial_of_standing(left, save, tmp_path):
    layout, names = tmp_path / "lab.yaml", "gyro_x,gyro_y,gyro_z,accel_x,accel_y,accel_z"
    walk = save("walk.csv", *(np.array(rows(left["left_shoe"]))[:, 1:] * [*[180 / np.pi] * 3, 1, 1, 1]).tolist())
    standing = save("standing.csv", *[[0.5, 0.5, 90.0 / 1000, 0.1, 0.2, 9.8]] * 50)
    assert "--rate" in gait_phase("inspect", walk, "--columns", names, "--save-layout", layout).err
    options = ["--columns", names, "--rate", 100, "--map", "body=left_thigh"]
    before = standing.read_bytes()
    assert gait_phase("inspect", walk, *options, "--save-layout", standing).status and standing.read_bytes() == before
    assert not layout.exists() and not gait_phase("inspect", walk, *options, "--save-layout", layout).status
    assert not gait_phase("convert", standing, tmp_path / "out.csv", "--layout", layout, "--rate", 50).status
    found = open_recording(tmp_path / "out.csv").load()["left_thigh"]
    assert (found.rate_hz, found.gyro[0, 0]) == pytest.approx((50, np.radians(0.5)))
    for text in ("layout_version: 2", "layout_version: 1\nrate: 5", "layout_version: 1\nrate_hz: fast", "[", "- 1"):
        layout.write_text(text)
        assert "lab.yaml: is not a layout" in gait_phase("inspect", walk, "--layout", layout).err


def test_a_sensor_that_is_too_slow_is_told_so_at_once(left, save, tmp_path):
    path = save("walk.csv", ["time_s", *NAMES], *rows(left["left_shoe"])[::10])
    assert "too slow for any estimate" in gait_phase("inspect", path).out
    assert "at least 15 Hz" in gait_phase("estimate", path, "--out", tmp_path).err

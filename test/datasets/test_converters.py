"""Each converter, on a file that is written here in its source's shape."""

import io

import numpy as np
import pytest
from scipy.io import savemat
from scipy.spatial.transform import Rotation

from gait_phase_common.vocabulary import Event
from gait_phase_tools.datasets.building import convert
from gait_phase_tools.datasets.catalogue import SETS
from gait_phase_tools.datasets.listing import Entry, Person, Source

ROWS, G = 200, 9.80665
GYRO, ACCEL = np.random.default_rng(0).normal(size=(2, ROWS, 3))
DEGREES, IN_G, OTHER = np.degrees(GYRO), ACCEL / G, np.ones((ROWS, 3))
COUNT = np.arange(ROWS)


def converted(name, files, sensors, path="", start_s=0.0, samples=ROWS, **cells):
    sources = (Source("", "", path, 0, ""),)
    entry = Entry("", Person("", "", ""), "", sources, dict.fromkeys(sensors, (0, 0, 0)), start_s, samples, cells)
    return convert(SETS[name], entry, files)


def table(columns, separator=",", header=True):
    lines = [list(columns)] * header + [map(str, row) for row in zip(*columns.values(), strict=True)]
    return "".join(separator.join(line) + "\n" for line in lines).encode()


def three(pattern, values, letters="xyz"):
    return {pattern.format(letter): column for letter, column in zip(letters, values.T, strict=True)}


def two_headers(columns):
    upper, lower = zip(*(name.split(" ") for name in columns), strict=True)
    return f"{','.join(upper)}\n{','.join(lower)}\n".encode() + table(columns, header=False)


def matlab(**variables):
    savemat(file := io.BytesIO(), variables)
    return file.getvalue()


def assert_sensor(signals, name, rate_hz, rows=slice(None), gyro=GYRO):
    assert np.diff(signals.time_s) == pytest.approx(1 / rate_hz, rel=1e-3)
    np.testing.assert_allclose(signals.sensors[name], (gyro[rows], ACCEL[rows]), atol=1e-4)


def events_of(signals, side="left"):
    return [(round(float(time_s), 3), event) for time_s, own, event in sorted(signals.events) if own == side]


def test_agora_is_cut_and_its_labels_become_events():
    labels = np.repeat([3, 0, 1, 2, 3], ROWS // 5)
    file = matlab(time=COUNT / 200, labels=labels, **three("gyro_{}", DEGREES), **three("accel_{}", ACCEL))
    signals = converted("agora", [file], ["left_shoe"], start_s=0.1, samples=50)
    assert_sensor(signals, "left_shoe", 100, slice(20, 120, 2))
    assert events_of(signals) == [(0.2, Event.HEEL_STRIKE), (0.6, Event.HEEL_OFF), (0.8, Event.TOE_OFF)]


def test_gaitmap_has_the_authors_events_and_a_heel_off_from_the_markers():
    shoes = {"sensor axis": COUNT} | three("right_sensor acc_{}", OTHER) | three("right_sensor gyr_{}", OTHER)
    shoes |= three("left_sensor acc_{}", ACCEL) | three("left_sensor gyr_{}", DEGREES)
    strides = b"s_id,foot,start,end,ic,tc,min_vel,pre_ic\n0,left,40.0,190.0,180.0,120.0,40.0,\n"
    heel_mm = np.column_stack([np.full(ROWS, -250), 0 * COUNT, 50 * (COUNT > 45)])
    markers = two_headers(three("L_TOE {}", 0 * OTHER) | three("L_FCC {}", heel_mm))
    signals = converted("gaitmap", [two_headers(shoes), strides, markers], ["left_shoe", "right_shoe"], rate_hz="200")
    assert_sensor(signals, "left_shoe", 200)
    assert events_of(signals) == [(0.455, Event.HEEL_OFF), (0.6, Event.TOE_OFF), (0.9, Event.HEEL_STRIKE)]
    one = table({"": COUNT} | three("acc_{}", ACCEL) | three("gyr_{}", DEGREES))
    assert_sensor(converted("gaitmap", [one], ["right_shoe"], rate_hz="102.4"), "right_shoe", 102.4)


def test_movingreality_has_a_file_a_sensor():
    def export(gyro, accel):
        columns = {"PacketCounter": COUNT, "SampleTimeFine": [""] * ROWS}
        columns |= three("Acc_{}", accel, "XYZ") | three("Gyr_{}", gyro, "XYZ")
        return b"// General information: \n// Coordinate system: ENU\n" + table(columns, "\t")

    signals = converted("movingreality_shank", [export(OTHER, OTHER), export(GYRO, ACCEL)], ["left_shoe", "left_shank"])
    assert_sensor(signals, "left_shank", 100)


def test_grouvels_insoles_give_events_but_none_for_a_blip_and_they_follow_a_strapped_sensors_clock():
    columns = {"x_Time": 2300 + COUNT / 40} | three("P6_LS_gyro_{}", DEGREES) | three("P6_LS_acc_{}", IN_G)
    for side in ("left", "right"):
        columns |= three(side + "Angular{}_dps_", DEGREES, "XYZ") | three(side + "Acceleration{}_g_", IN_G, "XYZ")
        columns[f"{side}TotalForce_N_"] = np.interp(COUNT, [40, 50, 110, 120], [0, 600, 600, 0]) + 99 * (COUNT == 150)
        columns |= {f"{side}Pressure{n}_N_cm___": np.interp(COUNT, [40, 50, 80], [0, 9, 0]) for n in range(1, 17)}
    file = table(columns | {"LHEE_x": [""] * ROWS})
    insoles = converted("grouvel_insole", [file], ["left_shoe"])
    assert_sensor(insoles, "left_shoe", 40)
    assert events_of(insoles) == [(1.025, Event.HEEL_STRIKE), (1.925, Event.HEEL_OFF), (2.975, Event.TOE_OFF)]
    strapped = converted("grouvel_shank", [file], ["left_shank"], left_lag_s="0.03")
    assert_sensor(strapped, "left_shank", 40)
    assert (events_of(strapped)[0][0], events_of(strapped, "right")[0][0]) == (1.055, 1.025)


@pytest.mark.filterwarnings("ignore:No analog data")
def test_a_virtual_sensor_feels_the_turn_of_its_markers_and_gravity():
    c3d = pytest.importorskip("c3d")
    writer = c3d.Writer(point_rate=100.0)
    corners_mm = np.array([[50, 0, 20], [-50, 0, 20], [0, 40, -20], [0, -40, -20]])
    pose = Rotation.from_rotvec(np.outer(COUNT[:60] / 100, [0, 2, 0]))
    for frame, turn in enumerate(pose):
        points = np.zeros((4, 5), np.float32)
        points[:, :3] = turn.apply(corners_mm) + np.array([10.0 * frame, 0, 500])
        writer.add_frames([(points, np.zeros((0, 0)))])
    writer.set_point_labels(["LT1", "LT2", "LT3", "LT4"])
    group = writer.add_group(writer.numeric_key_max + 1, "EVENT", "")
    group.add_array("TIMES", "", np.array([[0, 0.2], [0, 0.4]], np.float32))
    group.add_str("CONTEXTS", "", "Left Right", 5, 2)
    group.add_str("LABELS", "", "Foot StrikeFoot Off   ", 11, 2)
    writer.write(file := io.BytesIO())
    signals = converted("grouvel_virtual", [file.getvalue()], ["left_thigh"])
    gyro, accel = signals.sensors["left_thigh"]
    np.testing.assert_allclose(gyro, np.tile([0, 2, 0], (58, 1)), atol=0.01)
    np.testing.assert_allclose(accel, pose[1:-1].inv().apply([0, 0, G]), atol=0.15)
    assert events_of(signals) + events_of(signals, "right") == [(0.2, Event.HEEL_STRIKE), (0.4, Event.TOE_OFF)]


def test_stanfords_ankle_is_a_shank():
    pytest.importorskip("python_calamine")
    book = pytest.importorskip("openpyxl").Workbook()
    columns = {"time": COUNT / 128} | three("imu_ankle_r_a{}", ACCEL) | three("imu_ankle_r_g{}", GYRO)
    for row in (list(columns), *zip(*columns.values(), strict=True)):
        book.active.append(row)
    book.save(file := io.BytesIO())
    assert_sensor(converted("stanford_shank", [file.getvalue()], ["right_shank"]), "right_shank", 128)


def test_ryus_heel_strikes_are_rows():
    columns = {"timestamp": 1.76e9 + COUNT / 100}
    columns |= three("linear_acceleration_{}", IN_G) | three("angular_velocity_{}", DEGREES)
    strikes = b"participants:\n  SUB2:\n    heel_strikes:\n      pd_trial_1: [120, 199]\n      pd_trial_2: [5]\n"
    signals = converted("ryu", [table(columns), strikes], ["right_thigh"], "SUB2/pd_trial_1/imu_thigh_raw.csv")
    assert_sensor(signals, "right_thigh", 100)
    assert events_of(signals, "right") == [(1.2, Event.HEEL_STRIKE), (1.99, Event.HEEL_STRIKE)]


@pytest.mark.parametrize("sign", [1, -1])
def test_aries_swings_are_found_whichever_way_the_sensor_is_mounted(sign):
    def four(thigh, lowest):
        columns = {"Time": [f"16:{52 + (5950 + n) // 6000}:{(5950 + n) % 6000 / 100:09.6f}" for n in COUNT]}
        for name, values in (("Pelvis", OTHER), ("UppLeg", thigh), ("LowLeg", OTHER), ("Foot", lowest)):
            columns |= three(name + "_{}", values)
        return table(columns, "\t")

    lowest = sign * np.outer(np.select([COUNT < 80, COUNT < 100, COUNT < 140], [-5, -400, 300], -5), [0.6, 0, 0.8])
    signals = converted("aries", [four(DEGREES, lowest), four(ACCEL, OTHER)] * 2, ["left_thigh", "right_thigh"])
    assert_sensor(signals, "right_thigh", 100)
    assert events_of(signals) == [(0.95, Event.TOE_OFF), (1.4, Event.HEEL_STRIKE)]


@pytest.mark.parametrize(("path", "before"), [("validation/a.csv", {}), ("optimisation/a.csv", {"accuracy": COUNT})])
def test_oxford_has_no_gyro(path, before):
    file = table({"ns": 581979573972925 + COUNT * 10**7} | before | three("{}", ACCEL), header=False)
    assert_sensor(converted("oxford", [file], ["body"], path), "body", 100, gyro=GYRO * np.nan)


def test_dsads_loses_its_padding():
    values = np.zeros((2, 125, 45))
    values[:, :100, 27:33] = np.hstack([ACCEL, GYRO]).reshape(2, 100, 6)
    files = [table(dict(enumerate(part.T)), header=False) for part in values]
    assert_sensor(converted("dsads_thigh", files, ["right_thigh"], rows_per_file="100"), "right_thigh", 25)
    assert_sensor(converted("dsads", files, ["body"], rows_per_file="100", position="leg"), "body", 25)


LIMBS = {f"{part}_{side}": {"gyr": OTHER, "acc": OTHER} for part in ("foot", "upper_leg") for side in ("left", "right")}
PHONE = three("gravity.{}", -OTHER) | three("rotationRate.{}", GYRO) | three("userAcceleration.{}", OTHER - IN_G)
PLAIN = {
    "cetin": ("left_shoe", 200, matlab(timestamps=COUNT / 200, imu_data=np.hstack([ACCEL, GYRO]))),
    "qmt": ("right_thigh", 100, matlab(**LIMBS | {"upper_leg_right": {"gyr": GYRO, "acc": ACCEL}})),
    "grouvel_long": ("right_shoe", 256, table(three("a{}", ACCEL) | three("g{}", GYRO))),
    "xio": ("left_shoe", 400, table({"Time (s)": COUNT / 400} | three("G {}", DEGREES) | three("A {}", IN_G))),
    "fuzzylabs": (
        "left_shoe",
        100,
        table({"time": 161129 + 10 * COUNT} | three("a{}", IN_G, "XYZ") | three("g{}", DEGREES, "XYZ")),
    ),
    "motionsense": ("body", 50, table({"": COUNT} | PHONE)),
}


@pytest.mark.parametrize("name", PLAIN)
def test_a_set_without_events_comes_in_si_units(name):
    sensor, rate_hz, file = PLAIN[name]
    assert_sensor(converted(name, [file], [sensor]), sensor, rate_hz)

"""Building the firmware's C, running its detector, and the Python that it must match. Its benchmark uses this too."""

import os
import subprocess
from pathlib import Path

import numpy as np

from gait_phase_common.samples import ImuSample
from gait_phase_estimator.parameters import LegParameters

FIRMWARE = Path(__file__).resolve().parents[2] / "firmware"
DETECTION = np.dtype([("phase", "<i4"), ("event", "<i4"), ("event_age_s", "<f4")])
LONGEST_GAP_S = LegParameters().longest_gap_s
SAMPLE_RATE_HZ = 104
RAD_PER_S_PER_COUNT = np.radians(0.070)
MPS2_PER_COUNT = 0.488e-3 * 9.80665


def build(folder, header, *targets):
    """Make the targets in a folder, for a model's header. Returns the path of the first."""
    folder.mkdir(parents=True, exist_ok=True)
    header_path = folder / "gait_model.h"
    if not header_path.exists() or header_path.read_text() != header:
        header_path.write_text(header)
    command = ["make", "-s", "-C", FIRMWARE, f"BUILD={folder}", "EXPORT=", *(folder / target for target in targets)]
    made = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"MAKEFLAGS": ""})
    assert made.returncode == 0, made.stdout + made.stderr
    return folder / targets[0]


def run(command, data):
    """The standard output of a program that must end well and silently."""
    environment = os.environ | {"ASAN_OPTIONS": "detect_leaks=0"}  # they have no heap, and the check is slow
    ran = subprocess.run(list(map(str, command)), input=data, capture_output=True, timeout=900, env=environment)
    assert ran.returncode == 0 and not ran.stderr, f"{command}: status {ran.returncode}\n{ran.stderr.decode()}"
    return ran.stdout


def detector_input(time_s, gyro):
    return np.column_stack([np.diff(time_s, prepend=time_s[0]), gyro]).astype("<f4").tobytes()


def c_detections(command, time_s, gyro):
    return np.frombuffer(run(command, detector_input(time_s, gyro)), DETECTION)


def python_detections(detector, time_s, gyro):
    """As a leg would run the detector: afresh after a gap."""
    rows = []
    steps_s = np.diff(time_s, prepend=time_s[0])
    for now_s, step_s, reading in zip(time_s.tolist(), steps_s.tolist(), gyro.tolist(), strict=True):
        if not 0 < step_s <= LONGEST_GAP_S:
            detector.reset()
        phase, events = detector.update(ImuSample(now_s, tuple(reading), (0.0, 0.0, 9.81)))
        rows.append((phase, events[0].event, now_s - events[0].time_s) if events else (phase, 0, 0.0))
    return np.array(rows, DETECTION)


def to_counts(series):
    """A series at the shoe's rate, as the rows that its sensor would give."""
    counts = np.hstack([series.gyro / RAD_PER_S_PER_COUNT, series.accel / MPS2_PER_COUNT])
    return counts.round().clip(-32768, 32767).astype(int)


def counts_text(rows):
    """For host/recorded_sensor.c; a row of None is a sample without power."""
    return "".join("off\n" if row is None else " ".join(map(str, row)) + "\n" for row in rows)


def assert_matches(program, detector, time_s, gyro, in_shoe_frame=None):
    """Rounding may move a change of phase by a sample now and then, but no more."""
    found = c_detections([program], time_s, gyro)
    expected = python_detections(detector, time_s, gyro if in_shoe_frame is None else in_shoe_frame)
    assert expected["event"].any(), "the motion gives no event, and so tests little"
    same = (found["phase"] == expected["phase"]) & (found["event"] == expected["event"])
    assert (same & np.isclose(found["event_age_s"], expected["event_age_s"], atol=1e-4)).mean() >= 0.999

"""The package's example tables. The one with motion capture comes with its strides and its markers."""

import csv
from collections.abc import Sequence

import numpy as np

from gait_phase_common.vocabulary import SIDES, Event
from gait_phase_recordings import ReferenceEvent
from gait_phase_tools.datasets.converters.signals import Columns, Signals, axes, even_time_s, named_columns, numbers
from gait_phase_tools.datasets.listing import Entry

_MARKER_RATE_HZ = 100.0
_EVENT_COLUMNS = {"pre_ic": Event.HEEL_STRIKE, "ic": Event.HEEL_STRIKE, "tc": Event.TOE_OFF}
_HEEL_OFF_RAD = np.radians(3.0)


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    rate_hz = float(entry.cells["rate_hz"])
    if len(entry.rotations_rad) == 1:
        table = named_columns(files[0])
        gyro, accel = np.radians(axes(table, "gyr_{}")), axes(table, "acc_{}")
        return Signals(even_time_s(gyro, rate_hz), dict.fromkeys(entry.rotations_rad, (gyro, accel)))
    signals = both_shoes(files[0], rate_hz)
    if len(files) == 1:
        return signals
    return Signals(
        signals.time_s, signals.sensors, stride_events(files[1], rate_hz) + _heel_offs(files[1], files[2], rate_hz)
    )


def both_shoes(file: bytes, rate_hz: float) -> Signals:
    table = _under_two_headers(file)
    sensors = {
        f"{side}_shoe": (np.radians(axes(table, f"{side}_sensor gyr_{{}}")), axes(table, f"{side}_sensor acc_{{}}"))
        for side in SIDES
    }
    return Signals(even_time_s(table["left_sensor acc_x"], rate_hz), sensors)


def stride_events(strides: bytes, rate_hz: float) -> list[ReferenceEvent]:
    return sorted(
        {
            ReferenceEvent(float(stride[column]) / rate_hz, stride["foot"], event)
            for stride in csv.DictReader(strides.decode().splitlines())
            for column, event in _EVENT_COLUMNS.items()
            if stride[column]
        }
    )


def _under_two_headers(file: bytes) -> Columns:
    """The first row names the sensor or marker, and the second the axis."""
    upper, lower = (line.decode().strip().split(",") for line in file.split(b"\n", 2)[:2])
    return dict(zip(map(" ".join, zip(upper, lower, strict=True)), numbers(file, 2).T, strict=True))


def _heel_offs(strides: bytes, markers: bytes, rate_hz: float) -> list[ReferenceEvent]:
    """Model-labelled: the line from toe to heel has risen from where it lay in mid-stance."""
    table, events = _under_two_headers(markers), []
    for stride in csv.DictReader(strides.decode().splitlines()):
        letter = stride["foot"][0].upper()
        foot = axes(table, f"{letter}_FCC {{}}") - axes(table, f"{letter}_TOE {{}}")
        pitch_rad = np.arcsin(foot[:, 2] / np.linalg.norm(foot, axis=1))
        flat, toe_off = (round(float(stride[column]) / rate_hz * _MARKER_RATE_HZ) for column in ("min_vel", "tc"))
        last_flat = flat + np.flatnonzero(pitch_rad[flat:toe_off] < pitch_rad[flat] + _HEEL_OFF_RAD)[-1]
        events.append(ReferenceEvent((last_flat + 0.5) / _MARKER_RATE_HZ, stride["foot"], Event.HEEL_OFF))
    return events

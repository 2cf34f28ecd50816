"""What a converter gives, and the steps that several share."""

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.io import loadmat

from gait_phase_common.samples import Array
from gait_phase_recordings import ReferenceEvent
from gait_phase_tools.datasets.listing import Entry

Columns = Mapping[str, Array]


@dataclass(frozen=True)
class Signals:
    """Each sensor's gyro and accelerometer in SI units and in the source's axes, on a clock that starts near zero."""

    time_s: Array
    sensors: Mapping[str, tuple[Array, Array]]
    events: Sequence[ReferenceEvent] = ()


def numbers(file: bytes, header_rows: int = 0, columns: Iterable[int] | None = None, separator: str = ",") -> Array:
    usecols = None if columns is None else list(columns)
    return np.loadtxt(io.BytesIO(file), delimiter=separator, skiprows=header_rows, usecols=usecols, ndmin=2)


def named_columns(file: bytes) -> Columns:
    """Of a CSV file with one row of names. An empty cell is NaN."""
    header, *lines = file.decode().splitlines()
    values = np.array([[cell or "nan" for cell in line.split(",")] for line in lines], float)
    return dict(zip(header.split(","), values.T, strict=True))


def matlab(file: bytes, names: Sequence[str]) -> dict[str, Any]:
    return loadmat(io.BytesIO(file), variable_names=names, simplify_cells=True)


def axes(columns: Columns, pattern: str, letters: str = "xyz") -> Array:
    """The three columns whose names have a letter in place of the pattern's `{}`."""
    return np.column_stack([columns[pattern.format(letter)] for letter in letters])


def even_time_s(values: Array, rate_hz: float) -> Array:
    return np.arange(len(values)) / rate_hz


def resampled(entry: Entry, signals: Signals, rate_hz: float) -> Signals:
    """The entry's stretch of an unevenly sampled source, interpolated linearly."""
    time_s = entry.start_s + np.arange(entry.samples) / rate_hz

    def even(values: Array) -> Array:
        return np.column_stack([np.interp(time_s, signals.time_s, column) for column in values.T])

    sensors = {name: (even(gyro), even(accel)) for name, (gyro, accel) in signals.sensors.items()}
    return Signals(time_s, sensors, signals.events)

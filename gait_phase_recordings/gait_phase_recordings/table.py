"""Recordings that are tables of text."""

import math
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSample
from gait_phase_common.text_table import TextTable, parse_number, uses_decimal_comma
from gait_phase_recordings import units
from gait_phase_recordings.columns import SourceColumns, find_sources, full_names, header_score, row_of_units
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.placing import LEG_SENSORS, SENSORS, plain_name
from gait_phase_recordings.recording import NO_GYRO, Modes, Recording, SensorDetails
from gait_phase_recordings.times import TimeFinder, is_time_name

_PROBE_ROWS = 500
_ROWS_THAT_SHOW_A_FORMAT = 100
_NEEDED = "accelerometer and gyro columns, such as left_shoe_accel_x or 'Gyroscope X (deg/s)'"
_SENSOR_COLUMN = re.compile(r"(sensor|device|imu)(_?(id|name))?|side|foot|location|placement")
_SEPARATOR_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
# Core Motion and ROS fix the units of the fields that they name.
_IMPLIED_UNITS = {"gyro": ("rotation_?rate|angular_velocity_[xyz]$", units.RAD_PER_S), "accel": ("user_?acc", units.G)}


class _Sensor(NamedTuple):
    """How one sensor's cells become a sample. `columns` are those of accel, then any gravity, gyro and quat."""

    name: str
    columns: list[int]
    pick: Callable[[list[str]], Sequence[str]]
    build: Callable[[float, list[float]], ImuSample]


def _sensor(name: str, source: SourceColumns, gyro_scale: float, accel_scale: float) -> _Sensor:
    apart = source.has_gravity_apart
    # Core Motion has the opposite sign to ROS.
    accel_scale *= -1 if source.accel_kind == "user_accel" else 1
    kinds = [source.accel_kind, *(["gravity"] if apart else []), "gyro", "quat"]
    columns = [column for kind in kinds for column in source.indices.get(kind, ())]
    gyro_at = (6 if apart else 3) if "gyro" in source.indices else None
    has_quat = "quat" in source.indices

    def build(time_s: float, values: list[float]) -> ImuSample:
        x, y, z = values[:3]
        if apart:
            x, y, z = x + values[3], y + values[4], z + values[5]
        accel = (x * accel_scale, y * accel_scale, z * accel_scale)
        gyro = NO_GYRO
        if gyro_at:
            x, y, z = values[gyro_at : gyro_at + 3]
            gyro = (x * gyro_scale, y * gyro_scale, z * gyro_scale)
        quat: Any = tuple(values[-4:]) if has_quat and math.hypot(*values[-4:]) > 0 else None
        return ImuSample(time_s, gyro, accel, quat)

    return _Sensor(name, columns, itemgetter(*columns), build)


class TableRecording(Recording):
    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        self._table = table = TextTable(path, header_score, _NEEDED, self._warn)
        self.format = f"table, separated by {_SEPARATOR_NAMES[table.separator]}"
        self._names = full_names(table.header, table.row_above)
        stated_units = row_of_units(len(self._names), table.rows_beside_header)
        found = find_sources(self._names, stated_units)
        if not found:
            raise InputError(f"{path}: has no {_NEEDED}")
        placed = self._place(list(found))
        sources = {sensor: found[source] for sensor, source in placed.items()}
        if faults := [fault for source in sources.values() for fault in source.faults]:
            raise InputError(f"{path}: {'; '.join(faults)}")

        unscaled = {sensor: _sensor(sensor, source, 1.0, 1.0) for sensor, source in sources.items()}
        used = [column for sensor in unscaled.values() for column in sensor.columns]
        self._last_column = max(used)
        rows = [cells for _, cells, _ in islice(table.rows(self._last_column), _PROBE_ROWS)]
        if not rows:
            raise InputError(f"{path}: has a header but no samples that fit it")
        self._comma = uses_decimal_comma([cells[column] for cells in rows[:100] for column in used])
        self._refuse_other_layouts(rows, list(found))
        self._last_decimals = _fixed_decimals([cells[-1] for cells in rows[:-1]])

        # Sensors may take turns on rows of one time, so the times are judged on the rows of one sensor.
        own_rows = max(([row for row in rows if row[one.columns[0]].strip()] for one in unscaled.values()), key=len)
        self._time = TimeFinder(table, own_rows or rows, options, self._comma).find(stated_units)
        self._last_column = max(self._last_column, self._time.column, self._time.seconds_column or 0)
        self.time_source, self.has_times = self._time.description, not self._time.doubt
        if self._time.doubt:
            self.doubts.append(self._time.doubt)
        if self._time.warning:
            self._warn(self._time.warning)

        self._sensors = []
        for sensor, source in sources.items():
            gyro, gyro_words = self._unit("gyro", placed[sensor], source, unscaled[sensor])
            accel, accel_words = self._unit("accel", placed[sensor], source, unscaled[sensor])
            self._sensors.append(_sensor(sensor, source, gyro.in_si, accel.in_si))
            has_gyro, has_quat = "gyro" in source.indices, "quat" in source.indices
            self.details[sensor] = SensorDetails(placed[sensor], has_gyro, has_quat, gyro_words, accel_words)

    def modes(self) -> Modes | None:
        names = list(map(plain_name, self._table.header))
        if "mode" not in names:
            return None
        column, times_s, words = names.index("mode"), [], []
        for _, cells, time_s in self._timed_rows():
            times_s.append(time_s)
            words.append(sys.intern("".join(cells[column : column + 1]).strip()))
        return np.array(times_s), words

    def _read(self) -> Iterator[tuple[str, ImuSample]]:
        return self._samples_of(self._sensors)

    def _timed_rows(self) -> Iterator[tuple[int, list[str], float]]:
        table, time_column, to_seconds = self._table, self._time.column, self._time.reader()
        seconds_column = self._time.seconds_column
        for number, cells, ended in table.rows(self._last_column):
            if not ended and self._is_cut(cells):
                table.warn_cut(number)
                return
            try:
                time_s = to_seconds(cells[time_column])
            except ValueError:
                expected = "a time like those before it (write dates as 2024-01-31)"
                raise table.cell_error(number, time_column, cells[time_column], expected) from None
            if seconds_column is not None:
                time_s += self._number(number, seconds_column, cells[seconds_column])
            yield number, cells, time_s

    def _samples_of(self, sensors: Sequence[_Sensor]) -> Iterator[tuple[str, ImuSample]]:
        table, comma = self._table, self._comma
        for number, cells, time_s in self._timed_rows():
            for name, columns, pick, build in sensors:
                picked = pick(cells)
                try:
                    values = list(map(float, map(_with_point, picked) if comma else picked))
                except ValueError:
                    if not "".join(picked).strip():
                        continue
                    values = [self._number(number, column, cells[column]) for column in columns]
                yield name, build(time_s, values)
            self.fraction_read = table.fraction_read

    def _number(self, line_number: int, column: int, cell: str) -> float:
        try:
            return parse_number(cell, self._comma)
        except ValueError:
            expected = f"a number with a decimal {'comma' if self._comma else 'point'}"
            raise self._table.cell_error(line_number, column, cell, expected) from None

    def _is_cut(self, cells: list[str]) -> bool:
        """Whether a last line without a line end stops just before, or within, a number that is needed."""
        if len(cells) > self._last_column + 1:
            return False
        last = cells[-1].strip()
        if not last:
            return bool(cells[-2].strip())
        return last[-1] in "-+eE:" or _decimals(last) < self._last_decimals

    def _refuse_other_layouts(self, rows: list[list[str]], sources: list[str]) -> None:
        """Two layouts would be read without an error, and wrongly."""
        advice = "give each sensor its own columns, beside one time column"
        for column, name in enumerate(self._table.header):
            if _SENSOR_COLUMN.fullmatch(plain_name(name)) and len(sources) == 1 and sources[0] not in LEG_SENSORS:
                values = {row[column].strip() for row in rows if column < len(row)} - {""}
                if 1 < len(values) <= len(rows) / 10:
                    raise InputError(f"{self.path}: column {name!r} mixes the rows of several sensors; {advice}")
        own_times = {
            source: [row[column] for row in rows if column < len(row)]
            for column, name in enumerate(self._names)
            for source in sources
            if is_time_name(name) and f"_{source}_" in f"_{plain_name(name)}_"
        }
        if len(set(map(tuple, own_times.values()))) > 1:
            raise InputError(f"{self.path}: {' and '.join(own_times)} have different time columns; {advice}")

    def _unit(self, quantity: str, name: str, source: SourceColumns, unscaled: _Sensor) -> tuple[units.Unit, str]:
        """The unit of a sensor's gyro or accel columns, and in words how it is known."""
        kind = source.accel_kind if quantity == "accel" else "gyro"
        if kind not in source.indices:
            return units.SI[quantity], ""
        stated = {units.parse_unit(text, quantity) for text in source.units[kind]}
        column = plain_name(self._names[source.indices[kind][0]])
        pattern, implied = _IMPLIED_UNITS[quantity]

        if given := self._options.unit(quantity):
            if stated - {given, None}:
                self._warn(f"--{quantity}-unit {given.name} overrules the unit in the header")
            return given, f"{given.name}, as given"
        if len(stated) == 1 and (unit := stated.pop()):
            return unit, f"{unit.name}, as the file states"
        if source.units[kind]:
            cause = f"the unit {' or '.join(map(repr, sorted(source.units[kind])))} of its {quantity} is not known"
        elif name in SENSORS and column == f"{name}_{quantity}_x":
            return units.SI[quantity], f"{units.SI[quantity].name}, as columns of these names are"
        elif re.search(pattern, column):
            return implied, f"{implied.name}, as columns of these names are"
        elif unit := self._unit_shown(quantity, unscaled):
            self._warn(f"the {quantity} columns state no unit; their values fit only {unit.name}, which was used")
            return unit, f"{unit.name}, the only unit that its values fit"
        else:
            cause = f"neither its header nor its values show the unit of the {quantity}"
        doubt = f"{cause}; give --{quantity}-unit ({units.unit_names(quantity)})"
        if doubt not in self.doubts:
            self.doubts.append(doubt)
        return units.SI[quantity], "unknown"

    def _unit_shown(self, quantity: str, unscaled: _Sensor) -> units.Unit | None:
        samples = (sample for _, sample in self._samples_of([unscaled]))
        blocks = iter(lambda: list(islice(samples, _PROBE_ROWS)), [])
        if quantity == "accel":
            return units.accel_unit_shown(units.sizes(sample.accel for sample in chain(*islice(blocks, 10))))
        return units.gyro_unit_shown(
            (units.sizes(sample.gyro for sample in block), units.sizes(sample.accel for sample in block))
            for block in blocks
        )


def _decimals(cell: str) -> int:
    """The characters after the decimal mark, with those of any exponent."""
    return len(cell.strip().replace(",", ".").partition(".")[2])


def _fixed_decimals(cells: list[str]) -> int:
    """How many decimals a column is always written with, or 0."""
    counts = set(map(_decimals, cells))
    return counts.pop() if len(counts) == 1 and len(cells) >= _ROWS_THAT_SHOW_A_FORMAT else 0


def _with_point(cell: str) -> str:
    """A decimal comma as a point. A point becomes a comma, which `float` refuses, so that it gets a closer look."""
    return cell.replace(",", ".") if "." not in cell else ","

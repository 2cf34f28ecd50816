"""Recordings that are tables: detected, then described as sensors on clocks, then read."""

import heapq
import math
import re
import sys
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import accumulate, chain, islice
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.files import Scratch
from gait_phase_common.samples import ImuSample
from gait_phase_recordings import units
from gait_phase_recordings.detecting import table_files, tables_in
from gait_phase_recordings.joining import joined
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.placing import SENSORS, place, plain_name
from gait_phase_recordings.recording import FROM_VALUES, NAME_A_FOLDER, NO_GYRO, Modes, Recording, SensorDetails
from gait_phase_recordings.sheet import PROBE_ROWS, Sheet
from gait_phase_recordings.sources import Reading, Source, find_sources
from gait_phase_recordings.times import find_clock, time_columns
from gait_phase_recordings.tracks import Track
from gait_phase_recordings.vendors import IMPLIED_UNITS

_SEPARATOR_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_SAME_START_S, _SAME_COUNT_S = 1.0, 10.0


class _Sensor(NamedTuple):
    """`parts` are the kinds of reading that share rows. The first, which has any gyro, gives the samples' times."""

    name: str
    source: Source
    parts: list[tuple[Track, list[str]]]
    gyro_scale: float = 1.0
    accel_scale: float = 1.0

    def columns(self, kinds: Sequence[str]) -> list[int]:
        return [column for kind in kinds for column in self.source.readings[kind].columns]

    def builder(self) -> Callable[[float, list[float]], tuple[str, ImuSample]]:
        kinds, name, gyro_scale = [kind for _, kinds in self.parts for kind in kinds], self.name, self.gyro_scale
        at = dict(zip(kinds, accumulate((len(self.columns([kind])) for kind in kinds), initial=0), strict=False))
        accel_at, gravity_at, quat_at = at[self.source.accel_kind], at.get("gravity"), at.get("quat")
        # Core Motion has the opposite sign to ROS.
        scale, has_gyro = -self.accel_scale if "user_accel" in at else self.accel_scale, "gyro" in at

        def build(time_s: float, values: list[float]) -> tuple[str, ImuSample]:
            x, y, z = values[accel_at : accel_at + 3]
            if gravity_at:
                x, y, z = x + values[gravity_at], y + values[gravity_at + 1], z + values[gravity_at + 2]
            gyro = (values[0] * gyro_scale, values[1] * gyro_scale, values[2] * gyro_scale) if has_gyro else NO_GYRO
            quat: Any = None if quat_at is None else tuple(values[quat_at : quat_at + 4])
            quat = quat if quat and math.hypot(*quat) > 0 else None
            return name, ImuSample(time_s, gyro, (x * scale, y * scale, z * scale), quat)

        return build


class TableRecording(Recording):
    """A table, a workbook, or a folder of them."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        self.files, self._scratch = tuple(table_files(path)), Scratch()
        self._sheets = self._open_sheets()
        self._tracks: dict[tuple[Sheet, str, tuple[int, ...]], Track] = {}
        separators = sorted({_SEPARATOR_NAMES[sheet.table.separator] for sheet in self._sheets})
        self.format = "workbook" if self._scratch.used else f"table, separated by {' or '.join(separators)}"
        found = find_sources(self._sheets, path.is_dir() or len(self._sheets) > 1, self._warn)
        if not found:
            raise InputError(f"{path}: has an orientation or gravity, but no accelerometer; {NAME_A_FOLDER}")
        placed = place(list(found), options.sensor_map, self.doubts, self.warnings)
        if faults := [fault for source in placed.values() for fault in found[source].faults]:
            raise InputError(f"{path}: {'; '.join(faults)}")
        sensors = [self._timed(name, found[source]) for name, source in placed.items()]
        self._compare_clocks()
        self._sensors = []
        for sensor in sensors:
            (gyro, gyro_words), (accel, accel_words) = (self._scale(quantity, sensor) for quantity in ("gyro", "accel"))
            self._sensors.append(sensor._replace(gyro_scale=gyro, accel_scale=accel))
            has = ("gyro" in sensor.parts[0][1], "quat" in sensor.parts[0][1])
            self._describe(sensor.name, SensorDetails(placed[sensor.name], *has, gyro_words, accel_words))

    def modes(self) -> Modes | None:
        for track in self._tracks.values():
            if "mode" in (names := list(map(plain_name, track.sheet.header))):
                at, times_s, words = names.index("mode"), array("d"), []
                for _, cells, time_s in track.rows():
                    times_s.append(time_s)
                    words.append(sys.intern("".join(cells[at : at + 1]).strip()))
                return np.array(times_s), words
        return None

    def _open_sheets(self) -> list[Sheet]:
        """A folder or a workbook may also hold other things, such as notes or a magnetometer's table."""
        meanings, sheets, errors = self._options.column_names(), [], []
        for file in self.files:
            for table in tables_in(file, self._scratch.new_path):
                about = "" if table.path == self.path else f"{table.path.name}: "
                try:
                    sheets.append(Sheet(table, meanings, partial(self._warn, about=about)))
                except InputError as error:
                    errors.append((table.path.name, str(error)))
        if not sheets:
            raise InputError(errors[0][1] if errors else f"{self.path}: is a folder with neither a bag nor a table")
        if errors:
            self._warn(f"not read, as no table of an IMU: {', '.join(name for name, _ in errors)}")
        if unused := set(meanings) - {key for sheet in sheets for key in sheet.given.values()}:
            self.doubts.append(f"has no column {min(unused)}, only {', '.join(sheets[0].table.header)[:300]}")
        return sheets

    def _timed(self, name: str, source: Source) -> _Sensor:
        parts: list[tuple[Track, list[str]]] = []
        for kind in source.kinds:
            sheet, device, columns, _ = source.readings[kind]
            filled = [row for row in sheet.probe(device) if row[columns[0]].strip()]
            key = sheet, device, time_columns(sheet, columns[0])
            if key not in self._tracks:
                clock = find_clock(sheet, device, columns[0], self._options, len(self._sheets) > 1)
                self._tracks[key] = Track(sheet, device, clock)
            track = self._tracks[key]
            track.last_column = max(track.last_column, *columns)
            # Gyro and accelerometer may also take turns on the rows of one clock.
            mates = [kinds for other, kinds in parts if other is track]
            if mates and (not filled or any(row[source.readings[mates[0][0]].columns[0]].strip() for row in filled)):
                mates[0].append(kind)
            elif kind != "quat" or not parts:  # an orientation cannot be interpolated as the others are
                parts.append((track, [kind]))
        return _Sensor(name, source, parts)

    def _compare_clocks(self) -> None:
        tracks = list(self._tracks.values())
        clocks = [track.clock for track in tracks]
        self.time_source = "; ".join(dict.fromkeys(clock.description for clock in clocks))
        self.has_times = not any(clock.doubt for clock in clocks)
        self.doubts += dict.fromkeys(clock.doubt for clock in clocks if clock.doubt)
        self.rate_hz = max(clock.rate_hz for clock in clocks)
        for clock in clocks:
            self._warn(clock.warning)
        if not self.has_times:
            return
        starts_s, counts_s = [clock.start_s for clock in clocks], [clock.first_count_s for clock in clocks]
        if self._options.align_starts:
            for track in tracks:
                track.shift_s = min(starts_s) - track.clock.start_s
        elif np.ptp(counts_s) < _SAME_COUNT_S:  # synchronised devices share their counter
            for track in tracks:
                track.shift_s = track.clock.first_count_s - min(counts_s)
        elif (apart_s := np.ptp(starts_s)) > _SAME_START_S:
            self._warn(f"its clocks start {apart_s:.1f} s apart; if the sensors began together, give --align-starts")
        elif np.ptp(counts_s) > 0:
            self._warn("its counters are unrelated, so the sensors were taken to have begun together")

    def _read(self) -> Iterator[tuple[str, ImuSample]]:
        table = self._sensors[0].parts[0][0].sheet.table
        for item in self._samples_of(self._sensors):
            self.fraction_read = table.fraction_read
            yield item

    def _samples_of(self, sensors: Sequence[_Sensor]) -> Iterator[tuple[str, ImuSample]]:
        """Sensors on the same rows are read in one pass, and keep the file's order. The rest are merged by time."""
        passes = [self._joined(sensor) for sensor in sensors if len(sensor.parts) > 1]
        for track in self._tracks.values():
            own = [one for one in sensors if len(one.parts) == 1 and one.parts[0][0] is track]
            passes += [track.read([(one.columns(one.parts[0][1]), one.builder()) for one in own])] if own else []
        return passes[0] if len(passes) == 1 else heapq.merge(*passes, key=lambda item: item[1].time_s)

    def _joined(self, sensor: _Sensor) -> Iterator[tuple[str, ImuSample]]:
        parts = [track.read([(sensor.columns(kinds), lambda *timed: timed)]) for track, kinds in sensor.parts]
        build, item = sensor.builder(), None
        for item in reduce(joined, parts):
            yield build(*item)
        if item is None:
            advice = "if they began together, give --align-starts"
            raise InputError(f"{self.path}: the gyro and accelerometer of {sensor.name} share no time; {advice}")

    def _scale(self, quantity: str, sensor: _Sensor) -> tuple[float, str]:
        """What takes a sensor's gyro or accel columns to SI units, and in words how that is known."""
        reading = sensor.source.readings.get(sensor.source.accel_kind if quantity == "accel" else "gyro")
        if not reading:
            return 1.0, ""
        factor = self._options.scale(quantity, sensor.name)
        unit, how = self._stated_unit(quantity, reading)
        if not unit and (unit := self._shown_unit(quantity, sensor, reading, factor)):
            how = FROM_VALUES
            self._warn(f"the {quantity} columns state no unit; their values fit only {unit.name}, which was used")
        times = f" times {factor:g}" if factor != 1 else ""
        return (unit.in_si * factor, f"{unit.name}{times}, {how}") if unit else (1.0, "unknown")

    def _stated_unit(self, quantity: str, reading: Reading) -> tuple[units.Unit | None, str]:
        stated = {units.parse_unit(text, quantity) for text in reading.units}
        if given := self._options.unit(quantity):
            if stated - {given, None}:
                self._warn(f"--{quantity}-unit {given.name} overrules the unit in the header")
            return given, "as given"
        if stated or reading.columns[0] in reading.sheet.given:
            return stated.pop() if len(stated) == 1 else None, "as the file states"
        column, (pattern, implied) = plain_name(reading.sheet.names[reading.columns[0]]), IMPLIED_UNITS[quantity]
        if column in (f"{sensor}_{quantity}_x" for sensor in SENSORS):
            pattern, implied = "", units.SI[quantity]
        return implied if re.search(pattern, column) else None, "as columns of these names are"

    def _shown_unit(self, quantity: str, sensor: _Sensor, reading: Reading, factor: float) -> units.Unit | None:
        """The unit that the values prove, or else None and a doubt."""
        samples = (sample for _, sample in self._samples_of([sensor]))
        first = list(islice(samples, 10 * PROBE_ROWS))
        accel_sizes = units.sizes(sample.accel for sample in first)
        numbers = (value for sample in first for value in getattr(sample, quantity) if math.isfinite(value))
        gravity = median(accel_sizes[:PROBE_ROWS] or [0])
        advice = f"give --{quantity}-unit UNIT ({units.unit_names(quantity)})"
        if factor == 1 and gravity > units.FEWEST_COUNTS_PER_G and all(value.is_integer() for value in numbers):
            doubt = f"the {quantity} values look like counts; {units.advice_on_counts(quantity, gravity)}"
        elif reading.units and factor == 1:
            doubt = f"the unit {' or '.join(map(repr, sorted(reading.units)))} of its {quantity} is not known; {advice}"
        else:
            every = chain(first, samples)
            blocks = iter(lambda: list(islice(every, PROBE_ROWS)), [])
            sizes = ((units.sizes((s.gyro for s in b), factor), units.sizes(s.accel for s in b)) for b in blocks)
            if quantity == "gyro" and (unit := units.gyro_unit_shown(sizes)):
                return unit
            if quantity == "accel" and (unit := units.accel_unit_shown([abs(factor) * size for size in accel_sizes])):
                return unit
            doubt = f"neither its header nor its values show the unit of the {quantity}; {advice}"
        self.doubts += [doubt] * (doubt not in self.doubts)
        return None

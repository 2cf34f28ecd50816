"""Times in tables: which column has them, in what unit, or else a counter and a rate."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_common.text_table import TextTable, parse_number
from gait_phase_recordings.columns import split_unit
from gait_phase_recordings.dates import Dates, counts_milliseconds, is_date
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.units import MICROSECOND, MILLISECOND, NANOSECOND, TIME_UNITS, Unit, parse_unit

_TIME_NAME = re.compile(r"time|stamp|(^|_)(t|ts|date|elapsed|epoch|zeit|temps|tiempo|tempo|tijd)($|_)")
_STEP_NAME = re.compile("delta|diff|interval|(^|_)dt($|_)")
_COUNTER_NAME = re.compile(r"(packet|sample|frame)?_?(count(er)?|index|idx|number|num|no|nr)?s?|seq|n|i|unnamed_0|axis")
_COUNTER_SIZES = (2**8, 2**16, 2**32)
# Clocks that start again: milliseconds in 16 bits, microseconds in 32, and a spreadsheet's minutes without the hour.
_CLOCK_PERIODS_S = {MILLISECOND: 2**16 / 1e3, MICROSECOND: 2**32 / 1e6}
_HOUR_S = 3600.0
_LONGEST_STEP_OVER_WRAP_S = 0.25
_NANOSECONDS_NAME = re.compile("(?P<stamp>.*)(nanosec|nsec)s?")
# Xsens counts SampleTimeFine at 10 kHz, and in its DOT sensors at 1 MHz.
_XSENS_UNITS = (Unit("time", "ticks of 0.1 ms", 1e-4), MICROSECOND)
# Narrower than the factor of 1,000 between units, so that at most one unit fits.
_PLAUSIBLE_HZ = (9.0, 1100.0)
_STATED_RATE = re.compile(
    r"(?:sampl\w*|update|output|data)[ _]?(?:rate|freq\w*)\W*(?:hz\W*)?(\d+(?:[.,]\d+)?) *(k?)", re.I
)

ToSeconds = Callable[[str], float]


def in_unit(unit: Unit, decimal_comma: bool) -> ToSeconds:
    # Dividing gives 0.07 for 70 ms, where multiplying by 0.001 would not.
    per_second = round(1 / unit.in_si)

    def to_seconds(cell: str) -> float:
        try:
            if not decimal_comma:
                return float(cell) / per_second
        except ValueError:
            pass
        return _parse_time(cell, decimal_comma) / per_second

    return to_seconds


def _parse_time(cell: str, decimal_comma: bool) -> float:
    """MATLAB writes a duration as `0.01 sec`."""
    return parse_number(cell.rstrip().removesuffix(" sec"), decimal_comma)


def _unwrapped(read: ToSeconds, period_s: float | None) -> ToSeconds:
    """Carries on where a clock that starts again after `period_s` has just done so."""
    if period_s is None:
        return read
    added_s, last_s = 0.0, -math.inf

    def to_seconds(cell: str) -> float:
        nonlocal added_s, last_s
        time_s = read(cell)
        if 0 < time_s + period_s - last_s < _LONGEST_STEP_OVER_WRAP_S:
            added_s += period_s
        if math.isfinite(time_s):
            last_s = time_s
        return time_s + added_s

    return to_seconds


def _counted(per_second: float, decimal_comma: bool) -> ToSeconds:
    """Reads a counter, which may wrap, as the time since its first value."""
    origin = last = math.nan

    def to_seconds(cell: str) -> float:
        nonlocal origin, last
        count = parse_number(cell, decimal_comma)
        if math.isnan(origin):
            origin = count
        if count < last:
            origin -= next((size for size in _COUNTER_SIZES if last < size and count + size - last < size / 8), 0)
        if math.isfinite(count):
            last = count
        return (count - origin) / per_second

    return to_seconds


def _by_row(rate_hz: float) -> ToSeconds:
    row = -1

    def to_seconds(_: str) -> float:
        nonlocal row
        row += 1
        return row / rate_hz

    return to_seconds


def is_time_name(name: str) -> bool:
    plain, _ = split_unit(name)
    return bool(_TIME_NAME.search(plain) or (len(plain) > 1 and parse_unit(plain, "time")))


def stated_unit(name: str, below: str = "") -> tuple[str, Unit | None]:
    """What the header gives as a time column's unit, and the unit that this is."""
    plain, text = split_unit(name)
    if text := text or below:
        return text, parse_unit(text, "time")
    words = re.sub("^time(stamp)?", "", plain).split("_")
    unit = parse_unit(words[-1], "time") or parse_unit(words[0], "time")
    return unit.name if unit else "", unit


class TimeColumn(NamedTuple):
    """How a table's rows get their times. `reader` makes the function for one pass over the cells of `column`.

    Where a stamp is split as ROS splits it, `column` has the nanoseconds and `seconds_column` the rest.
    """

    column: int
    reader: Callable[[], ToSeconds]
    description: str
    doubt: str = ""
    warning: str = ""
    seconds_column: int | None = None


class TimeFinder:
    """Chooses among a table's time columns, its counters and its stated rate, from its first rows."""

    def __init__(self, table: TextTable, rows: Sequence[Sequence[str]], options: ReadOptions, comma: bool) -> None:
        self._table, self._rows, self._options, self._comma = table, rows, options, comma
        self._names = table.header
        self._plain = [split_unit(name)[0] for name in table.header]

    def find(self, units: Sequence[str]) -> TimeColumn:
        candidates = [
            index
            for index, name in enumerate(self._names)
            if is_time_name(name) and not _STEP_NAME.search(self._plain[index])
        ]
        # As in a bag, a message's own stamp goes before the time when it was received.
        candidates.sort(key=lambda index: (self._plain[index] != "time_s", "header_stamp" not in self._plain[index]))
        found = [time for index in candidates if (time := self._timed(index, units[index]))]
        if sure := [time for time in found if not time.doubt]:
            return sure[0]

        rate_hz, given = self._options.rate_hz, "as given"
        if not rate_hz and (stated := _STATED_RATE.search("".join(self._table.above))):
            rate_hz, given = float(stated[1].replace(",", ".")) * (1000 if stated[2] else 1), "as the file states"
        doubt = ""
        if not rate_hz:
            cause = f"its column {self._names[candidates[0]]!r} does not tell" if candidates else "has no column with"
            doubt = found[0].doubt if found else f"{cause} each sample's time; give the sample rate with --rate HZ"
        return self._counted(rate_hz or 1.0, f" at {rate_hz:g} Hz, {given}" if rate_hz else "", candidates, doubt)

    def _steps(self, column: int, read: ToSeconds) -> list[float]:
        values = []
        for row in self._rows:
            try:
                values.append(read(row[column]))
            except (ValueError, IndexError):
                continue
        return [later - earlier for earlier, later in pairwise(filter(math.isfinite, values))]

    def _timed(self, column: int, unit_below: str) -> TimeColumn | None:
        name, comma = self._names[column], self._comma
        cells = [row[column].strip() for row in self._rows if column < len(row) and row[column].strip()]
        if not cells:
            return None
        dated = sum(map(is_date, cells)) > len(cells) / 2
        in_ms = dated and counts_milliseconds(cells)
        steps = self._steps(column, Dates(in_ms) if dated else lambda cell: _parse_time(cell, comma))
        if not steps and len(cells) > 1:
            doubt = f"column {name!r} holds {cells[0][:40]!r}, which is neither a plain number nor a date and time"
            return TimeColumn(column, Dates, "unknown", doubt)
        # Stamps that stand still, or tick far more slowly than the sensor, tell no sample's time.
        if len(steps) > 10 and steps.count(0) > 0.7 * len(steps):
            return None
        if len(steps) > 10 and all(step <= 0 for step in steps):
            raise InputError(
                f"{self._table.path}: column {name!r} runs backwards; sort the rows with the earliest first"
            )
        if dated:
            description = f"column {name!r}, as dates or times of day"
            return TimeColumn(column, lambda: _unwrapped(Dates(in_ms), _HOUR_S), description)
        if (seconds := self._seconds_beside(column)) is not None:
            description = f"columns {self._names[seconds]!r} and {name!r}"
            return TimeColumn(column, lambda: in_unit(NANOSECOND, comma), description, seconds_column=seconds)
        step = median([abs(step) for step in steps if step] or [math.nan])
        return self._numbered(column, step, "s" if cells[0].endswith(" sec") else unit_below)

    def _seconds_beside(self, column: int) -> int | None:
        if not (found := _NANOSECONDS_NAME.fullmatch(self._plain[column])):
            return None
        wanted = (f"{found['stamp']}sec", f"{found['stamp']}secs")
        return next((index for index, name in enumerate(self._plain) if name in wanted), None)

    def _numbered(self, column: int, step: float, unit_below: str) -> TimeColumn:
        """A column of plain numbers, which usually advance by `step`."""
        name, comma = self._names[column], self._comma
        text, stated = stated_unit(name, unit_below)
        xsens = self._plain[column].replace("_", "") == "sampletimefine"
        fitting = [
            unit
            for unit in (_XSENS_UNITS if xsens else TIME_UNITS)
            if _PLAUSIBLE_HZ[0] <= 1 / (step * unit.in_si) <= _PLAUSIBLE_HZ[1]
        ]
        warning = ""
        if unit := self._options.unit("time"):
            how = "as given"
        elif unit := stated:
            how = "as the file states"
            if fitting and unit not in fitting and not 1e-4 <= step * unit.in_si < 1:
                doubt = f"column {name!r} steps by {step:g} {unit.name}, as no IMU does; give its unit with --time-unit"
                return TimeColumn(column, Dates, "unknown", doubt)
        elif len(fitting) == 1 and step != 1 and (not text or re.search("unix|epoch|utc", text, re.IGNORECASE)):
            unit, how = fitting[0], "the only unit that gives an IMU's rate"
            warning = f"column {name!r} states no unit; it was read in {unit.name}, {how}"
        else:
            doubt = f"the unit of column {name!r} is unclear; give --time-unit, or --rate HZ if it counts samples"
            return TimeColumn(column, Dates, "unknown", doubt)

        rate_hz, own_hz = self._options.rate_hz, 1 / (step * unit.in_si)
        if rate_hz and not 0.9 < own_hz / rate_hz < 1.1:
            warning = f"--rate {rate_hz:g} is not used: column {name!r} has times, at about {own_hz:.4g} Hz"
        chosen = unit

        def reader() -> ToSeconds:
            if xsens:
                return _counted(1 / chosen.in_si, comma)
            return _unwrapped(in_unit(chosen, comma), _CLOCK_PERIODS_S.get(chosen))

        return TimeColumn(column, reader, f"column {name!r} in {unit.name}, {how}", "", warning)

    def _counted(self, rate_hz: float, rate_words: str, time_columns: Sequence[int], doubt: str) -> TimeColumn:
        named = [index for index, name in enumerate(self._plain) if _COUNTER_NAME.fullmatch(name)]
        # A device's counter shows lost samples, so it goes before a spreadsheet's unnamed row numbers.
        for column in sorted(named, key=lambda index: not self._names[index]) + list(time_columns):
            steps = self._steps(column, _counted(1.0, self._comma))
            if steps and median(steps) == 1:
                description = f"the counter in column {self._names[column] or column + 1!r}{rate_words}"
                return TimeColumn(column, lambda: _counted(rate_hz, self._comma), description, doubt)
        return TimeColumn(0, lambda: _by_row(rate_hz), f"the order of the rows{rate_words}", doubt)

"""Times in tables: numbers in any unit, dates, times of day and sample counters."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import date
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from gait_phase_estimator.recordings.columns import split_unit
from gait_phase_estimator.recordings.options import ReadOptions
from gait_phase_estimator.recordings.text_table import parse_number
from gait_phase_estimator.recordings.units import MICROSECOND, TIME_UNITS, Unit, parse_unit

_DAY_S = 86_400
_EPOCH = date(1970, 1, 1).toordinal()
_DATE_AND_TIME = re.compile(
    r"(?:(?P<date>\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}),?[T _]+|(?P<days>\d+) days?,? )?"
    r"(?:(?P<hour>\d{1,2}):)?(?P<minute>\d{1,2}):(?P<second>\d{1,2})(?:[.,:](?P<fraction>\d+))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?",
    re.IGNORECASE,
)
_TIME_NAME = re.compile(r"time|stamp|(^|_)(t|ts|date|elapsed|epoch|zeit|temps|tiempo|tempo|tijd)($|_)")
_COUNTER_NAME = re.compile(r"(packet|sample|frame)?_?(count(er)?|index|idx|number|num|no|nr)?s?|seq|n|i|unnamed_0|axis")
_COUNTER_SIZES = (2**8, 2**16, 2**32)
# Xsens counts SampleTimeFine at 10 kHz, and in its DOT sensors at 1 MHz.
_XSENS_UNITS = (Unit("time", "ticks of 0.1 ms", 1e-4), MICROSECOND)
# Narrower than the factor of 1,000 between units, so that at most one unit fits.
_PLAUSIBLE_HZ = (9.0, 1100.0)
_STATED_RATE = re.compile(
    r"(?:sampl\w*|update|output|data)[ _]?(?:rate|freq\w*)\W*(?:hz\W*)?(\d+(?:[.,]\d+)?) *(k?)", re.I
)

ToSeconds = Callable[[str], float]


def is_date(cell: str) -> bool:
    return _DATE_AND_TIME.fullmatch(cell.strip()) is not None


class Dates:
    """Reads dates as seconds since the epoch (in UTC unless a zone is given), and times of day as from midnight."""

    def __init__(self) -> None:
        self._days: dict[str, int] = {}
        self._ambiguous = False
        self._midnights = 0
        self._last_s = 0

    def __call__(self, cell: str) -> float:
        found = _DATE_AND_TIME.fullmatch(cell.strip())
        if not found:
            if math.isnan(parse_number(cell, False)):
                return math.nan
            raise ValueError(cell)
        hour = int(found["hour"] or 0)
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"].upper() == "PM")
        whole_s = 3600 * hour + 60 * int(found["minute"]) + int(found["second"])
        if found["sign"]:
            whole_s -= int(found["sign"] + "1") * (3600 * int(found["zone_hour"]) + 60 * int(found["zone_minute"] or 0))
        if found["date"] or found["days"]:
            whole_s += _DAY_S * (self._day(found["date"]) if found["date"] else int(found["days"]))
        else:
            self._midnights += whole_s < self._last_s - _DAY_S / 2
            self._last_s = whole_s
            whole_s += _DAY_S * self._midnights
        return whole_s + float(f"0.{found['fraction'] or 0}")

    def _day(self, text: str) -> int:
        if text not in self._days:
            first, second, third = map(int, re.split("[-/.]", text))
            year, month, day = (first, second, third) if first > 31 else (third, second, first)
            if first <= 31 and "." not in text:
                self._ambiguous |= first != second and max(first, second) <= 12
                month, day = (day, month) if month > 12 else (month, day)
            # Within one day it does not matter which of 01/02 is the month; across midnight it does.
            if self._ambiguous and self._days:
                raise ValueError(text)
            self._days[text] = date(year + 2000 * (year < 100), month, day).toordinal() - _EPOCH
        return self._days[text]


def in_unit(unit: Unit, decimal_comma: bool) -> ToSeconds:
    # Dividing gives 0.07 for 70 ms, where multiplying by 0.001 would not.
    per_second = round(1 / unit.in_si)

    def to_seconds(cell: str) -> float:
        try:
            if not decimal_comma:
                return float(cell) / per_second
        except ValueError:
            pass
        return parse_number(cell, decimal_comma) / per_second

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
    """How a table's rows get their times. `reader` makes the function for one pass over the cells of `column`."""

    column: int
    reader: Callable[[], ToSeconds]
    description: str
    doubt: str = ""
    warning: str = ""


class TimeFinder:
    """Chooses among a table's time columns, its counters and its stated rate, from its first rows."""

    def __init__(self, names: Sequence[str], rows: Sequence[Sequence[str]], options: ReadOptions, comma: bool) -> None:
        self._names, self._rows, self._options, self._comma = names, rows, options, comma

    def find(self, units: Sequence[str], title_lines: Sequence[str]) -> TimeColumn:
        candidates = [index for index, name in enumerate(self._names) if is_time_name(name)]
        candidates.sort(key=lambda index: split_unit(self._names[index])[0] != "time_s")
        found = [time for index in candidates if (time := self._timed(index, units[index]))]
        if sure := [time for time in found if not time.doubt]:
            return sure[0]

        rate_hz, given = self._options.rate_hz, "as given"
        if not rate_hz and (stated := _STATED_RATE.search("".join(title_lines))):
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
        steps = self._steps(column, Dates() if dated else lambda cell: parse_number(cell, comma))
        if not steps and len(cells) > 1:
            doubt = f"column {name!r} holds {cells[0][:40]!r}, which is neither a plain number nor a date and time"
            return TimeColumn(column, Dates, "unknown", doubt)
        # Stamps that stand still, or tick far more slowly than the sensor, tell no sample's time.
        if len(steps) > 10 and steps.count(0) > 0.7 * len(steps):
            return None
        if dated:
            return TimeColumn(column, Dates, f"column {name!r}, as dates or times of day")

        text, stated = stated_unit(name, unit_below)
        step = median([abs(step) for step in steps if step] or [math.nan])
        xsens = split_unit(name)[0].replace("_", "") == "sampletimefine"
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
        reader = (lambda: _counted(1 / chosen.in_si, comma)) if xsens else (lambda: in_unit(chosen, comma))
        return TimeColumn(column, reader, f"column {name!r} in {unit.name}, {how}", "", warning)

    def _counted(self, rate_hz: float, rate_words: str, time_columns: Sequence[int], doubt: str) -> TimeColumn:
        named = [index for index, name in enumerate(self._names) if _COUNTER_NAME.fullmatch(split_unit(name)[0])]
        # A device's counter shows lost samples, so it goes before a spreadsheet's unnamed row numbers.
        for column in sorted(named, key=lambda index: not self._names[index]) + list(time_columns):
            steps = self._steps(column, _counted(1.0, self._comma))
            if steps and median(steps) == 1:
                description = f"the counter in column {self._names[column] or column + 1!r}{rate_words}"
                return TimeColumn(column, lambda: _counted(rate_hz, self._comma), description, doubt)
        return TimeColumn(0, lambda: _by_row(rate_hz), f"the order of the rows{rate_words}", doubt)

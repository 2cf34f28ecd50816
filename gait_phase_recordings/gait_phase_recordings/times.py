"""Times in tables: which column has them, in what unit, or else a counter and a rate."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, pairwise
from statistics import median
from typing import NamedTuple

from gait_phase_common.text_table import parse_number
from gait_phase_recordings.columns import is_time_name, split_unit
from gait_phase_recordings.dates import Dates, counts_milliseconds, is_date
from gait_phase_recordings.joining import LONGEST_BUNCH_S, bunched_step
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.placing import plain_name
from gait_phase_recordings.sheet import Sheet
from gait_phase_recordings.units import NANOSECOND, SECOND, TIME_UNITS, Unit, epoch_unit, parse_unit
from gait_phase_recordings.vendors import SAMPLE_COUNTERS, TICKS

_STEP_NAME = re.compile("delta|diff|interval|(^|_)dt($|_)")
_COUNTER_NAME = re.compile(r"(packet|sample|frame)?_?(count(er)?|index|idx|number|num|no|nr)?s?|seq|n|i|unnamed_0|axis")
# Where a count starts again, and the longest step that is taken to have crossed that.
_COUNTER_WRAPS: dict[float, float] = {size: size / 8 for size in (2**8, 2**16, 2**32)}
# Milliseconds in 16 bits, microseconds in 32, and a spreadsheet's minutes without the hour.
_CLOCK_WRAPS_S = {"ms": {2**16 / 1e3: 0.25}, "us": {2**32 / 1e6: 0.25}}
_DATE_WRAPS_S = {3600.0: 0.25}
_NANOSECONDS_NAME = re.compile("(.*)(nanosec|nsec)s?")
# Narrower than the factor of 1,000 between units, so that at most one unit fits.
_PLAUSIBLE_HZ = (9.0, 1100.0)
_STATED_RATE = re.compile(
    r"(?:(?:sampl\w*|update|output|data|acquisition|measurement|recording|frame)[ _]?(?:rate|freq\w*)"
    r"|^\W*(?:rate|frequency|fs|odr))\W*(?:hz\W*)?(\d+(?:[.,]\d+)?) *(k?)",
    re.IGNORECASE | re.MULTILINE,
)
_EPOCH_WORD = re.compile("unix|epoch|utc", re.IGNORECASE)
_USUAL_LOSSES = 0.03

ToSeconds = Callable[[str], float]


def in_unit(unit: Unit, decimal_comma: bool) -> ToSeconds:
    # Dividing gives 0.07 for 70 ms, where multiplying by 0.001 would not.
    per_second = round(1 / unit.in_si)

    def to_seconds(cell: str) -> float:
        try:
            return (parse_number(cell, True) if decimal_comma else float(cell)) / per_second
        except ValueError:  # MATLAB writes a duration as `0.01 sec`
            return parse_number(cell.rstrip().removesuffix(" sec"), decimal_comma) / per_second

    return to_seconds


def _unwrapped(read: ToSeconds, wraps: Mapping[float, float], origin: float = 0, per_second: float = 1) -> ToSeconds:
    last = -math.inf

    def to_seconds(cell: str) -> float:
        nonlocal origin, last
        if (value := read(cell)) < last:
            origin -= next((size for size, longest in wraps.items() if 0 < value + size - last < longest), 0)
        last = value if math.isfinite(value) else last
        return (value - origin) / per_second

    return to_seconds


def counted(decimal_comma: bool, first: float = 0, per_second: float = 1) -> ToSeconds:
    """Reads a counter, which may wrap, as the time since its first value."""
    return _unwrapped(in_unit(SECOND, decimal_comma), _COUNTER_WRAPS, first, per_second)


def stated_unit(name: str, below: str = "") -> tuple[str, Unit | None]:
    """What the header gives as a time column's unit, and the unit that this is."""
    plain, text = split_unit(name)
    if text := text or below:
        return text, parse_unit(text, "time")
    words = re.sub("^time(stamp)?", "", plain).split("_")
    unit = parse_unit(words[-1], "time") or parse_unit(words[0], "time")
    return unit.name if unit else "", unit


class Clock(NamedTuple):
    """How a table's rows get their times. `reader` makes the function for one pass over the cells of `column`.

    Where a stamp is split as ROS splits it, `column` has the nanoseconds and `seconds` the rest. `bunched` times are
    those of arrival, to be evened out by the `counter`. A counter's times start at zero, in place of `first_count_s`.
    """

    column: int
    reader: Callable[[], ToSeconds]
    description: str
    doubt: str = ""
    warning: str = ""
    seconds: int | None = None
    bunched: bool = False
    counter: int | None = None
    start_s: float = 0.0
    first_count_s: float = math.nan
    rate_hz: float = math.nan


def time_columns(sheet: Sheet, reading_column: int) -> tuple[int, ...]:
    """The columns that may time a reading, the likeliest first. Of like ones, its own: by name, or else by place."""
    plain = [split_unit(name)[0] for name in sheet.header]
    times = [at for at, name in enumerate(sheet.header) if is_time_name(name) and not _STEP_NAME.search(plain[at])]
    words = [set(plain_name(re.sub(r"\d+", r" \g<0> ", split_unit(name)[0])).split("_")) for name in sheet.names]
    channels = sheet.channels(sheet.devices[0])
    of_readings = set().union(*(words[at] for at in channels))
    alike: dict[frozenset[str], list[int]] = {}
    for at in times:
        alike.setdefault(frozenset(w for w in words[at] - of_readings if not w.isdigit()), []).append(at)

    def nearness(at: int, lead: bool) -> tuple[int, bool, int]:
        return len(words[at] & words[reading_column]), (at < reading_column) == lead, -abs(at - reading_column)

    own = [max(like, key=partial(nearness, lead=like[0] < min(channels, default=0))) for like in alike.values()]
    # As in a bag, a message's own stamp goes before the time when it was received.
    own.sort(key=lambda at: ("header_stamp" not in plain[at], plain[at] in ("arrival_time", "epoc")))
    return tuple(sorted(own, key=lambda at: (at not in sheet.given, plain[at] != "time_s")))


def find_clock(sheet: Sheet, device: str, reading_column: int, options: ReadOptions, joined: bool) -> Clock:
    """Chooses among time columns, counters and a stated rate. It turns a sheet that has its newest rows first."""
    columns, finder = time_columns(sheet, reading_column), _Finder(sheet, device, reading_column, options)
    if not sheet.backwards and finder.runs_backwards([*columns, *finder.counters]):
        sheet.backwards = True
        sheet.probe.cache_clear()
        finder = _Finder(sheet, device, reading_column, options)
    found = [] if options.times in ("counter", "rows") else list(filter(None, map(finder.timed, columns)))
    sure = [clock for clock in found if not clock.doubt and not (clock.bunched and options.rate_hz)]
    # The time since each file began would not join it to the others.
    clock = min(sure, key=lambda clock: (clock.bunched, joined and not epoch_unit(clock.start_s)), default=None)
    return clock or finder.by_rate(columns, found[0].doubt if found else "")


class _Finder:
    def __init__(self, sheet: Sheet, device: str, filled: int, options: ReadOptions) -> None:
        self._sheet, self._options, self._comma, self._names = sheet, options, sheet.comma, sheet.header
        # Sensors may take turns on rows of one time, so the times are judged on the rows of one sensor.
        self._rows = [row for row in sheet.probe(device) if row[filled].strip()] or sheet.probe(device)
        self._plain = [split_unit(name)[0] for name in sheet.header]
        named = [at for at, name in enumerate(self._plain) if _COUNTER_NAME.fullmatch(name)]
        # A device's counter shows lost samples, so it goes before a spreadsheet's unnamed row numbers.
        self.counters = sorted(named, key=lambda at: not self._names[at])

    def runs_backwards(self, columns: Sequence[int]) -> bool:
        for column in columns:
            steps = self._steps(column, Dates()) or self._steps(column, in_unit(SECOND, self._comma))
            if len(steps := list(filter(None, steps))) > 10:
                return sum(step < 0 for step in steps) > 0.9 * len(steps)
        return False

    def _values(self, column: int, read: ToSeconds) -> list[float]:
        values = []
        for row in self._rows:
            with suppress(ValueError):
                values.append(read(row[column]))
        return list(filter(math.isfinite, values))

    def _steps(self, column: int, read: ToSeconds) -> list[float]:
        return [later - earlier for earlier, later in pairwise(self._values(column, read))]

    def timed(self, column: int) -> Clock | None:
        name, comma = self._names[column], self._comma
        cells = [row[column].strip() for row in self._rows if row[column].strip()]
        dated = sum(map(is_date, cells)) > len(cells) / 2
        in_ms = dated and counts_milliseconds(cells)
        values = self._values(column, Dates(in_ms) if dated else in_unit(SECOND, comma))
        steps = [later - earlier for earlier, later in pairwise(values)]
        if not steps and len(cells) > 1:
            doubt = f"column {name!r} holds {cells[0][:40]!r}, which is neither a plain number nor a date and time"
            return Clock(column, Dates, "unknown", f"{doubt}; give the sample rate with --rate HZ")
        step = bunched_step(steps) if self._options.times != "stamps" else None
        longest = median([abs(step) for step in steps if step] or [math.nan])
        if not values or step == 0 or (len(steps) > 10 and not any(steps)):
            return None
        stamp = _NANOSECONDS_NAME.fullmatch(self._plain[column])
        beside = [at for at, other in enumerate(self._plain) if stamp and other.rstrip("s") == f"{stamp[1]}sec"]
        unit: Unit | None = SECOND
        if dated:
            clock = Clock(column, lambda: _unwrapped(Dates(in_ms), _DATE_WRAPS_S), f"column {name!r}, as dates")
        elif beside:
            unit, description = NANOSECOND, f"columns {self._names[beside[0]]!r} and {name!r}"
            start_s = sum(self._values(beside[0], in_unit(SECOND, comma))[:1])
            clock = Clock(column, lambda: in_unit(NANOSECOND, comma), description, seconds=beside[0], start_s=start_s)
        else:
            below = "s" if cells[0].endswith(" sec") else self._sheet.units[column]
            clock, unit = self._numbered(column, values[0], step or longest, below)
        if not unit:
            return clock
        if step:
            # Stamps that tick far more slowly than the sensor tell no sample's time.
            if longest * unit.in_si >= LONGEST_BUNCH_S:
                return None
            warning = f"the times in column {name!r} come in bunches, as on arrival; the samples were spaced evenly"
            clock = clock._replace(bunched=True, counter=self._counter(self.counters), warning=warning)
        start_s = clock.start_s + self._values(column, clock.reader())[0]
        return clock._replace(start_s=start_s, rate_hz=1 / ((step or longest) * unit.in_si))

    def _numbered(self, column: int, first: float, step: float, unit_below: str) -> tuple[Clock, Unit | None]:
        """A column of plain numbers, which usually advance by `step`."""
        name, comma = self._names[column], self._comma
        text, stated = stated_unit(name, unit_below)
        ticks = TICKS.get(self._plain[column].replace("_", ""))
        low_hz, high_hz = _PLAUSIBLE_HZ
        fitting = [unit for unit in ticks or TIME_UNITS if low_hz <= 1 / (step * unit.in_si) <= high_hz]
        # A slow sensor, or a step of one, is no reason to doubt a time since the epoch.
        if not ticks and (epoch := epoch_unit(first)) and 1e-4 <= step * epoch.in_si < 1:
            fitting = [epoch]
        advice, warning = f"give --time-unit {fitting[0].name if fitting and not ticks else 'UNIT'}", ""
        if unit := self._options.unit("time"):
            how = "as given"
        elif (unit := stated) and (not fitting or 1e-4 <= step * unit.in_si < 1):
            how = "as the file states"
        elif len(fitting) == 1 and (step != 1 or epoch_unit(first)) and (not text or _EPOCH_WORD.search(text)):
            unit, how = fitting[0], "the only unit that gives an IMU's rate"
            warning = f"column {name!r} states no unit; it was read in {unit.name}, {how}"
        else:
            cause = f"steps by {step:g} {unit.name}, as no IMU does;" if unit else "has no unit; give --rate HZ, or"
            return Clock(column, Dates, "unknown", f"column {name!r} {cause} {advice}"), None
        rate_hz, own_hz, wraps_s = self._options.rate_hz, 1 / (step * unit.in_si), _CLOCK_WRAPS_S.get(unit.name, {})
        if rate_hz and not 0.9 < own_hz / rate_hz < 1.1:
            warning = f"--rate {rate_hz:g} is not used: column {name!r} has times, at about {own_hz:.4g} Hz"
        read, description = in_unit(unit, comma), f"column {name!r} in {unit.name}, {how}"
        clock = Clock(column, lambda: _unwrapped(read, wraps_s), description, "", warning)
        if ticks:
            reader = partial(counted, comma, first, 1 / unit.in_si)
            clock = clock._replace(reader=reader, first_count_s=first * unit.in_si)
        return clock, unit

    def _counter(self, columns: Sequence[int]) -> int | None:
        steps = {column: self._steps(column, counted(self._comma)) for column in columns}
        return next((at for at, own in steps.items() if own.count(1) > len(own) / 4 and median(own) >= 1), None)

    def by_rate(self, time_columns: Sequence[int], doubt: str) -> Clock:
        rate_hz, given, times = self._options.rate_hz, "as given", self._options.times
        if not rate_hz and (stated := _STATED_RATE.search("".join(self._sheet.table.above))):
            rate_hz, given = float(stated[1].replace(",", ".")) * (1000 if stated[2] else 1), "as the file states"
        cause = f"its column {self._names[time_columns[0]]!r} does not tell" if time_columns else "has no column with"
        doubt = "" if rate_hz else doubt or f"{cause} each sample's time; give the sample rate with --rate HZ"
        words, hz = f" at {rate_hz:g} Hz, {given}" if rate_hz else "", rate_hz or 1.0
        if times == "rows" or (column := self._counter([*self.counters, *time_columns])) is None:
            return Clock(0, lambda: partial(_by_row, count(), hz), f"the order of the rows{words}", doubt, rate_hz=hz)
        name, numbers = self._names[column] or column + 1, self._values(column, counted(self._comma))
        skips = sum(later - earlier > 1 for earlier, later in pairwise(numbers))
        are_losses = times == "counter" or SAMPLE_COUNTERS.search(self._plain[column])
        if skips > 2 + _USUAL_LOSSES * len(numbers) and not are_losses:
            doubt += f"{doubt and '; also, '}its counter {name!r} skips in {skips} of {len(numbers)} rows; give "
            doubt += "--times rows if it also numbers other packets, or --times counter if samples were lost"
        read, description = partial(counted, self._comma, numbers[0], hz), f"the counter in column {name!r}{words}"
        return Clock(column, read, description, doubt, first_count_s=numbers[0] / hz, rate_hz=hz)


def _by_row(rows: Iterator[int], rate_hz: float, _cell: str) -> float:
    return next(rows) / rate_hz

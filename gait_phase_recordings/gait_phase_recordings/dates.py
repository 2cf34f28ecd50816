"""Dates and times of day, as seconds."""

import math
import re
from collections.abc import Iterable
from datetime import date

from gait_phase_common.text_table import parse_number

_DAY_S = 86_400
_EPOCH = date(1970, 1, 1).toordinal()
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = f"(?:{'|'.join(_MONTHS)})[a-z]*"
_DATE = rf"\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|(?:\d\d?[- ]{_MONTH}|{_MONTH} \d\d?,?)[- ]\d{{4}}"
_DATE_AND_TIME = re.compile(
    rf"(?:(?P<date>{_DATE}),?[T _]+|(?P<days>\d+) days?,? )?"
    r"(?:(?P<hour>\d{1,2}):)?(?P<minute>\d{1,2}):(?P<second>\d{1,2})(?:[.,:](?P<fraction>\d+))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?",
    re.IGNORECASE,
)


def is_date(cell: str) -> bool:
    return _DATE_AND_TIME.fullmatch(cell.strip()) is not None


def counts_milliseconds(cells: Iterable[str]) -> bool:
    """Whether the seconds are followed by a plain count, as in 1.5, 1.50, 1.500 for 5, 50 and 500 ms."""
    ends = {found["fraction"] for cell in cells if (found := _DATE_AND_TIME.fullmatch(cell.strip()))} - {None, "0"}
    # A decimal fraction of varying length has lost its last zeros, and keeps its first.
    return (
        {len(end) for end in ends} in ({2, 3}, {1, 2, 3})
        and any(end.endswith("0") for end in ends)
        and not any(end.startswith("0") for end in ends)
    )


class Dates:
    """Reads dates as seconds since the epoch (in UTC unless a zone is given), and times of day as from midnight."""

    def __init__(self, counted_milliseconds: bool = False) -> None:
        self._fraction_digits = 3 if counted_milliseconds else 0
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
        return whole_s + float("0." + (found["fraction"] or "0").zfill(self._fraction_digits))

    def _day(self, text: str) -> int:
        if text not in self._days:
            year, month, day = self._year_month_day(text)
            # Within one day it does not matter which of 01/02 is the month; across midnight it does.
            if self._ambiguous and self._days:
                raise ValueError(text)
            self._days[text] = date(year + 2000 * (year < 100), month, day).toordinal() - _EPOCH
        return self._days[text]

    def _year_month_day(self, text: str) -> tuple[int, int, int]:
        numbers = list(map(int, re.findall(r"\d+", text)))
        if named := re.search(_MONTH, text.lower()):
            return numbers[1], _MONTHS.index(named[0][:3]) + 1, numbers[0]
        first, second, third = numbers
        if first > 31:
            return first, second, third
        if "." in text:
            return third, second, first
        self._ambiguous |= first != second and max(first, second) <= 12
        return (third, first, second) if second > 12 else (third, second, first)

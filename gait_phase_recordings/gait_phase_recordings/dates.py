"""Dates and times of day, as seconds."""

import math
import re
from collections.abc import Iterable
from datetime import timezone
from functools import lru_cache

from dateutil import parser

from gait_phase_common.text_table import parse_number

_DAY_S = 86_400
# dateutil is too slow for every row, and knows no durations: it gets the date and the zone, which seldom change.
_DATE_AND_TIME = re.compile(
    r"(?:(?P<days>\d+) days?,? |(?P<date>[^:]{5,30}?\d),?[T _]+)?"
    r"(?:(?P<hour>\d{1,2}):)?(?P<minute>\d{1,2}):(?P<second>\d{1,2})(?:[.,:](?P<fraction>\d+))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?(?P<zone>[-+]\d\d(?::?\d\d)?)?",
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


@lru_cache(maxsize=64)
def _midnights_s(date: str, zone: str) -> tuple[float, ...]:
    """With the day first, and then with the month first where that is another date."""
    orders = [False] if re.match(r"\d{4}", date) else [True] if "." in date else [True, False]
    try:
        days = [parser.parse(f"{date} 00:00{zone or 'Z'}", dayfirst=first) for first in orders]
    except OverflowError as error:
        raise ValueError(date) from error
    return tuple(dict.fromkeys(day.astimezone(timezone.utc).timestamp() for day in days))


class Dates:
    """Reads dates as seconds since the epoch (in UTC unless a zone is given), and times of day as from midnight."""

    def __init__(self, counted_milliseconds: bool = False) -> None:
        self._fraction_digits = 3 if counted_milliseconds else 0
        self._first_date, self._ambiguous = "", False
        self._midnights = self._last_s = 0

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
        midnights_s = _midnights_s(found["date"] or "1970-01-01", found["zone"] or "")
        if found["date"]:
            # Within one day it does not matter which of 01/02 is the month; across midnight it does.
            self._first_date = self._first_date or found["date"]
            self._ambiguous |= len(midnights_s) > 1
            if self._ambiguous and found["date"] != self._first_date:
                raise ValueError(cell)
        else:
            self._midnights = int(found["days"] or self._midnights + (whole_s < self._last_s - _DAY_S / 2))
            self._last_s = whole_s
        whole_s += _DAY_S * self._midnights
        return midnights_s[0] + whole_s + float("0." + (found["fraction"] or "0").zfill(self._fraction_digits))

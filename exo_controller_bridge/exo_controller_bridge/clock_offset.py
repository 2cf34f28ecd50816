"""How far the clock that stamps the sensors' samples is ahead of ours."""

import math
from collections import deque

_ROUND_TRIPS = 50
_SILENT_S = 3.0


class _Bounds:
    """The other clock was read between our asking and our hearing, so each round trip bounds the offset."""

    def __init__(self) -> None:
        self.offset_s = 0.0
        self.heard_s = -math.inf
        self._trips: deque[tuple[float, float]] = deque(maxlen=_ROUND_TRIPS)

    def add(self, least_s: float, most_s: float) -> None:
        self._trips.appendleft((least_s, most_s))
        for count, (low_s, high_s) in enumerate(self._trips):
            if low_s > most_s or high_s < least_s:  # a clock has been set since, or has drifted
                self._trips = deque(list(self._trips)[:count], _ROUND_TRIPS)
                break
            least_s, most_s = max(least_s, low_s), min(most_s, high_s)
        self.offset_s = 0.0 if least_s <= 0 <= most_s else (least_s + most_s) / 2


class ClockOffset:
    """`offset_s` is zero unless the clocks are proven to differ, so a slow link never passes for a wrong clock.

    Of the sources that answer, the first in the alphabet counts.
    """

    def __init__(self) -> None:
        self.offset_s = 0.0
        self._sources: dict[str, _Bounds] = {}

    def add(self, source: str, asked_s: float, read_s: float, now_s: float) -> None:
        if now_s < asked_s:
            return
        bounds = self._sources.setdefault(source, _Bounds())
        bounds.add(read_s - now_s, read_s - asked_s)
        bounds.heard_s = now_s
        first = min(name for name, each in self._sources.items() if abs(now_s - each.heard_s) < _SILENT_S)
        self.offset_s = self._sources[first].offset_s

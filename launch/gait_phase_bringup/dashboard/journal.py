"""What was done through the dashboard, for every open page to show."""

import itertools
import time
from collections import deque
from typing import Any

_KEPT = 40


class Journal:
    def __init__(self) -> None:
        self._entries: deque[dict[str, Any]] = deque(maxlen=_KEPT)
        self._numbers = itertools.count(1)

    def add(self, text: str, is_fault: bool = False) -> None:
        entry = {"number": next(self._numbers), "time": time.strftime("%H:%M:%S"), "text": text, "is_fault": is_fault}
        self._entries.appendleft(entry)

    def newest_first(self) -> list[dict[str, Any]]:
        return list(self._entries)

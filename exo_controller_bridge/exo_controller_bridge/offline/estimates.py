"""Reads what `gait-phase estimate` wrote, as the messages that the bridge would have been sent."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from exo_controller_bridge.gait import ACTIVITIES, EVENTS, PHASES, TASKS, Leg
from gait_phase_common.errors import InputError
from gait_phase_common.text_table import open_named_table
from gait_phase_common.vocabulary import SIDES

_STATE_COLUMNS = ("time_s", "side", "activity", "phase", "phase_variable", "cycle", "confidence", "speed_mps")
_EVENT_COLUMNS = ("time_s", "detected_s", "side", "event")
_WORDS = {"activity": ACTIVITIES, "phase": PHASES, "task": TASKS}
_RATE_WINDOW_S = 0.3


class RecordedEvent(NamedTuple):
    detected_s: float
    stamp_s: float
    event: str


class Estimates(NamedTuple):
    """Of one leg."""

    states: list[Leg]
    events: list[RecordedEvent]


class _Row:
    """The cells of one line, whose errors name the file and the line."""

    def __init__(self, where: str, cells: dict[str, str]) -> None:
        self._where, self._cells = where, cells

    def number(self, column: str, *, required: bool = False) -> float:
        text = self._cells.get(column, "")
        try:
            value = float(text.replace(",", ".")) if text else math.nan
        except ValueError as error:
            raise InputError(f"{self._where}: {column} is {text!r}, not a number") from error
        if required and not math.isfinite(value):
            raise InputError(f"{self._where}: {column} is missing, or not finite")
        return value

    def word(self, column: str, words: Sequence[str]) -> str:
        word = self._cells.get(column, "").lower() or "unknown"
        if word not in words:
            raise InputError(
                f"{self._where}: {column} is {self._cells[column]!r}; it must be one of {', '.join(words)}"
            )
        return word


def _rows(path: Path, columns: Sequence[str]) -> Iterator[_Row]:
    """Also after a trip through a spreadsheet: with a byte-order mark, another separator, or a decimal comma."""
    table = open_named_table(path, columns)
    for number, cells in table.records():
        if any(column not in cells for column in columns):
            raise InputError(f"{path}, line {number}: has {len(cells)} cells where the header has {len(table.header)}")
        yield _Row(f"{path}, line {number}", cells)


def _with_cycle_rates(states: list[Leg]) -> list[Leg]:
    """Where state.csv has no rate, the cycle's advance over the last moments stands in for it."""
    recent: deque[tuple[float, float]] = deque()  # time, and the unwrapped cycle
    result = []
    for state in states:
        if math.isfinite(state.cycle) and math.isnan(state.cycle_rate_hz):
            last = recent[-1][1] if recent else state.cycle
            recent.append((state.stamp_s, last + (state.cycle - last + 0.5) % 1.0 - 0.5))
            while state.stamp_s - recent[0][0] > _RATE_WINDOW_S:
                recent.popleft()
            span_s, advance = (new - old for old, new in zip(recent[0], recent[-1], strict=True))
            state = state._replace(cycle_rate_hz=min(max(advance / span_s, 0.0), 3.0) if span_s else 0.0)
        else:
            recent.clear()
        result.append(state)
    return result


def result_folder(result_dir: Path) -> Path:
    """The folder with state.csv. `result_dir` may also be the parent of a single result."""
    found = [result_dir / "state.csv"] if (result_dir / "state.csv").is_file() else list(result_dir.glob("*/state.csv"))
    if len(found) != 1:
        cause = f"holds {len(found)} results; name one, such as {min(found).parent}" if found else "has no state.csv"
        raise InputError(f"{result_dir}: {cause} (gait-phase estimate writes one in DIR/NAME)")
    return found[0].parent


def read_legs(result_dir: Path) -> dict[str, Estimates]:
    """Each side's states and events, in order of time."""
    path = result_folder(result_dir) / "state.csv"
    legs: dict[str, Estimates] = {}
    for row in _rows(path, _STATE_COLUMNS):
        words = {name: row.word(name, choices) for name, choices in _WORDS.items()}
        cells = (words.get(name) or row.number(name) for name in Leg._fields[1:])
        state = Leg._make([row.number("time_s", required=True), *cells])
        legs.setdefault(row.word("side", SIDES), Estimates([], [])).states.append(state)
    if not legs:
        raise InputError(f"{path}: has no rows")
    events_path = path.with_name("events.csv")
    for row in _rows(events_path, _EVENT_COLUMNS) if events_path.exists() else ():
        if leg := legs.get(row.word("side", SIDES)):
            times_s = row.number("detected_s", required=True), row.number("time_s", required=True)
            leg.events.append(RecordedEvent(*times_s, row.word("event", EVENTS)))
    return {
        side: Estimates(_with_cycle_rates(sorted(leg.states, key=lambda state: state.stamp_s)), sorted(leg.events))
        for side, leg in sorted(legs.items())
    }

"""Reference events, which lie beside a recording in NAME.events.csv."""

import math
import os
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_common.files import write_text
from gait_phase_common.text_table import TextTable, uses_decimal_comma
from gait_phase_common.vocabulary import SIDES, Event
from gait_phase_recordings.columns import is_time_name
from gait_phase_recordings.dates import Dates, is_date
from gait_phase_recordings.placing import plain_name
from gait_phase_recordings.recording import recording_name, without_metadata_file
from gait_phase_recordings.times import ToSeconds, in_unit, stated_unit
from gait_phase_recordings.units import SECOND, Unit, epoch_unit

_SLOWEST_PACE_S = 3.0
_SIDE_COLUMN = re.compile("side|leg|foot|context")
_EVENT_COLUMN = re.compile("event(_?(type|name))?|type|label")
_SIDES = {word + end: side for side in SIDES for word in (side, side[0]) for end in ("", "_foot", "_shoe", "_leg")}
_EVENTS = {
    **dict.fromkeys(("heelstrike", "hs", "initialcontact", "ic", "footstrike", "heelcontact"), Event.HEEL_STRIKE),
    **dict.fromkeys(("heeloff", "ho", "heelrise"), Event.HEEL_OFF),
    **dict.fromkeys(("toeoff", "to", "terminalcontact", "tc", "finalcontact", "footoff"), Event.TOE_OFF),
}


class ReferenceEvent(NamedTuple):
    time_s: float
    side: str
    event: Event


def events_path(recording_path: Path | str) -> Path:
    """Where a recording's events are, whatever the letter case of the ending, or else where they belong."""
    path = without_metadata_file(Path(recording_path))
    if path.name in ("", ".."):
        path = path.resolve()
    name = recording_name(path)
    endings = (".events.csv", ".events.CSV", ".Events.csv", ".EVENTS.CSV")
    places = [path.with_name(name + ending) for ending in endings]
    return next((place for place in places if place.exists()), places[0])


def _columns(header: list[str]) -> list[int]:
    """The columns of time, side and event; none unless all three are there."""
    tests = (is_time_name, _SIDE_COLUMN.fullmatch, _EVENT_COLUMN.fullmatch)
    # The exact names go first, where others would also fit.
    names = sorted(enumerate(map(plain_name, header)), key=lambda item: item[1] not in ("time_s", "side", "event"))
    found = [next((index for index, name in names if test(name)), -1) for test in tests]
    return [] if -1 in found else found


def without_events_files(paths: Sequence[Path]) -> list[Path]:
    """A pattern such as *.csv also brings the recordings' events."""
    beside = {events_path(path) for path in paths if os.path.exists(path) and path.resolve().name}
    return [path for path in paths if path not in beside]


def read_events(recording_path: Path | str) -> list[ReferenceEvent] | None:
    """The events beside a recording, in order of time, or None if it has no such file."""
    path = events_path(recording_path)
    if not path.exists():
        return None
    faults: list[str] = []
    table = TextTable(path, lambda header, _: len(_columns(header)), "time_s, side and event", faults.append)
    columns = time_column, side_column, event_column = _columns(table.header)
    for cells in table.below:
        if len(cells) > max(columns) and plain_name(cells[side_column]) in _SIDES:
            raise InputError(f"{path}: the first event has {cells[time_column][:40]!r} for its time")
    rows = list(table.rows(max(columns)))
    # A lost reference event would be scored as the estimator's fault; only a cut end is plainly not there.
    if misfits := [fault for fault in faults if "cut short" not in fault]:
        raise InputError(f"{path}: {misfits[0].replace('left out', 'has')}")
    to_seconds = _time_reader(table, time_column, [cells[time_column] for _, cells, _ in rows])

    events = set()
    for number, cells, ended in rows:
        try:
            time_s = to_seconds(cells[time_column])
        except ValueError:
            time_s = math.nan
        side = _SIDES.get(plain_name(cells[side_column]))
        word = plain_name(cells[event_column]).replace("_", "")
        if math.isfinite(time_s) and side and word in _EVENTS:
            events.add(ReferenceEvent(time_s, side, _EVENTS[word]))
        elif not math.isfinite(time_s):
            raise table.cell_error(number, time_column, cells[time_column], "a time")
        elif not side:
            raise table.cell_error(number, side_column, cells[side_column], "left or right")
        elif ended or not any(known.startswith(word) for known in _EVENTS):
            raise table.cell_error(number, event_column, cells[event_column], "heel_strike, heel_off or toe_off")
    return sorted(events)


def _time_reader(table: TextTable, column: int, cells: list[str]) -> ToSeconds:
    if not cells or is_date(cells[0]):
        return Dates()
    comma = uses_decimal_comma(cells)
    below = next((row[column] for row in table.below if column < len(row) and row[column]), "")
    _, unit = stated_unit(table.header[column], below if stated_unit("", below)[1] else "")
    if not (unit := unit or _unit_from_pace(cells, comma)):
        raise InputError(f"{table.path}: the unit of {table.header[column]!r} is unclear; name it time_s or time_ms")
    return in_unit(unit, comma)


def _unit_from_pace(cells: list[str], comma: bool) -> Unit | None:
    """The unit that gives a walker's pace: seconds, or any since the epoch. Other numbers may be ms or samples."""
    try:
        times = sorted(set(map(in_unit(SECOND, comma), cells)))
    except ValueError:
        return SECOND
    unit = epoch_unit(times[0]) or SECOND
    steps = [later - earlier for earlier, later in pairwise(times)]
    return unit if steps and median(steps) * unit.in_si < _SLOWEST_PACE_S else None


def write_events(recording_path: Path | str, events: Iterable[ReferenceEvent]) -> None:
    """Write the events beside a recording."""
    rows = "".join(f"{float(time_s)!r},{side},{event.word}\n" for time_s, side, event in events)
    write_text(events_path(recording_path), "time_s,side,event\n" + rows)

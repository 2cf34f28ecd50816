"""Reference events, which lie beside a recording in NAME.events.csv."""

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from gait_phase_common.files import write_text
from gait_phase_estimator.recordings.recording import recording_name
from gait_phase_estimator.types import Event


class ReferenceEvent(NamedTuple):
    time_s: float
    side: str
    event: Event


def events_path(recording_path: Path) -> Path:
    return recording_path.parent / f"{recording_name(recording_path)}.events.csv"


def read_events(recording_path: Path | str) -> list[ReferenceEvent] | None:
    path = events_path(Path(recording_path))
    if not path.exists():
        return None
    rows = csv.DictReader(path.read_text().splitlines())
    return sorted(ReferenceEvent(float(row["time_s"]), row["side"], Event[row["event"].upper()]) for row in rows)


def write_events(recording_path: Path | str, events: Iterable[ReferenceEvent]) -> None:
    rows = "".join(f"{float(time_s)!r},{side},{event.word}\n" for time_s, side, event in events)
    write_text(events_path(Path(recording_path)), "time_s,side,event\n" + rows)

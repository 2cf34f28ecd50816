"""The tables in lists/: which recordings make each set, whose they are, and the files that they come from.

SET.csv has a row a recording. A column named after a sensor holds the rotation vector, in rad, that turns the source's
axes into ours; where it is empty, the sensor is left out. people.csv is the split. sources.json pins every file.
"""

import csv
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gait_phase_recordings.placing import SENSORS

LISTS = Path(__file__).with_name("lists")
_NUMBERED = re.compile(r"(.*)\{(\d+)\.\.(\d+)\}(.*)")


@dataclass(frozen=True)
class Source:
    """A file of a GitHub repository, or numbered files such as `s{01..24}.txt`, which are pinned end to end."""

    repository: str
    commit: str
    path: str
    size_bytes: int
    sha256: str

    @property
    def paths(self) -> list[str]:
        if not (numbered := _NUMBERED.fullmatch(self.path)):
            return [self.path]
        head, first, last, tail = numbered.groups()
        return [f"{head}{number:0{len(first)}}{tail}" for number in range(int(first), int(last) + 1)]


@dataclass(frozen=True)
class Person:
    name: str
    split: str
    group: str


@dataclass(frozen=True)
class Entry:
    """A recording: `samples` samples of its sources, from `start_s` on."""

    name: str
    person: Person
    activity: str
    sources: tuple[Source, ...]
    rotations_rad: Mapping[str, tuple[float, ...]]
    start_s: float
    samples: int
    cells: Mapping[str, str] = field(default_factory=dict)  # the whole row, with what only some sets state


def _rows(name: str) -> list[dict[str, str]]:
    with (LISTS / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def entries(set_name: str) -> list[Entry]:
    people = {row["subject"]: Person(row["subject"], row["split"], row["group"]) for row in _rows("people")}
    sources = {
        path: Source(pinned["repository"], pinned["commit"], path, *pin)
        for pinned in json.loads((LISTS / "sources.json").read_text(encoding="utf-8"))["commits"]
        for path, pin in pinned["files"].items()
    }
    return [
        Entry(
            row["name"],
            people[row["subject"]],
            row["activity"],
            tuple(sources[path] for path in row["sources"].split(";")),
            {name: tuple(map(float, row[name].split())) for name in row if name in SENSORS and row[name]},
            float(row["start_s"]),
            int(row["samples"]),
            row,
        )
        for row in _rows(set_name)
    ]


def sources_of(listed: Iterable[Entry]) -> list[Source]:
    return list(dict.fromkeys(source for entry in listed for source in entry.sources))

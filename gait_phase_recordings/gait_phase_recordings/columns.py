"""What the names in a table's header mean."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from gait_phase_recordings.placing import BODY, named_place, plain_name
from gait_phase_recordings.units import parse_unit

_ACCEL = "acc(?:elerometer|eleration|el|l)?"
_GYRO = "gyr(?:oscope|o)?(?:_?rotation)?"
# A single letter, as in `aX`, counts only as a word of its own.
_KINDS = {
    "user_accel": f"user_?{_ACCEL}",
    "gravity": "grav(?:ity)?",
    "linear_accel": f"lin(?:ear)?_?{_ACCEL}",
    "accel": f"(?:accelerometer_?)?{_ACCEL}(?:_ln|_wr)?|(?<![^_])a",
    "gyro": f"{_GYRO}|ang(?:ular)?_?(?:velocity|vel|rate|speed)|rotation_?rate|omega|(?<![^_])[gw]",
    "quat": "quat(?:ernion)?(?:_?q)?|orientation|(?<![^_])q",
}
_LAYOUTS = (
    r"(?P<before>.*?)(?:{kind})_?(?P<axis>{axis})(?:_?axis)?(?P<after>_.*|)",
    r"(?P<before>.*?)(?:{kind})(?P<between>_.+)_(?P<axis>{axis})(?P<after>_.*|)",
    r"(?P<before>.*?)(?<![^_])(?P<axis>{axis})_?(?:axis_)?(?:{kind})(?P<after>_.*|)",
)
_PATTERNS = [
    (kind, re.compile(layout.format(kind=words, axis="[wxyz0-3]" if kind == "quat" else "[xyz]")))
    for layout in _LAYOUTS
    for kind, words in _KINDS.items()
]
_DERIVED = re.compile("free|covariance|bias|offset|std|error|accuracy|angular_?acc|(?<![^_])mag")
_ONLY_AXIS = re.compile(r"(?P<before>.*?)_?(?P<axis>[xyz])(_axis)?")
_BRACKETS = re.compile(r"[(\[{<](.*)[)\]}>]")
_LONGEST_NAME = 200
_AXES = {kind: "wxyz" if kind == "quat" else "xyz" for kind in _KINDS}


class Channel(NamedTuple):
    """One column of readings. `unit` is as the header writes it, or empty."""

    source: str
    kind: str
    axis: str
    unit: str


def split_unit(name: str) -> tuple[str, str]:
    """A column's plain name, and what stands in brackets in it."""
    name = unicodedata.normalize("NFKC", name)
    found = _BRACKETS.search(name)
    if not found or re.fullmatch("[wxyz0-3]|.*(left|right).*", found[1], re.IGNORECASE):
        return plain_name(name.replace("°", "deg")), ""
    return plain_name(name.replace(found[0], " ")), found[1].strip()


@lru_cache(maxsize=4096)
def _named_channel(name: str) -> Channel | None:
    plain, unit = split_unit(name)
    if len(plain) > _LONGEST_NAME or _DERIVED.search(plain):
        return None
    for kind, pattern in _PATTERNS:
        if found := pattern.fullmatch(plain):
            words = found["after"].strip("_").split("_")
            for start in range(len(words)):
                if not unit and parse_unit(tail := "_".join(words[start:]), "gyro" if kind == "gyro" else "accel"):
                    unit, words = tail.removeprefix("in_"), words[:start]
            around = [found["before"], found.groupdict().get("between", ""), *(word for word in words if word != "in")]
            source = plain_name("_".join(around))
            axis = "wxyz"[int(found["axis"])] if found["axis"].isdigit() else found["axis"]
            return Channel(source or BODY, kind, axis, unit)
    return None


def _channels(names: Sequence[str]) -> dict[int, Channel]:
    """By column. Where no name is known as a lone sensor's gyro or accel, an axis and a unit tell it: `AsX(°/s)`."""
    channels = {index: channel for index, name in enumerate(names) if (channel := _named_channel(name))}
    sources = {channel.source for channel in channels.values() if channel.kind != "quat"} or {BODY}
    for kind in ("gyro", "accel"):
        if len(sources) > 1 or any(channel.kind.endswith(kind) for channel in channels.values()):
            continue
        by_unit = {}
        for index, (plain, unit) in enumerate(map(split_unit, names)):
            found = unit and index not in channels and parse_unit(unit, kind) and _ONLY_AXIS.fullmatch(plain)
            if found and not _DERIVED.search(plain):
                by_unit[index] = Channel(named_place(found["before"]) or min(sources), kind, found["axis"], unit)
        channels |= by_unit if len(by_unit) == 3 else {}
    return channels


def full_names(header: Sequence[str], above: Sequence[str]) -> list[str]:
    """The column names, joined to the row above where that is needed to tell them apart or to place them."""
    if any(map(_named_channel, above)):
        return list(header)
    joined, group = [], ""
    # A merged cell is saved as its text and then empty cells.
    for name, cell in zip_longest(header, above[: len(header)], fillvalue=""):
        group = cell or group
        joined.append(f"{group} {name}")
    alone, together = ({channel[:3] for channel in map(_named_channel, names) if channel} for names in (header, joined))
    places = {named_place(source) for source, _, _ in together}
    names_a_place = len(above) > 1 and None not in places and {source for source, _, _ in alone} == {BODY}
    return joined if len(together) > len(alone) or names_a_place else list(header)


def header_score(header: list[str], above: list[str]) -> int:
    return len(_channels(full_names(header, above)))


def row_of_units(width: int, rows: Sequence[Sequence[str]]) -> list[str]:
    """Each column's cell in the first of these rows that holds units, where one does."""
    for row in rows:
        cells = [cell for cell, _ in zip_longest(row[:width], range(width), fillvalue="")]
        if sum(bool(parse_unit(cell, "accel") or parse_unit(cell, "gyro")) for cell in cells) >= 3:
            return cells
    return [""] * width


@dataclass
class SourceColumns:
    """The columns of one sensor: for each kind of reading, their indices in the order of its axes, and their units."""

    indices: dict[str, list[int]] = field(default_factory=dict)
    units: dict[str, set[str]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    @property
    def accel_kind(self) -> str:
        return next((kind for kind in ("accel", "linear_accel") if kind in self.indices), "user_accel")

    @property
    def has_gravity_apart(self) -> bool:
        """ROS's linear acceleration includes gravity; Android's, which has gravity beside it, does not."""
        return self.accel_kind != "accel" and "gravity" in self.indices


def find_sources(names: Sequence[str], units: Sequence[str]) -> dict[str, SourceColumns]:
    """Group the columns by sensor. What keeps a sensor from being read is among its `faults`."""
    channels = _channels(names).items()
    sources = {}
    for source in dict.fromkeys(channel.source for _, channel in channels if channel.kind not in ("quat", "gravity")):
        columns = sources[source] = SourceColumns()
        for kind, axes in _AXES.items():
            own = {index: channel for index, channel in channels if channel[:2] == (source, kind)}
            counts = Counter(channel.axis for channel in own.values())
            if counts == Counter(axes):
                columns.indices[kind] = sorted(own, key=lambda index: axes.index(own[index].axis))
                columns.units[kind] = {channel.unit or units[index] for index, channel in own.items()} - {""}
            elif own and kind in ("gyro", "accel", "linear_accel"):
                axis = next(axis for axis in axes if counts[axis] != 1)
                columns.faults.append(f"has {counts[axis] or 'no'} columns for {source}_{kind}_{axis}; it needs one")
        if columns.accel_kind == "user_accel" and not {"user_accel", "gravity"} <= set(columns.indices):
            columns.faults.append(f"has no columns {source}_accel_x, _y and _z (acceleration with gravity)")
    # Stray names that only look like a reading must not hide a whole sensor, or stop it from being read.
    whole = {source: columns for source, columns in sources.items() if columns.indices or named_place(source)}
    return whole or sources

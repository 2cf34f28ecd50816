"""What the names in a table's header mean."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from gait_phase_estimator.recordings.placing import BODY, named_place, plain_name
from gait_phase_estimator.recordings.units import parse_unit

_ACCEL = "acc(?:elerometer|eleration|el|l)?"
# A single letter, as in `aX`, counts only as a word of its own.
_KINDS = {
    "user_accel": f"user_?{_ACCEL}",
    "gravity": "grav(?:ity)?",
    "accel": f"(?:linear_?)?{_ACCEL}|(?<![^_])a",
    "gyro": "gyr(?:oscope|o)?|ang(?:ular)?_?(?:velocity|vel|rate|speed)|rotation_?rate|omega|(?<![^_])[gw]",
    "quat": "quat(?:ernion)?(?:_?q)?|orientation|(?<![^_])q",
}
_LAYOUTS = (
    r"(?P<before>.*?)(?:{kind})_?(?P<axis>{axis})(?:_?axis)?(?P<after>_.*|)",
    r"(?P<before>.*?)(?<![^_])(?P<axis>{axis})_?(?:axis_)?(?:{kind})(?P<after>_.*|)",
    r"(?P<before>.*?)(?:{kind})(?P<after>_.+)_(?P<axis>{axis})",
)
_PATTERNS = [
    (kind, re.compile(layout.format(kind=words, axis="[wxyz0-3]" if kind == "quat" else "[xyz]")))
    for layout in _LAYOUTS
    for kind, words in _KINDS.items()
]
_DERIVED = re.compile("free|covariance|bias|offset|std|error|accuracy|angular_?acc|(?<![^_])mag")
_BRACKETS = re.compile(r"[(\[{<](.*)[)\]}>]")
_LONGEST_NAME = 200
AXES = {"accel": "xyz", "gyro": "xyz", "gravity": "xyz", "user_accel": "xyz", "quat": "wxyz"}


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
def parse_channel(name: str) -> Channel | None:
    plain, unit = split_unit(name)
    if len(plain) > _LONGEST_NAME or _DERIVED.search(plain):
        return None
    for kind, pattern in _PATTERNS:
        if found := pattern.fullmatch(plain):
            words = found["after"].strip("_").split("_")
            for start in range(len(words)):
                if not unit and parse_unit(tail := "_".join(words[start:]), "gyro" if kind == "gyro" else "accel"):
                    unit, words = tail.removeprefix("in_"), words[:start]
            source = plain_name("_".join([found["before"], *(word for word in words if word != "in")]))
            axis = "wxyz"[int(found["axis"])] if found["axis"].isdigit() else found["axis"]
            return Channel(source or BODY, kind, axis, unit)
    return None


def full_names(header: Sequence[str], above: Sequence[str]) -> list[str]:
    """The column names, joined to the row above where that is needed to tell them apart or to place them."""
    if any(map(parse_channel, above)):
        return list(header)
    joined, group = [], ""
    # A merged cell is saved as its text and then empty cells.
    for name, cell in zip_longest(header, above[: len(header)], fillvalue=""):
        group = cell or group
        joined.append(f"{group} {name}")
    alone, together = ({channel[:3] for channel in map(parse_channel, names) if channel} for names in (header, joined))
    places = {named_place(source) for source, _, _ in together}
    names_a_place = len(above) > 1 and None not in places and {source for source, _, _ in alone} == {BODY}
    return joined if len(together) > len(alone) or names_a_place else list(header)


def header_score(header: list[str], above: list[str]) -> int:
    return sum(parse_channel(name) is not None for name in full_names(header, above))


def units_below(width: int, rows: Sequence[Sequence[str]]) -> list[str]:
    """Each column's cell in the row of units under the header, where there is one."""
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
        return "accel" if "accel" in self.indices else "user_accel"


def find_sources(names: Sequence[str], units: Sequence[str]) -> dict[str, SourceColumns]:
    """Group the columns by sensor. What keeps a sensor from being read is among its `faults`."""
    channels = [(index, channel) for index, name in enumerate(names) if (channel := parse_channel(name))]
    sources = {}
    for source in dict.fromkeys(channel.source for _, channel in channels if channel.kind not in ("quat", "gravity")):
        columns = sources[source] = SourceColumns()
        for kind, axes in AXES.items():
            own = {index: channel for index, channel in channels if channel[:2] == (source, kind)}
            counts = Counter(channel.axis for channel in own.values())
            if counts == Counter(axes):
                columns.indices[kind] = sorted(own, key=lambda index: axes.index(own[index].axis))
                columns.units[kind] = {channel.unit or units[index] for index, channel in own.items()} - {""}
            elif own and kind in ("gyro", "accel"):
                axis = next(axis for axis in axes if counts[axis] != 1)
                columns.faults.append(f"has {counts[axis] or 'no'} columns for {source}_{kind}_{axis}; it needs one")
        if "accel" not in columns.indices and not {"user_accel", "gravity"} <= set(columns.indices):
            columns.faults.append(f"has no columns {source}_accel_x, _y and _z (acceleration with gravity)")
    # Stray names that only look like a reading must not hide a whole sensor, or stop it from being read.
    whole = {source: columns for source, columns in sources.items() if columns.indices or named_place(source)}
    return whole or sources

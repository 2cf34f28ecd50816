"""What the names in a table's header mean."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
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
_DERIVED = re.compile("free|covariance|bias|offset|std|error|accuracy|angular_?acc|(?<![^_])(mag|time)")
_ONLY_AXIS = re.compile(r"(?P<before>.*?)_?(?P<axis>[xyz])(_axis)?")
_BRACKETS = re.compile(r"[(\[{<](.*)[)\]}>]")
_LONGEST_NAME = 200
_TIME_NAME = re.compile(r"time|stamp|(^|_)(t|ts|date|elapsed|epoch?|zeit|temps|tiempo|tempo|tijd)($|_)")
_KIND_WORD = re.compile(f"(?<![a-z])(?=[a-z]{{2}})(?:{'|'.join(_KINDS.values())})(?![a-z])")
AXES = {kind: "wxyz" if kind == "quat" else "xyz" for kind in _KINDS}


class Channel(NamedTuple):
    """One column of readings. `unit` is as the header writes it, or empty."""

    source: str
    kind: str
    axis: str
    unit: str


@lru_cache(maxsize=4096)
def split_unit(name: str) -> tuple[str, str]:
    """A column's plain name, and what stands in brackets in it."""
    name = unicodedata.normalize("NFKC", name)
    found = _BRACKETS.search(name)
    if not found or re.fullmatch("[wxyz0-3]|.*(left|right).*", found[1], re.IGNORECASE):
        return plain_name(name.replace("°", "deg")), ""
    return plain_name(name.replace(found[0], " ")), found[1].strip()


def is_time_name(name: str) -> bool:
    plain, _ = split_unit(name)
    return bool(_TIME_NAME.search(plain) or (len(plain) > 1 and parse_unit(plain, "time")))


def without_kind(label: str) -> str:
    """The words of a file's or a device's name that may tell its sensor: not its kind of reading, nor its rate."""
    return plain_name(_KIND_WORD.sub("", plain_name(re.sub(r"(?i)[\d.]+ ?hz", "", label))))


def with_kind(names: Sequence[str], label: str) -> list[str]:
    """Columns named by their axis alone are of the kind that a file's or a device's name tells."""
    found = _KIND_WORD.search(plain_name(label))
    return [f"{found[0]} {n}" if found and re.fullmatch("[wxyz](_axis)?", split_unit(n)[0]) else n for n in names]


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


def find_channels(names: Sequence[str]) -> dict[int, Channel]:
    """By column. Numbered axes count where their kind has no lettered ones; like blocks of columns are numbered."""
    channels = _channels(names)
    kinds = {channel.kind.split("_")[-1] for channel in channels.values()}
    if not kinds >= {"gyro", "accel"}:
        channels = {at: one for at, one in _channels(_lettered(names)).items() if one.kind not in kinds} | channels
    if len(counts := set(Counter(channel[:3] for channel in channels.values()).values())) == 1 and counts != {1}:
        seen: Counter[tuple[str, ...]] = Counter()
        for at, one in sorted(channels.items()):
            seen[one[:3]] += 1
            channels[at] = one._replace(source=f"{one.source.replace(BODY, 'sensor')}_{seen[one[:3]]}")
    return channels


def _lettered(names: Sequence[str]) -> list[str]:
    parts = [(plain[:-1], plain[-1:], unit) for plain, unit in map(split_unit, names)]
    ends: dict[str, str] = defaultdict(str)
    for stem, end, _ in parts:
        ends[stem] += end
    return [
        f"{stem} {'xyz'[ends[stem].index(end)]} ({unit})" if end and ends[stem] in ("123", "012") else name
        for name, (stem, end, unit) in zip(names, parts, strict=True)
    ]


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


def row_of_units(width: int, rows: Sequence[Sequence[str]]) -> list[str]:
    """Each column's cell in the first of these rows that holds units, where one does."""
    for row in rows:
        cells = [cell for cell, _ in zip_longest(row[:width], range(width), fillvalue="")]
        if sum(bool(parse_unit(cell, "accel") or parse_unit(cell, "gyro")) for cell in cells) >= 3:
            return cells
    return [""] * width

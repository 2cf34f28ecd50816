"""The readings of one or more tables, grouped by sensor."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gait_phase_recordings.columns import AXES, Channel, without_kind
from gait_phase_recordings.placing import BODY, named_place, plain_name
from gait_phase_recordings.recording import NAME_A_FOLDER
from gait_phase_recordings.sheet import Sheet

_ACCEL_KINDS = ("accel", "linear_accel", "user_accel")


class Reading(NamedTuple):
    """Where one kind of reading is: its columns in the order of its axes, and their units as the header has them."""

    sheet: Sheet
    device: str
    columns: list[int]
    units: set[str]


@dataclass
class Source:
    """One sensor's readings by kind. `faults` are what keeps it from being read."""

    readings: dict[str, Reading] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    @property
    def accel_kind(self) -> str:
        return next((kind for kind in _ACCEL_KINDS if kind in self.readings), "")

    @property
    def kinds(self) -> list[str]:
        """Those that are read. ROS's linear acceleration includes gravity; Android's, with gravity beside it, not."""
        wanted = ("gyro", "quat", self.accel_kind, "gravity" * (self.accel_kind != "accel"))
        return [kind for kind in wanted if kind in self.readings]


def find_sources(sheets: Sequence[Sheet], in_folder: bool, warn: Callable[[str], None]) -> dict[str, Source]:
    found: dict[tuple[Sheet, str, str, str], dict[int, Channel]] = defaultdict(dict)
    for sheet in sheets:
        for device in sheet.devices:
            # An `L` under `foot` says more than an `L`.
            label = named_place(f"{device} {sheet.header[sheet.device_column]}") if device else ""
            for column, channel in sheet.channels(device).items():
                name = _joined(label or without_kind(device), channel.source)
                found[sheet, device, name, channel.kind][column] = channel
    repeated = {name for (name, _), count in Counter(key[2:] for key in found).items() if count > 1}

    sources: dict[str, Source] = defaultdict(Source)
    for (sheet, device, name, kind), own in found.items():
        label = without_kind(sheet.name)
        if name in repeated or (in_folder and named_place(label) and named_place(name) in (None, BODY)):
            name = _joined(label, name)
        source, counts = sources[name], Counter(channel.axis for channel in own.values())
        if other := source.readings.get(kind):
            source.faults.append(f"has {name}_{kind} twice, in {other.sheet.name} and {sheet.name}; take one away")
        elif counts == Counter(AXES[kind]):
            columns = sorted(own, key=lambda column: AXES[kind].index(own[column].axis))
            units = {channel.unit or sheet.units[column] for column, channel in own.items()} - {""}
            source.readings[kind] = Reading(sheet, device, columns, units)
        elif kind in ("gyro", "accel", "linear_accel"):
            axis = next(axis for axis in AXES[kind] if counts[axis] != 1)
            cure = f"NUMBER={'skip' if counts[axis] else f'{name}_{kind}_{axis}'}"
            source.faults.append(f"has {counts[axis] or 'no'} columns for {name}_{kind}_{axis}; give --columns {cure}")
    _pair_halves(sources, warn)

    sources = {name: one for name, one in sources.items() if one.faults or set(one.readings) - {"quat", "gravity"}}
    for name, source in sources.items():
        if not source.faults and (not source.accel_kind or source.kinds[-1] == "user_accel"):
            source.faults.append(f"has no acceleration with gravity, as {name}_accel_x to _z; {NAME_A_FOLDER}")
    # Stray names that only look like a reading must not hide a whole sensor, or stop it from being read.
    return {name: source for name, source in sources.items() if source.readings or named_place(name)} or sources


def _joined(label: str, name: str) -> str:
    return plain_name(f"{label} {name if name != BODY else ''}") or BODY


def _pair_halves(sources: dict[str, Source], warn: Callable[[str], None]) -> None:
    """An accelerometer and a gyro that are named unalike are one sensor, if no other half has their place."""
    halves: dict[str, list[str]] = defaultdict(list)
    for name, source in sources.items():
        if bool(source.accel_kind) != ("gyro" in source.readings) and not source.faults:
            halves[named_place(name) or BODY].append(name)
    for place, names in halves.items():
        if len(names) == 2 and sum("gyro" in sources[name].readings for name in names) == 1:
            accel, gyro = sorted(names, key=lambda name: "gyro" in sources[name].readings)
            sources[accel].readings |= sources.pop(gyro).readings
            if place == BODY:
                warn(f"the gyro of {gyro} and the accelerometer of {accel} were read as one sensor")

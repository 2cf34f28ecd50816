"""Converting a set's sources into recordings in the data folder."""

import importlib
import json
import shutil
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_recordings import write_events, write_recording
from gait_phase_tools.datasets import converters
from gait_phase_tools.datasets.catalogue import DAILY_LIFE, DataSet
from gait_phase_tools.datasets.converters.signals import Signals
from gait_phase_tools.datasets.folder import SETTING, Row, replace_in_index
from gait_phase_tools.datasets.listing import Entry, Source

FORMAT_VERSION = 1
_CREDIT_FILE = "credit.json"  # also the sign that a folder is of our making
_MODES = {
    **dict.fromkeys(("walk", "treadmill"), "level"),
    **{word: word for word in ("run", "sit", "stand", "stairs_up", "stairs_down")},
    "treadmill_incline": "ramp_up",
    "elevator_stand": "stand",
}


def convert(data_set: DataSet, entry: Entry, files: Sequence[bytes]) -> Signals:
    module, function = data_set.converter.split(".")
    try:
        return getattr(importlib.import_module(f"{converters.__name__}.{module}"), function)(entry, files)
    except ModuleNotFoundError as error:
        raise InputError(f"needs a library to read its files; run 'pip install {error.name}'") from None


def refuse_foreign_folder(data_set: DataSet, folder: Path) -> None:
    target = folder / data_set.collection / data_set.name
    if target.exists() and not (target / _CREDIT_FILE).is_file():
        raise InputError(f"{target}: was not made by this command; move it away, or set {SETTING} to another folder")


def build(
    data_set: DataSet,
    entries: Sequence[Entry],
    read: Callable[[Source], list[bytes]],
    folder: Path,
    advance: Callable[[], None],
) -> None:
    """The set appears whole or not at all. `advance` is called after each recording."""
    refuse_foreign_folder(data_set, folder)
    collection = folder / data_set.collection
    collection.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=collection) as scratch:
        made, rows = Path(scratch, data_set.name), []
        for entry in entries:
            signals = convert(data_set, entry, [piece for source in entry.sources for piece in read(source)])
            rows.append(_write(data_set, entry, signals, made / f"{entry.name}.csv.gz"))
            advance()
        (made / _CREDIT_FILE).write_text(_credit(data_set, entries), encoding="utf-8")
        if (target := collection / data_set.name).exists():
            shutil.rmtree(target)
        made.rename(target)
    replace_in_index(collection, data_set.name, rows)


def _rounded(values: Array, decimals: int) -> Array:
    return np.round(values, decimals) + 0.0  # without negative zeros


def _write(data_set: DataSet, entry: Entry, signals: Signals, path: Path) -> Row:
    """Cut, turn, round and write one recording. Returns its row of the index."""
    first = int(np.abs(signals.time_s - entry.start_s).argmin())
    kept = slice(first, first + entry.samples)
    start_s = signals.time_s[first]
    time_s = _rounded(signals.time_s[kept] - start_s, 5)
    series = {}
    for name, rotation_rad in entry.rotations_rad.items():
        turn = Rotation.from_rotvec(rotation_rad).as_matrix().T
        gyro, accel = signals.sensors[name]
        series[name] = ImuSeries(time_s, _rounded(gyro[kept] @ turn, 3), _rounded(accel[kept] @ turn, 2))
    mode = (time_s[:1], [_MODES.get(entry.activity, "other")])
    write_recording(path, series, mode if data_set.collection == DAILY_LIFE else None)
    moved = (event._replace(time_s=round(event.time_s - start_s, 4)) for event in signals.events)
    if events := sorted(event for event in moved if 0 < event.time_s <= time_s[-1] + 1e-4):
        write_events(path, events)
    period_s = time_s[-1] / (len(time_s) - 1)
    return {
        "file": f"{data_set.name}/{path.name}",
        "set": data_set.name,
        "subject": entry.person.name,
        "split": entry.person.split,
        "group": entry.person.group,
        "activity": entry.activity,
        "sensors": " ".join(series),
        "side_known": "" if "body" in series else str(data_set.side_known),
        "position": entry.cells.get("position", ""),
        "rate_hz": f"{1 / period_s:.1f}",
        "seconds": f"{time_s[-1]:.1f}",
        "speed_mps": entry.cells.get("speed_mps", ""),
        "reference": data_set.reference if events else "none",
    }


def _credit(data_set: DataSet, entries: Sequence[Entry]) -> str:
    sources = {f"https://github.com/{one.repository}/tree/{one.commit}" for entry in entries for one in entry.sources}
    credit = {
        "format_version": FORMAT_VERSION,
        "credit": data_set.credit,
        "licence": data_set.licence,
        "sources": sorted(sources),
        "changes": "Converted to SI units, turned and rounded; in part cut, resampled or given model-labelled events",
    }
    return json.dumps(credit, indent=1, ensure_ascii=False) + "\n"

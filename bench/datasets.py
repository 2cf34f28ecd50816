"""How closely two data folders agree: the one in use, and one that is converted now from local clones.

python -m bench.datasets FOLDER [CLONE...]; sets that FOLDER already holds are not converted again.
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np

from bench.common import DATA, index, need, print_table
from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError
from gait_phase_recordings import open_recording, read_events
from gait_phase_tools.datasets.catalogue import SETS, DataSet
from gait_phase_tools.datasets.clones import Clones
from gait_phase_tools.datasets.fetching import fetch
from gait_phase_tools.datasets.folder import read_index

_MATCH_S = 0.15
_EXACT_S = 0.001


def signal_errors(ours: Path, made: Path) -> list[float]:
    """The largest differences in time, gyro and accelerometer; infinite if sensors, samples or tasks differ."""
    recordings = open_recording(ours), open_recording(made)
    first, second = (recording.load() for recording in recordings)
    modes = [set(found[1]) if (found := recording.modes()) else None for recording in recordings]
    if modes[0] != modes[1] or set(first) != set(second):
        return [np.inf] * 3
    if any(len(first[name].time_s) != len(second[name].time_s) for name in first):
        return [np.inf] * 3

    def values(sensors: dict, part: str) -> np.ndarray:
        return np.nan_to_num([getattr(sensors[name], part) for name in first])

    return [np.abs(values(first, part) - values(second, part)).max() for part in ("time_s", "gyro", "accel")]


def event_counts(ours: Path, made: Path) -> Counter[str]:
    wanted, found = read_events(ours) or [], read_events(made) or []
    counts = Counter(events=len(wanted), made=len(found))
    for event in wanted:
        off_s = min((abs(one.time_s - event.time_s) for one in found if one[1:] == event[1:]), default=np.inf)
        counts.update(exact=off_s <= _EXACT_S, near=off_s <= 0.0205, matched=off_s <= _MATCH_S)
    return counts


def compare(data_set: DataSet, folder: Path) -> list[object]:
    ours, made = DATA.parent / data_set.collection, folder / data_set.collection
    made_rows = {row["file"]: row for row in read_index(made)}
    rows = index(ours, set=data_set.name)
    time_s, gyro, accel = np.max([signal_errors(ours / row["file"], made / row["file"]) for row in rows], axis=0)
    counts = sum((event_counts(ours / row["file"], made / row["file"]) for row in rows), Counter())
    columns = {
        key
        for row in rows
        for key, cell in made_rows[row["file"]].items()
        if key != "seconds" and set(cell.split()) != set(row[key].split())
    }
    shares = [f"{100 * counts[key] / counts['events']:.1f}" if counts["events"] else "" for key in ("exact", "near")]
    events = (counts["events"], *shares, counts["events"] - counts["matched"], counts["made"] - counts["matched"])
    return [
        data_set.name,
        len(rows),
        f"{1e3 * time_s:.2f}",
        f"{gyro:.3f}",
        f"{accel:.2f}",
        *events,
        " ".join(sorted(columns)),
    ]


def main() -> None:
    if len(sys.argv) < 2:
        raise InputError("give a folder to convert into, and then the clones")
    folder, *clones = map(Path, sys.argv[1:])
    if folder.resolve() == DATA.parent.resolve():
        raise InputError(f"{folder}: is the data folder itself; name another")
    need(*SETS)
    failed = fetch(SETS.values(), folder, Clones(clones))
    header = ("Set", "Files", "Time, ms", "Gyro, rad/s", "Accel, m/s²", "Events", "% within 1 ms", "% within 20 ms")
    print_table(
        "Largest differences from the data folder",
        (*header, "Lost", "Added", "Index differs in"),
        (compare(data_set, folder) for name, data_set in SETS.items() if name not in failed),
    )
    sys.exit(bool(failed))


if __name__ == "__main__":
    run_command(main)

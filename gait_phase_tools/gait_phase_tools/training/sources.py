"""The recordings to train on: named one by one, or listed in an index."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_common.text_table import open_named_table
from gait_phase_recordings import Recording
from gait_phase_recordings.events import without_events_files
from gait_phase_recordings.opening import open_with_doubts

SIMULATED = "simulated"  # in place of a data set


@dataclass(frozen=True)
class Source:
    """A recording, and what an index says of it."""

    path: Path
    data_set: str
    subject: str
    activity: str = ""
    position: str = ""
    speed_mps: float = math.nan
    impaired: bool = False


def gather_sources(paths: Sequence[Path]) -> list[Source]:
    """Of a file whose name ends in `index.csv`, the rows outside the `test` split; any other path is a recording."""
    sources = []
    for path in without_events_files(paths):
        sources += _read_index(path) if path.name.endswith("index.csv") else [Source(path, "own", path.name)]
    if not sources:
        raise InputError(f"{paths[0]}: lists no recording outside the test split")
    return sources


def open_source(path: Path) -> Recording:
    """Training takes no reading options, since its recordings may each need others."""
    recording = open_with_doubts(path)
    if recording.doubts:
        raise InputError(f"{path}: run `gait-phase convert` on it first: {'; also, '.join(recording.doubts)}")
    return recording


def _read_index(path: Path) -> list[Source]:
    sources = []
    for number, cells in open_named_table(path, ["file"]).records():
        row = defaultdict(str, cells)
        if not row["file"] or row["split"].lower() == "test":
            continue
        try:
            speed_mps = float(row["speed_mps"].replace(",", ".") or "nan")
        except ValueError:
            raise InputError(f"{path}: line {number}: speed_mps {row['speed_mps']!r} is no number") from None
        words = (row["set"] or "own", row["subject"] or row["file"], row["activity"].lower(), row["position"].lower())
        sources.append(
            Source(path.parent / row["file"], *words, speed_mps, row["group"].lower() not in ("", "healthy"))
        )
    return sources

"""The recordings to train on: named one by one, or listed in an index."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_common.text import read_text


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
    for path in paths:
        sources += _read_index(path) if path.name.endswith("index.csv") else [Source(path, "own", path.name)]
    if not sources:
        raise InputError(f"{paths[0]}: lists no recording outside the test split")
    return sources


def _read_index(path: Path) -> list[Source]:
    reader = csv.DictReader(io.StringIO(read_text(path)), restval="")
    if "file" not in (reader.fieldnames or ()):
        raise InputError(f"{path}: an index needs commas between its columns, and one named 'file'")
    sources = []
    for row in reader:
        if not row["file"].strip() or row.get("split", "").strip().lower() == "test":
            continue
        try:
            speed_mps = float(row.get("speed_mps") or "nan")
        except ValueError:
            raise InputError(f"{path}: line {reader.line_num}: speed_mps '{row['speed_mps']}' is no number") from None
        words = (
            row.get("set") or "own",
            row.get("subject") or row["file"],
            row.get("activity", ""),
            row.get("position", ""),
        )
        impaired = row.get("group", "") not in ("", "healthy")
        sources.append(Source(path.parent / row["file"].strip(), *words, speed_mps, impaired))
    return sources

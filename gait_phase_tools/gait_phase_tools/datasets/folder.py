"""The data folder: where it is, its indexes, and which sets it holds."""

import csv
import io
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_common.files import write_text
from gait_phase_common.text_table import open_named_table
from gait_phase_tools.datasets.catalogue import COLLECTIONS, SETS, DataSet
from gait_phase_tools.datasets.listing import entries

SETTING = "GAIT_PHASE_DATA"
_BESIDE_CHECKOUT = Path(__file__).resolve().parents[3].parent / "shared"

Row = dict[str, str]


def data_folder() -> Path:
    """The setting; else `shared` beside a checkout, if it holds recordings; else the user's cache."""
    if stated := os.environ.get(SETTING):
        return Path(stated).expanduser().absolute()
    if (_BESIDE_CHECKOUT / "data" / "index.csv").is_file():
        return _BESIDE_CHECKOUT
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "gait-phase", "datasets")


def read_index(collection: Path) -> list[Row]:
    path = collection / "index.csv"
    if not path.exists():
        return []
    table = open_named_table(path, ["file", "set"])
    blank = dict.fromkeys(map(str.lower, table.header), "")
    return [blank | row for _, row in table.records()]


def replace_in_index(collection: Path, set_name: str, rows: Sequence[Row]) -> None:
    """Other sets' rows and columns stay. The order does not depend on which set came first."""
    places = {name: place for place, name in enumerate(SETS)}
    every = [*(row for row in read_index(collection) if row["set"] != set_name), *rows]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in every for key in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(sorted(every, key=lambda row: places.get(row["set"], len(places))))
    write_text(collection / "index.csv", text.getvalue())


def is_whole(data_set: DataSet, folder: Path) -> bool:
    """Whether each recording of the set is in the index and on disk, with its events."""
    collection = folder / data_set.collection
    references = {row["file"]: row.get("reference") for row in read_index(collection)}
    for entry in entries(data_set.name):
        stem = f"{data_set.name}/{entry.name}"
        if (file := f"{stem}.csv.gz") not in references or not (collection / file).is_file():
            return False
        if references[file] == data_set.reference != "none" and not (collection / f"{stem}.events.csv").is_file():
            return False
    return True


def sets_in(collection: str, split: str = "") -> list[DataSet]:
    """The sets of a collection; with `split`, those that have people in it."""
    own = [one for one in SETS.values() if one.collection == collection]
    return [one for one in own if not split or any(entry.person.split == split for entry in entries(one.name))]


def require(data_sets: Iterable[DataSet], folder: Path) -> None:
    if missing := " ".join(one.name for one in data_sets if not is_whole(one, folder)):
        raise InputError(
            f"{folder}: lacks data sets; run `gait-phase datasets fetch {missing}`, "
            f"or set {SETTING} to a folder that has them"
        )


def training_index(collection: str) -> Path:
    if collection not in COLLECTIONS:
        raise InputError(f"datasets:{collection}: no such index; choose from {', '.join(COLLECTIONS)}")
    require(sets_in(collection, "train"), data_folder())
    return data_folder() / collection / "index.csv"

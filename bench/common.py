"""The reference recordings' index, and printing."""

import os
import sys
import textwrap
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_tools.datasets import catalogue
from gait_phase_tools.datasets.folder import data_folder, read_index, require, sets_in

ROOT = Path(__file__).resolve().parents[1]
DATA, DAILY_LIFE = (data_folder() / name for name in catalogue.COLLECTIONS)


@cache
def need(*names: str) -> None:
    """End the benchmark unless these sets are whole: a figure from fewer people would pass for the quoted one."""
    try:
        require([catalogue.SETS[name] for name in names if name not in catalogue.UNLICENSED], DATA.parent)
    except InputError as error:
        sys.exit(f"error: {error}")
    for name in (name for name in names if name in catalogue.UNLICENSED):
        _need_unlicensed(name)


@cache
def _need_unlicensed(name: str) -> None:
    if any(row["set"] == name for row in read_index(DAILY_LIFE)):
        return
    if not os.environ.get("OPEN_SETS_ONLY"):
        sys.exit(
            f"error: {DAILY_LIFE}: lacks {name}, which has no open licence and cannot be fetched; "
            "set OPEN_SETS_ONLY=1 for figures without it"
        )
    print(f"Without {name}: figures that pool sets differ from the quoted ones.")


def index(folder: Path = DATA, **wanted: str) -> list[dict[str, str]]:
    """Rows of the index whose columns have the wanted values, such as `split="test"`."""
    if one := wanted.get("set") or wanted.get("file", "").partition("/")[0]:
        need(one)
    else:
        names = [data_set.name for data_set in sets_in(folder.name)]
        need(*names, *catalogue.UNLICENSED * (folder == DAILY_LIFE))
    return [row for row in read_index(folder) if all(row[key] == value for key, value in wanted.items())]


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]], method: str = "") -> None:
    """Print in Markdown, as docs/figures.md has it."""
    print(f"\n### {title}\n")
    if method:
        print(textwrap.fill(method, 120, break_on_hyphens=False), end="\n\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)

"""The reference recordings' index, and printing."""

import csv
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"
DAILY_LIFE = DATA.with_name("daily_life")


def index(folder: Path = DATA, **wanted: str) -> list[dict[str, str]]:
    """Rows of the index whose columns have the wanted values, such as `split="test"`."""
    if not folder.is_dir():
        print(f"skipped: needs the reference recordings in {folder}, which are not distributed")
        sys.exit(0)
    with (folder / "index.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if all(row[key] == value for key, value in wanted.items())]


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print in Markdown, as the docs quote it."""
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)

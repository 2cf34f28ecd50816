"""Which tables a path holds: itself, a workbook's sheets, or those in a folder."""

import csv
import re
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_recordings.recording import TABLE_ENDINGS, recording_name

_NO_PART = re.compile(r"^[.~]|\.events\.", re.IGNORECASE)
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A sheet is read whole, and takes some twenty times the size of its file.
_LARGEST_WORKBOOK_MB = 40


class TableFile(NamedTuple):
    """`path` is what messages call it. `name` may tell its sensor or its kind of reading. `text` is where it lies."""

    path: Path
    name: str
    text: Path


def table_files(path: Path) -> list[Path]:
    """Hidden files, Excel's locks and reference events are no part of a folder's recording."""
    if not path.is_dir():
        return [path]
    files = [file for file in sorted(path.iterdir()) if file.is_file() and not _NO_PART.search(file.name)]
    return [file for file in files if file.name.lower().removesuffix(".gz").endswith(TABLE_ENDINGS)]


def tables_in(file: Path, scratch: Callable[[], Path]) -> Iterator[TableFile]:
    with file.open("rb") as binary:
        if binary.read(4) not in _WORKBOOK_STARTS:
            yield TableFile(file, recording_name(file), file)
            return
    if file.stat().st_size > _LARGEST_WORKBOOK_MB * 1e6:
        raise InputError(f"{file}: is over the limit of {_LARGEST_WORKBOOK_MB} MB for a workbook; save it as CSV")
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError:
        raise InputError(f"{file}: is a workbook; run 'pip install python-calamine', or save it as CSV") from None
    try:
        with file.open("rb") as binary:
            book = CalamineWorkbook.from_filelike(binary)
        for sheet in book.sheet_names:
            with (text := scratch()).open("w", encoding="utf-8", newline="") as target:
                rows = cells.iter_rows() if (cells := book.get_sheet_by_name(sheet)).height else ()
                csv.writer(target, delimiter="\t").writerows(map(_as_text, row) for row in rows)
            alone = len(book.sheet_names) == 1
            yield TableFile(file if alone else file / sheet, recording_name(file) if alone else sheet, text)
    except CalamineError as error:
        advice = "unpack it and name the folder" if zipfile.is_zipfile(file) else "save the table as CSV"
        raise InputError(f"{file}: cannot be read as a workbook ({error}); {advice}") from error


def _as_text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else " ".join(str(cell).split())

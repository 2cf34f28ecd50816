"""Rows and cells of a table as people save it: any encoding, separator and decimal mark, with titles and comments."""

import csv
import gzip
import math
import re
import unicodedata
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_common.text import as_western, decode

_SEPARATORS = (",", ";", "\t", "|", " ")
_LEAST_USUAL_FIRST = (";", "\t", "|", ",", " ")  # as anything but a separator
_COMMENTS = ("#", "//", "%", "```")
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_END_COMMENT = re.compile(r"\s(#|//)\s.*")
_HEADER_SEARCH_LINES = 500
_MOST_HEADER_LINES = 100
_LONGEST_LINE = 100_000
_MISSING = re.compile(r"|-+|\?|na|n/a|null|none|#n/a|#[a-z/0]+[!?]", re.IGNORECASE)
_LOOKS_NUMERIC = re.compile(r"[-+\u2212(]?[.,]?\d.*|[-+]?(nan|inf)", re.IGNORECASE)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark} ']\d{{3}})+([^{mark}\d]\d*)?") for mark in ".,"}
_NOT_TEXT = {b"PK\x03\x04": "a zip archive or a workbook", b"\xd0\xcf\x11\xe0": "a workbook", b"MATL": "a MATLAB file"}
_MONITOR_STAMP = re.compile(r"(\d\d:\d\d:\d\d\.\d+) -> (?=\S)")

# Line number, cells, and whether the line has its end.
Row = tuple[int, list[str], bool]
_Score = Callable[[list[str], list[str]], int]
_Warn = Callable[[str], None]


def split(line: str, separator: str) -> list[str]:
    if '"' in line:
        cells = next(csv.reader([line.strip("\n")], delimiter=separator, skipinitialspace=True), [])
        # A spreadsheet that opened the table as one column saves each line in quotes.
        return split(cells[0], separator) if len(cells) == 1 and len(cells[0]) < len(line) else cells
    return line.split() if separator == " " else line.split(separator)


def _looks_numeric(cell: str) -> bool:
    return _LOOKS_NUMERIC.fullmatch(cell.strip()) is not None


def parse_number(cell: str, decimal_comma: bool) -> float:
    """The number in a cell, or NaN for the usual marks of a missing one. Raises ValueError on anything else."""
    text = unicodedata.normalize("NFKC", cell).strip().replace("\u2212", "-")
    if _MISSING.fullmatch(text):
        return math.nan
    grouping = "." if decimal_comma else ","
    if _GROUPED[grouping].fullmatch(text):
        text = re.sub(f"[{grouping} ']", "", text)
    elif grouping in text:
        raise ValueError(cell)
    return float(text.replace(",", "."))


def uses_decimal_comma(cells: Sequence[str]) -> bool:
    return sum("," in cell for cell in cells) > sum("." in cell for cell in cells)


def _with_stamp_as_cell(line: str) -> str:
    """Arduino's serial monitor puts the time of arrival before every line, the header too."""
    if not (stamp := _MONITOR_STAMP.match(line)):
        return line
    rest = line[stamp.end() :]
    separator = next((mark for mark in _LEAST_USUAL_FIRST if mark in rest), ",")
    return (stamp[1] if _looks_numeric(rest) else "arrival_time") + separator + rest


def _with_wrapped_cells_joined(lines: list[str]) -> list[str]:
    """A row whose quoted names hold line ends moves to its last line, so that none changes number."""
    lines = list(lines)
    for first, line in enumerate(lines):
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):
            for last in range(first + 1, min(first + _MOST_HEADER_LINES, len(lines))):
                if lines[last].count('"') % 2:
                    whole = " ".join(part.rstrip("\n") for part in lines[first : last + 1])
                    lines[first : last + 1] = [""] * (last - first) + [whole]
                    break
    return lines


class TextTable:
    """A table whose header is the line, above the first row of numbers, that `score` rates highest (and above 0).

    `above` holds the lines before the header, and `below` the rows between it and the numbers, such as units.
    `rows_beside_header` has those, and the comments among them and the row above where they are as wide as the header.
    Unless it says what is `needed`, a table may lack such a line: it is then named by the line above its numbers, or
    by number. `text` is where the text lies, if not at `path`.
    """

    def __init__(self, path: Path, score: _Score, needed: str, warn: _Warn, text: Path | None = None) -> None:
        self.path, self._text, self.has_header = path, text or path, True
        self.fraction_read, self._warn = 0.0, warn
        with closing(self._lines()) as lines:
            start = _with_wrapped_cells_joined([as_western(line) for line in islice(lines, _HEADER_SEARCH_LINES)])
        if not any(line.strip() for line in start):
            raise InputError(f"{path}: is empty")
        if len(_CONTROL.findall(whole := "".join(start))) > len(whole) / 100:
            raise InputError(f"{path}: is neither a table of text nor a bag")
        found = self._find_header(start, score)
        if found is None and not needed and (found := self._find_numbers(start)):
            first, separator = found
            width = len(split(start[first].rstrip("\n"), separator))
            self.has_header = first > 0 and len(self._names(start[first - 1], separator)) == width
            if not self.has_header:
                start.insert(first, separator.join(f"column_{number + 1}" for number in range(width)))
            found = first - self.has_header, separator
        if found is None:
            widest = max(start[:30], key=lambda line: len(re.findall(r"[,;\t][ \"]*[^\W\d]", line))).strip()
            raise InputError(f"{path}: has no header with {needed or 'readings below it'}; it has {widest[:120]!r}")
        index, self.separator = found
        self.above = start[:index]
        self.header = self._names(start[index], self.separator)
        self.row_above = self._names(start[index - 1], self.separator) if index else []
        self.below = []
        self._first_row = index + 1
        for line in start[index + 1 :]:
            cells = self._names(line, self.separator)
            if not self._is_comment(line, split(line, self.separator)):
                if any(map(_looks_numeric, cells)):
                    break
                self.below.append(cells)
            self._first_row += 1
        near = (self._names(line, self.separator) for line in start[max(index - 1, 0) : self._first_row])
        self.rows_beside_header = self.below + [cells for cells in near if len(cells) == len(self.header)]
        self._first_row -= not self.has_header

    def rows(self, last_column: int) -> Iterator[Row]:
        """Each row that reaches `last_column`."""
        separator, width = self.separator, len(self.header)
        skipped: list[int] = []
        skipped_count = whole_count = 0
        for number, line in enumerate(islice(self._lines(), self._first_row, None), self._first_row + 1):
            text = line.rstrip("\n")
            if "#" in text or "//" in text:
                bare = _END_COMMENT.sub("", text)
                text = bare if len(split(bare, separator)) == width else text
            ended = line.endswith("\n")
            cells = split(text, separator)
            if len(cells) == width and text[:1].isdigit():
                pass
            elif not "".join(cells).strip() or self._is_comment(text, cells):
                continue
            elif len(cells) <= last_column and not ended:
                self.warn_cut(number)
                continue
            elif len(cells) <= last_column or "".join(cells[width:]).strip() or not any(map(_looks_numeric, cells)):
                skipped_count += 1
                skipped = [*skipped, number][:3]
                if skipped_count > 20 + whole_count:
                    raise self._misfit(number, cells)
                continue
            whole_count += 1
            yield number, cells, ended
        if skipped_count:
            lines = ", ".join(map(str, skipped)) + (", ..." if skipped_count > len(skipped) else "")
            self._warn(f"left out {skipped_count} line(s) whose cells do not fit the header: {lines}")

    def records(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Line number and cells by lower-case name, for a table of words. A row that does not fit is an error."""
        names, first = [name.lower() for name in self.header], len(self.above) + 1
        for number, line in enumerate(islice(self._lines(), first, None), first + 1):
            cells = [cell.strip() for cell in split(as_western(line), self.separator)]
            if any(cells) and not self._is_comment(line, cells) and cells != self.header:
                if any(cells[len(names) :]):
                    raise InputError(f"{self.path}: line {number} has more cells than the header")
                yield number, dict(zip(names, cells, strict=False))

    def warn_cut(self, line_number: int) -> None:
        self._warn(f"line {line_number}, the last, is cut short and was left out")

    def cell_error(self, line_number: int, column: int, cell: str, expected: str) -> InputError:
        name, value = self.header[column], as_western(cell.strip())[:40]
        return InputError(f"{self.path}: line {line_number}, column {name!r}: {value!r} is not {expected}")

    def _misfit(self, line_number: int, cells: list[str]) -> InputError:
        cause = f"line {line_number}, like many before it, has {len(cells)} cells under {len(self.header)} column names"
        if self.separator == "," and len(cells) > len(self.header):
            cause += "; if commas are also decimal marks, save it with semicolons"
        return InputError(f"{self.path}: {cause}")

    @staticmethod
    def _is_comment(text: str, cells: list[str]) -> bool:
        # A spreadsheet's #N/A in the first column starts no comment.
        return text.lstrip(' "').startswith(_COMMENTS) and not _MISSING.fullmatch(cells[0])

    @staticmethod
    def _names(line: str, separator: str) -> list[str]:
        bare = re.sub(r"^(#+|//|%) *", "", line.strip(" \n\ufeff"))
        if separator == " " and '"' not in bare:
            # A unit in brackets belongs to the name before it.
            return re.findall(r"[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?|\S+", bare.replace("'", ""))
        return [cell.strip().strip("'") for cell in split(bare, separator)]

    def _find_header(self, lines: list[str], score: _Score) -> tuple[int, str] | None:
        best, found = 1, None
        for index, line in enumerate(lines):
            if sum(map(_looks_numeric, cells := re.split(r"[,;|\s\"]+", line.strip()))) > len(cells) / 2 and found:
                break
            if not re.search("[a-df-z]", line, re.IGNORECASE):
                continue
            # On a tie the later line wins, being nearer the numbers, and so does the more usual separator.
            for separator in reversed(_SEPARATORS):
                above = self._names(lines[index - 1], separator) if index else []
                if (separator in line or separator == ",") and (
                    rating := score(self._names(line, separator), above)
                ) >= best:
                    best, found = rating, (index, separator)
        return found

    @staticmethod
    def _find_numbers(lines: list[str]) -> tuple[int, str] | None:
        tries = ((index, mark, split(line, mark)) for index, line in enumerate(lines) for mark in _LEAST_USUAL_FIRST)
        counts = ((at, mark, sum(map(_looks_numeric, cells)), len(cells)) for at, mark, cells in tries)
        return next(((at, mark) for at, mark, numbers, width in counts if numbers > max(2, width / 2)), None)

    def _lines(self) -> Generator[str, None, None]:
        size = max(self._text.stat().st_size, 1)
        with self._text.open("rb") as file:
            magic = file.read(4)
            if magic in _NOT_TEXT:
                raise InputError(f"{self.path}: is {_NOT_TEXT[magic]}; save the table as CSV")
            file.seek(0)
            count = 0
            try:
                with decode(gzip.GzipFile(fileobj=file) if magic[:2] == b"\x1f\x8b" else file) as text:
                    while line := text.readline(_LONGEST_LINE):
                        count += 1
                        if not count % 256:
                            self.fraction_read = file.tell() / size
                        # Power loss leaves zeros where the end of a file was to be.
                        if "\0" in line:
                            line = line.replace("\0", "")
                        if len(line) >= _LONGEST_LINE:
                            raise InputError(f"{self.path}: line {count} is over {_LONGEST_LINE:,} characters long")
                        yield _with_stamp_as_cell(line) if " -> " in line else line
            except EOFError:
                self._warn(f"the compressed file is cut short; its first {count} lines are whole and were read")
            except (gzip.BadGzipFile, zlib.error) as error:
                raise InputError(f"{self.path}: the compressed data is damaged ({error})") from error


def open_named_table(path: Path, needed: Sequence[str]) -> TextTable:
    """A table whose header has any of the `needed` names, and which must then have them all. Damage is an error."""

    def score(header: list[str], _above: list[str]) -> int:
        return len({name.lower() for name in header} & {*needed})

    def refuse(fault: str) -> None:
        raise InputError(f"{path}: {fault}")

    table = TextTable(path, score, ", ".join(map(repr, needed)), refuse)
    if missing := [name for name in needed if name not in map(str.lower, table.header)]:
        raise InputError(f"{path}: its header lacks {', '.join(missing)}")
    return table

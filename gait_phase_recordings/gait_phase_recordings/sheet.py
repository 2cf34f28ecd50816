"""One table, described: what its columns mean, its decimal mark, whose rows they are, and in which order."""

import marshal
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice

from gait_phase_common.errors import InputError
from gait_phase_common.text_table import Row, TextTable, parse_number, uses_decimal_comma
from gait_phase_recordings.columns import Channel, find_channels, full_names, row_of_units, split_unit, with_kind
from gait_phase_recordings.detecting import TableFile
from gait_phase_recordings.interleaving import find_devices
from gait_phase_recordings.placing import LEG_SENSORS, plain_name
from gait_phase_recordings.vendors import in_common_words

PROBE_ROWS = 500
_NEEDED = "accelerometer and gyro columns, such as left_shoe_accel_x or 'Gyroscope X (deg/s)'"
_ROWS_THAT_SHOW_A_FORMAT = 100
_USUAL_ORDER = [f"{kind}_{axis}" for kind in ("accel", "gyro") for axis in "xyz"]
_FRACTION = re.compile(r"\W*\d*[.,]\d+(e\W?\d+)?\s*", re.IGNORECASE)


class Sheet:
    """`header` is in our words, and `names` is that joined to the row above. `given` are the columns the user named.

    `devices` are the values in `device_column`, or one empty text where the rows do not take turns.
    """

    def __init__(self, file: TableFile, meanings: Mapping[str, str], warn: Callable[[str], None]) -> None:
        self.name = file.name
        by_name = {old: new for old, new in meanings.items() if not old.isdigit()}

        def score(header: list[str], above: list[str]) -> int:
            return len(find_channels(with_kind(full_names(_renamed(header, by_name), above), file.name)))

        self.table = table = TextTable(file.path, score, "", warn, file.text)
        self.header = _renamed(table.header, meanings)
        self.given = {at: key for at, name in enumerate(table.header) for key in _keys(at, name) if key in meanings}
        self.names = full_names(self.header, table.row_above)
        self.units = row_of_units(len(self.names), table.rows_beside_header)
        self.device_column, self.devices, self.backwards = -1, [""], False
        channels = self.channels("")
        self._last_column, self._last_decimals = min(channels, default=0), 0
        self.probe = lru_cache(maxsize=1)(self._first_rows)
        if not (rows := self.probe("")):
            raise InputError(f"{file.path}: has a header but no samples that fit it")
        counts = {_decimals(cells[-1]) for cells in rows[:-1]}
        self._last_decimals = counts.pop() if len(counts) == 1 and len(rows) > _ROWS_THAT_SHOW_A_FORMAT else 0
        if not any(channel.source in LEG_SENSORS for channel in channels.values()):
            others = {at: name for at, name in enumerate(self.header) if at not in channels}
            self.device_column, self.devices = find_devices(others, rows, lambda: self.rows("", self._last_column))
        if not any(map(self.channels, self.devices)):
            width = len(self.header)
            example = ",".join(["time"] * (width > 6 or width == 4) + _USUAL_ORDER[: 6 if width > 5 else 3])
            has = f"it has {', '.join(table.header)[:120]!r}; " if table.has_header else ""
            advice = f"name them in order, as in --columns {example} --map body=left_shoe"
            raise InputError(f"{file.path}: has no header with {_NEEDED}; {has}{advice}")
        # A recording may begin with minutes of whole numbers.
        fractions = (cell for _, cells, _ in self.rows("", 0) for cell in cells if _FRACTION.fullmatch(cell))
        self.comma = uses_decimal_comma(list(islice(fractions, PROBE_ROWS)))

    def channels(self, device: str) -> dict[int, Channel]:
        return find_channels(with_kind(with_kind(self.names, device), self.name))

    def _first_rows(self, device: str) -> list[list[str]]:
        rows = islice(self.rows(device, self._last_column), PROBE_ROWS)
        return [cells + [""] * (len(self.header) - len(cells)) for _, cells, _ in rows]

    def rows(self, device: str, last_column: int) -> Iterator[Row]:
        """A device's whole rows, from the earliest on."""
        rows = self._whole_rows(device, max(last_column, self.device_column))
        return _reversed(rows) if self.backwards else rows

    def number(self, line_number: int, column: int, cell: str) -> float:
        try:
            return parse_number(cell, self.comma)
        except ValueError:
            expected = f"a number with a decimal {'comma' if self.comma else 'point'}"
            raise self.table.cell_error(line_number, column, cell, expected) from None

    def _whole_rows(self, device: str, last_column: int) -> Iterator[Row]:
        for row in self.table.rows(last_column):
            number, cells, ended = row
            if not ended and len(cells) <= last_column + 1 and last_column > self._last_column and self._is_cut(cells):
                self.table.warn_cut(number)
            elif not device or cells[self.device_column].strip() == device:
                yield row

    def _is_cut(self, cells: list[str]) -> bool:
        """Whether a last line without a line end stops just before, or within, a number."""
        last = cells[-1].strip()
        return last[-1] in "-+eE:" or _decimals(last) < self._last_decimals if last else bool(cells[-2].strip())


def _keys(column: int, name: str) -> tuple[str, ...]:
    return str(column + 1), plain_name(name), split_unit(name)[0]


def _renamed(header: Sequence[str], meanings: Mapping[str, str]) -> list[str]:
    names = in_common_words(header)
    for column, name in enumerate(header if meanings else ()):
        if new := next(filter(None, map(meanings.get, _keys(column, name))), None):
            unit = split_unit(name)[1]
            names[column] = f"{new} ({unit})" if unit and not split_unit(new)[1] else new
    return names


def _decimals(cell: str) -> int:
    """The characters after the decimal mark, with those of any exponent."""
    return len(cell.strip().replace(",", ".").partition(".")[2])


def _reversed(rows: Iterator[Row]) -> Iterator[Row]:
    """By way of a temporary file, so that memory stays bounded."""
    with tempfile.TemporaryFile() as spool:
        sizes = [spool.write(marshal.dumps(block)) for block in iter(lambda: list(islice(rows, PROBE_ROWS)), [])]
        for size in reversed(sizes):
            start = spool.seek(-size, 1)
            yield from reversed(marshal.loads(spool.read(size)))
            spool.seek(start)

"""Reading one device's rows of a table on one clock."""

import math
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import Any

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_recordings.joining import evened
from gait_phase_recordings.sheet import Sheet
from gait_phase_recordings.times import Clock, counted


@dataclass(eq=False)
class Track:
    """`last_column` is the last that is read. `shift_s` is added to the clock's times."""

    sheet: Sheet
    device: str
    clock: Clock
    last_column: int = 0
    shift_s: float = 0.0

    def rows(self) -> Iterator[tuple[int, list[str], float]]:
        """Line number, cells and time."""
        if not self.clock.bunched:
            return self._stamped_rows()
        rows = zip(self._stamped_rows(), self._even_s, strict=False)
        return ((number, cells, float(time_s)) for (number, cells, _), time_s in rows)

    def read(self, wanted: Sequence[tuple[list[int], Callable[[float, list[float]], Any]]]) -> Iterator[Any]:
        """For each row and each list of columns that it fills, what is built from their time and numbers."""
        comma, picks = self.sheet.comma, [(columns, itemgetter(*columns), build) for columns, build in wanted]
        for number, cells, time_s in self.rows():
            for columns, pick, build in picks:
                picked = pick(cells)
                try:
                    values = list(map(float, map(_with_point, picked) if comma else picked))
                except ValueError:
                    if not "".join(picked).strip():
                        continue
                    values = [self.sheet.number(number, column, cells[column]) for column in columns]
                yield build(time_s, values)

    def _stamped_rows(self) -> Iterator[tuple[int, list[str], float]]:
        sheet, column, seconds_column = self.sheet, self.clock.column, self.clock.seconds
        to_seconds = self.clock.reader()
        last_column = max(self.last_column, column, seconds_column or 0, self.clock.counter or 0)
        for number, cells, _ in sheet.rows(self.device, last_column):
            try:
                time_s = to_seconds(cells[column])
            except ValueError:
                expected = "a time like those before it (write dates as 2024-01-31)"
                raise sheet.table.cell_error(number, column, cells[column], expected) from None
            if seconds_column is not None:
                time_s += sheet.number(number, seconds_column, cells[seconds_column])
            yield number, cells, time_s + self.shift_s

    @cached_property
    def _even_s(self) -> Array:
        pairs, counter, count = array("d"), self.clock.counter, counted(self.sheet.comma)
        for row, (_, cells, time_s) in enumerate(self._stamped_rows()):
            try:
                pairs.extend((time_s, row if counter is None else count(cells[counter])))
            except ValueError:
                pairs.extend((time_s, math.nan))
        return evened(*np.frombuffer(pairs).reshape(-1, 2).T)


def _with_point(cell: str) -> str:
    """A decimal comma as a point. A point becomes a comma, which `float` refuses, so that it gets a closer look."""
    return cell.replace(",", ".") if "." not in cell else ","

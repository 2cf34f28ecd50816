"""Hours of numbers kept in temporary files, so that only what is being worked on takes memory."""

import tempfile
import weakref
from array import array
from collections.abc import Iterable, Iterator, Mapping
from typing import IO

import numpy as np

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_recordings import Recording

_BLOCK_ROWS = 20_000


class SpooledRows:
    """Rows of one width. Less than a block of them never leaves memory."""

    def __init__(self, width: int) -> None:
        self._width, self._block_values = width, width * _BLOCK_ROWS
        self._latest = array("d")
        self._file: IO[bytes] | None = None
        self._blocks = 0

    def __len__(self) -> int:
        return self._blocks * _BLOCK_ROWS + len(self._latest) // self._width

    def extend(self, row: Iterable[float]) -> None:
        self._latest.extend(row)
        if len(self._latest) == self._block_values:
            if self._file is None:
                self._file = tempfile.TemporaryFile()  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            self._file.seek(0, 2)
            self._file.write(self._latest)
            self._latest, self._blocks = array("d"), self._blocks + 1

    def read(self, columns: int | slice = slice(None), rows: slice = slice(None)) -> Array:
        first, stop, _ = rows.indices(len(self))
        found = np.empty((stop - first, *np.empty(self._width)[columns].shape))
        for start in range(first - first % _BLOCK_ROWS, stop, _BLOCK_ROWS):
            part = self._block(start // _BLOCK_ROWS)[max(first - start, 0) : stop - start, columns]
            found[max(start - first, 0) :][: len(part)] = part
        return found

    def _block(self, number: int) -> Array:
        if self._file is None or number == self._blocks:
            return np.array(self._latest).reshape(-1, self._width)
        size = self._latest.itemsize * self._block_values
        self._file.seek(number * size)
        return np.frombuffer(self._file.read(size)).reshape(-1, self._width)


class SpooledSensors(Mapping[str, ImuSeries]):
    """Some of a recording's sensors, without orientations. Each is loaded when asked for, turned by its rotation."""

    def __init__(self, recording: Recording, names: Iterable[str]) -> None:
        self.rotations: dict[str, Array] = {}
        self._rows = {name: SpooledRows(7) for name in names}
        for name, (time_s, gyro, accel, _) in recording.samples():
            if name in self._rows:
                self._rows[name].extend((time_s, *gyro, *accel))

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __getitem__(self, name: str) -> ImuSeries:
        return self.part(name, slice(None))

    def count(self, name: str) -> int:
        return len(self._rows[name])

    def part(self, name: str, rows: slice) -> ImuSeries:
        time_s, gyro, accel = (self._rows[name].read(columns, rows) for columns in (0, slice(1, 4), slice(4, 7)))
        if (rotation := self.rotations.get(name)) is not None:
            gyro = gyro @ rotation.T
            accel = accel @ rotation.T
        return ImuSeries(time_s, gyro, accel)

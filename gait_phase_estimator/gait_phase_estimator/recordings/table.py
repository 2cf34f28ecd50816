"""Recordings that are tables of text."""

import csv
import gzip
import math
from collections.abc import Iterator
from pathlib import Path

from gait_phase_estimator.recordings.options import SENSORS, ReadOptions
from gait_phase_estimator.recordings.recording import Recording
from gait_phase_estimator.types import ImuSample


class TableRecording(Recording):
    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path)
        self._header = next(self._rows())
        self._names = {s: options.sensor_map.get(s, s) for s in SENSORS if f"{s}_accel_x" in self._header}
        self.sensors = tuple(self._names.values())

    def _rows(self) -> Iterator[list[str]]:
        with (gzip.open if self.path.suffix == ".gz" else open)(self.path, "rt") as file:
            yield from csv.reader(file)

    def samples(self) -> Iterator[tuple[str, ImuSample]]:
        rows = self._rows()
        next(rows)
        for cells in rows:
            row = {name: float(cell or "nan") for name, cell in zip(self._header, cells, strict=True)}
            for source, sensor in self._names.items():
                gyro, accel, quat = (
                    tuple(row.get(f"{source}_{kind}_{axis}", math.nan) for axis in axes)
                    for kind, axes in (("gyro", "xyz"), ("accel", "xyz"), ("quat", "wxyz"))
                )
                yield sensor, ImuSample(row["time_s"], gyro, accel, None if math.isnan(quat[0]) else quat)
        self.fraction_read = 1.0

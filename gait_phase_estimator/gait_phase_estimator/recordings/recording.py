"""What every kind of recording offers."""

import math
from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gait_phase_estimator.types import ImuSample, ImuSeries

_ENDINGS = (".gz", ".zstd", ".csv", ".tsv", ".txt", ".dat", ".mcap", ".db3", ".bag")
_NO_QUAT = (math.nan,) * 4


def recording_name(path: Path) -> str:
    """The name of a recording, without the endings that only tell its format."""
    name = path.name if path.name not in ("", "..") else path.resolve().name
    for ending in _ENDINGS:
        if name.lower().endswith(ending) and len(name) > len(ending):
            name = name[: -len(ending)]
    return name


class Recording(ABC):
    """An opened recording. `warnings` and `fraction_read` change while its samples are read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = recording_name(path)
        self.files: tuple[Path, ...] = (path,)
        self.sensors: tuple[str, ...] = ()
        self.warnings: list[str] = []
        self.fraction_read = 0.0

    @abstractmethod
    def samples(self) -> Iterator[tuple[str, ImuSample]]:
        """Each sensor's name and sample in SI units, in file order and in bounded memory."""

    def load(self) -> dict[str, ImuSeries]:
        """The whole recording as arrays."""
        values = {sensor: array("d") for sensor in self.sensors}
        for sensor, (time_s, gyro, accel, quat) in self.samples():
            values[sensor].extend((time_s, *gyro, *accel, *(quat or _NO_QUAT)))
        series = {}
        for sensor, flat in values.items():
            rows = np.frombuffer(flat).reshape(-1, 11)
            quats = rows[:, 7:].copy() if np.isfinite(rows[:, 7]).any() else None
            series[sensor] = ImuSeries(rows[:, 0].copy(), rows[:, 1:4].copy(), rows[:, 4:7].copy(), quats)
        return series

    def _warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

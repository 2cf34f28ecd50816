"""What every kind of recording offers."""

import math
from abc import ABC, abstractmethod
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array, ImuSample, ImuSeries
from gait_phase_recordings import units
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.placing import BODY, map_advice, place

_ENDINGS = (".active", ".gz", ".zstd", ".zst", ".csv", ".tsv", ".txt", ".dat", ".mcap", ".db3", ".bag")
_NO_QUAT = (math.nan,) * 4
NO_GYRO = (math.nan, math.nan, math.nan)

# A prime above the number of sensors, so that sensors which take turns are all seen.
_CHECK_EVERY = 7
_ACCEL_CHECKS = 300
_IMPOSSIBLE_CHECKS = 5
# From standing, less a wide margin, to a running foot.
_USUAL_MEAN_MPS2 = (6.5, 70.0)

# Times in seconds, and a word for what the wearer did from each of them on.
Modes = tuple[Array, Sequence[str]]


def without_metadata_file(path: Path) -> Path:
    """A bag's folder, where `path` is the metadata.yaml inside it."""
    return path.parent if path.name == "metadata.yaml" else path


def recording_name(path: Path) -> str:
    """The name of a recording, without the endings that only tell its format."""
    name = path.name if path.name not in ("", "..") else path.resolve().name
    for ending in _ENDINGS:
        if name.lower().endswith(ending) and name[: -len(ending)].strip("."):
            name = name[: -len(ending)]
    return name


class SensorDetails(NamedTuple):
    """One sensor as the file has it. `source` is its name or topic there; the units are in words."""

    source: str
    has_gyro: bool
    has_quat: bool
    gyro_unit: str
    accel_unit: str


class Recording(ABC):
    """An opened recording. `warnings` and `fraction_read` change while its samples are read.

    `doubts` are what the user has to settle before its numbers can be trusted; `open_recording` leaves none.
    `on_sample`, if set, sees each sensor's name and sample just before `samples` yields them.
    """

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        self.name = recording_name(path)
        self.files: tuple[Path, ...] = (path,)
        self.format = ""
        self.time_source = ""
        self.has_times = True
        self.details: dict[str, SensorDetails] = {}
        self.warnings: list[str] = []
        self.doubts: list[str] = []
        self.fraction_read = 0.0
        self.on_sample: Callable[[str, ImuSample], None] | None = None
        self._options = options

    @property
    def sensors(self) -> tuple[str, ...]:
        return tuple(self.details)

    def require_leg_sensor(self) -> None:
        """Raise, with the option that is needed, unless a sensor is known to be on a leg."""
        if self.sensors == (BODY,):
            source = self.details[BODY].source
            raise InputError(f"{self.path}: does not say where the sensor {source} was worn; {map_advice(source)}")

    def samples(self) -> Iterator[tuple[str, ImuSample]]:
        """Each sensor's name and sample in SI units, in file order and in bounded memory. May be called again."""
        self.fraction_read = 0.0
        accel_sizes: dict[str, list[float]] = {sensor: [] for sensor in self.sensors}
        impossible: Counter[str] = Counter()
        count = 0
        for count, item in enumerate(self._read(), 1):
            if self.on_sample:
                self.on_sample(*item)
            yield item
            if count % _CHECK_EVERY:
                continue
            sensor, sample = item
            if math.hypot(*sample.gyro) > units.IMPOSSIBLE_RAD_PER_S:
                impossible[sensor] += 1
                if impossible[sensor] == _IMPOSSIBLE_CHECKS:
                    self._warn(f"{sensor} turns impossibly fast; if its gyro is in deg/s, give --gyro-unit deg/s")
            if len(accel_sizes[sensor]) < _ACCEL_CHECKS:
                accel_sizes[sensor] += units.sizes([sample.accel])
                if len(accel_sizes[sensor]) == _ACCEL_CHECKS:
                    self._check_gravity(sensor, accel_sizes[sensor])
        if not count:
            raise InputError(f"{self.path}: has no samples")
        for sensor, seen in accel_sizes.items():
            if seen or count > _ACCEL_CHECKS:
                self._check_gravity(sensor, seen)
        self.fraction_read = 1.0

    def load(self) -> dict[str, ImuSeries]:
        """The whole recording as arrays."""
        values = {sensor: array("d") for sensor in self.sensors}
        for sensor, (time_s, gyro, accel, quat) in self.samples():
            values[sensor].fromlist([time_s, *gyro, *accel, *(quat or _NO_QUAT)])
        series = {}
        for sensor, flat in values.items():
            rows = np.array(flat).reshape(-1, 11)
            quats = rows[:, 7:].copy() if np.isfinite(rows[:, 7]).any() else None
            series[sensor] = ImuSeries(rows[:, 0].copy(), rows[:, 1:4].copy(), rows[:, 4:7].copy(), quats)
        return series

    def modes(self) -> Modes | None:
        """The column `mode` with the time of each of its rows, on the samples' clock. None where there is none."""
        return None

    @abstractmethod
    def _read(self) -> Iterator[tuple[str, ImuSample]]: ...

    def _place(self, sources: Sequence[str]) -> dict[str, str]:
        placement = place(sources, self._options.sensor_map)
        self.doubts += placement.doubts
        self.warnings += placement.warnings
        return placement.sources

    def _check_gravity(self, sensor: str, accel_sizes: list[float]) -> None:
        shown = units.accel_unit_shown(accel_sizes)
        if not accel_sizes:
            self._warn(f"{sensor} has few or no complete accelerometer readings")
        elif not _USUAL_MEAN_MPS2[0] < fmean(accel_sizes) < _USUAL_MEAN_MPS2[1]:
            advice = (
                "if it is in g, give --accel-unit g"
                if shown == units.G
                else "check its unit, and that it includes gravity"
            )
            self._warn(f"{sensor} reads about {fmean(accel_sizes):.3g} m/s² where gravity is 9.81; {advice}")

    def _warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

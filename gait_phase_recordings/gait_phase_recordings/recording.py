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

from gait_phase_common.axes import parse_axes
from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array, ImuSample, ImuSeries
from gait_phase_recordings import units
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.placing import BODY, map_advice

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_ENDINGS = (".active", ".gz", ".zstd", ".zst", *TABLE_ENDINGS, ".mcap", ".db3", ".bag")
_NO_QUAT = (math.nan,) * 4
NAME_A_FOLDER = "if another file has it, name a folder that holds both"
FROM_VALUES = "the only unit that its values fit"
NO_GYRO = (math.nan, math.nan, math.nan)

# A prime above the number of sensors, so that sensors which take turns are all seen.
_CHECK_EVERY = 7
_ACCEL_CHECKS, _IMPOSSIBLE_CHECKS = 300, 5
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
        self.format = self.time_source = ""
        self.has_times = True
        self.details: dict[str, SensorDetails] = {}
        self.warnings: list[str] = []
        self.doubts: list[str] = []
        self.rate_hz = math.nan  # of a table, roughly
        self.fraction_read = 0.0
        self.on_sample: Callable[[str, ImuSample], None] | None = None
        self._options = options

    @property
    def sensors(self) -> tuple[str, ...]:
        return tuple(self.details)

    def require_leg_sensor(self, lowest_rate_hz: float = 0.0) -> None:
        """Raise, with the option that is needed, unless a sensor is known to be on a leg."""
        if self.sensors != (BODY,):
            return
        source, has_gyro, *_ = self.details[BODY]
        cause = f"does not say where the sensor {source} was worn; {map_advice([source])}"
        if not has_gyro:
            cause = f"has no gyro, which a leg's sensor needs; {NAME_A_FOLDER}"
        elif self.has_times and self.rate_hz < 0.9 * lowest_rate_hz:
            cause = f"is sampled at {self.rate_hz:.3g} Hz; the rate must be at least {lowest_rate_hz:g} Hz"
        raise InputError(f"{self.path}: {cause}")

    def samples(self) -> Iterator[tuple[str, ImuSample]]:
        """Each sensor's name and sample in SI units, in file order and in bounded memory. May be called again."""
        self.fraction_read = 0.0
        accel_sizes: dict[str, list[float]] = {sensor: [] for sensor in self.sensors}
        impossible: Counter[str] = Counter()
        count = 0
        turns = {name: turn for name in self.sensors if (turn := parse_axes(self._options.for_sensor("axes", name)))}
        for count, item in enumerate(self._read(), 1):
            if turns and (turn := turns.get(item[0])):
                item = item[0], ImuSample(item[1].time_s, turn(item[1].gyro), turn(item[1].accel))
            if self.on_sample:
                self.on_sample(*item)
            yield item
            if count % _CHECK_EVERY:
                continue
            sensor, sample = item
            impossible[sensor] += math.hypot(*sample.gyro) > units.IMPOSSIBLE_RAD_PER_S
            if len(accel_sizes[sensor]) < _ACCEL_CHECKS:
                accel_sizes[sensor] += units.sizes([sample.accel])
        if not count:
            raise InputError(f"{self.path}: has no samples")
        for sensor, seen in accel_sizes.items():
            if impossible[sensor] >= _IMPOSSIBLE_CHECKS:
                self._warn(f"{sensor} turns impossibly fast; if its gyro is in deg/s, give --gyro-unit deg/s")
            if not seen and count > _ACCEL_CHECKS:
                self._warn(f"{sensor} has few or no complete accelerometer readings")
            elif seen and not _USUAL_MEAN_MPS2[0] < fmean(seen) < _USUAL_MEAN_MPS2[1]:
                in_g = units.accel_unit_shown(seen) == units.G
                advice = "if it is in g, give --accel-unit g" if in_g else "check its unit and scale"
                self._warn(f"{sensor} reads about {fmean(seen):.3g} m/s² where gravity is 9.81; {advice}")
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

    def _describe(self, sensor: str, about: SensorDetails) -> None:
        """A device's orientation is of its own axes, so it is left out where others are given."""
        turned = parse_axes(self._options.for_sensor("axes", sensor))
        self.details[sensor] = about._replace(has_quat=about.has_quat and not turned)

    def _warn(self, text: str, about: str = "") -> None:
        if text and about + text not in self.warnings:
            self.warnings.append(about + text)

"""Writing recordings, as CSV or as a bag by the ending of the path."""

import gzip
import heapq
import math
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import IO

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.files import atomic_path
from gait_phase_common.samples import Array, ImuSample, ImuSeries
from gait_phase_recordings.bags.writer import write_bag
from gait_phase_recordings.placing import SENSORS
from gait_phase_recordings.recording import Modes, SensorDetails

_Samples = Iterable[tuple[str, ImuSample]]
_Details = Mapping[str, SensorDetails]
_OTHER_FILE_ENDING = re.compile(r"\.(?!(mcap|db3|bag)$)[a-z]{2,7}")


def write_recording(path: Path | str, series: Mapping[str, ImuSeries], modes: Modes | None = None) -> None:
    """Write .csv or .csv.gz, a bare .mcap or .db3, a ROS 1 .bag, or without an ending a ROS 2 bag folder.

    With `modes`, whose times must rise, each row of a CSV file ends with the word then in force. A bag has none.
    """
    if not series or not set(series) <= set(SENSORS):
        raise InputError(f"{path}: a recording needs sensors from among {', '.join(SENSORS)}")
    ordered = {sensor: series[sensor] for sensor in SENSORS if sensor in series}
    details = {
        sensor: SensorDetails(sensor, not np.isnan(one.gyro).all(), one.quat is not None, "rad/s", "m/s2")
        for sensor, one in ordered.items()
    }
    write_samples(Path(path), details, _interleaved(ordered), modes=modes)


def write_samples(
    path: Path, details: _Details, samples: _Samples, inputs: Iterable[Path] = (), modes: Modes | None = None
) -> int:
    """As `write_recording`, in bounded memory. Returns how many samples a bag left out for having no time."""
    name = path.name.lower()
    if name.endswith(".events.csv"):
        raise InputError(f"{path}: this name is kept for reference events; choose another")
    if name.endswith((".csv", ".csv.gz")):
        with atomic_path(path, inputs) as partial, _open_csv(partial) as file:
            lines = _csv_lines(details, samples)
            file.writelines(_with_modes(lines, *modes) if modes else lines)
        return 0
    if _OTHER_FILE_ENDING.fullmatch(path.suffix.lower()):
        raise InputError(f"{path}: end it in .csv, .csv.gz, .mcap, .db3 or .bag, or in nothing for a bag folder")

    untimed = 0
    with write_bag(path, inputs=inputs) as bag:
        for sensor, sample in samples:
            if math.isfinite(sample.time_s):
                bag.write_imu(sensor, sample)
            else:
                untimed += 1
    return untimed


def _open_csv(path: Path) -> IO[str]:
    if path.suffix.lower() == ".gz":
        return gzip.open(path, "wt", compresslevel=6, encoding="utf-8", newline="")
    return path.open("w", encoding="utf-8", newline="")


def _interleaved(series: Mapping[str, ImuSeries]) -> Iterator[tuple[str, ImuSample]]:
    streams = [zip(repeat(sensor), one.samples()) for sensor, one in series.items()]
    times = [one.time_s for one in series.values()]
    # Sensors on one clock stay row by row, even where it jumps back.
    if all(np.array_equal(times[0], other, equal_nan=True) for other in times):
        return chain.from_iterable(zip(*streams, strict=True))
    return heapq.merge(*streams, key=lambda item: item[1].time_s)


def _csv_lines(details: _Details, samples: _Samples) -> Iterator[str]:
    """Samples that follow each other with one time share a row; a sensor without one there has empty cells."""
    names = {
        sensor: [
            f"{sensor}_{kind}_{axis}"
            for kind, axes in (("gyro", "xyz" * about.has_gyro), ("accel", "xyz"), ("quat", "wxyz" * about.has_quat))
            for axis in axes
        ]
        for sensor, about in details.items()
    }
    yield ",".join(["time_s", *chain(*names.values())]) + "\n"
    blank = {sensor: "," * (len(columns) - 1) for sensor, columns in names.items()}
    row: dict[str, str] = {}
    row_time = ""
    for sensor, sample in samples:
        time = repr(float(sample.time_s))
        if row and (time != row_time or sensor in row):
            yield ",".join([row_time, *(blank | row).values()]) + "\n"
            row = {}
        about = details[sensor]
        quat = (sample.quat or (math.nan,) * 4) if about.has_quat else ()
        row[sensor] = ",".join(map(repr, (*(sample.gyro if about.has_gyro else ()), *sample.accel, *quat)))
        row_time = time
    if row:
        yield ",".join([row_time, *(blank | row).values()]) + "\n"


def _with_modes(lines: Iterator[str], times_s: Array, words: Sequence[str]) -> Iterator[str]:
    if len(times_s) != len(words) or not all(re.fullmatch(r"\w*", word) for word in set(words)):
        raise InputError("modes need one plain word for each time")
    starts_s, cells = list(map(float, times_s)), ["", *words]
    yield f"{next(lines)[:-1]},mode\n"
    for line in lines:
        yield f"{line[:-1]},{cells[bisect_right(starts_s, float(line.partition(',')[0]))]}\n"

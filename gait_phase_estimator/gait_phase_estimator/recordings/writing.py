"""Writing recordings."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from gait_phase_common.files import atomic_path
from gait_phase_estimator.types import ImuSeries


def write_recording(path: Path | str, series: Mapping[str, ImuSeries]) -> None:
    names, columns = ["time_s"], [next(iter(series.values())).time_s]
    for sensor, one in series.items():
        for kind, axes, values in (("gyro", "xyz", one.gyro), ("accel", "xyz", one.accel), ("quat", "wxyz", one.quat)):
            if values is not None:
                names += [f"{sensor}_{kind}_{axis}" for axis in axes]
                columns.append(values)
    with atomic_path(Path(path)) as partial:
        np.savetxt(partial, np.column_stack(columns), "%.10g", ",", header=",".join(names), comments="")

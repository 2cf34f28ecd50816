"""A workbook a walk, in SI units. Its ankle sensors are our shanks."""

import io
from collections.abc import Sequence

import numpy as np
from python_calamine import CalamineWorkbook

from gait_phase_tools.datasets.converters.signals import Signals
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 128.0
_PLACES = {"shoe": "foot", "shank": "ankle", "thigh": "thigh"}


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    header, *rows = CalamineWorkbook.from_filelike(io.BytesIO(files[0])).get_sheet_by_index(0).to_python()
    sensors = {}
    for name in entry.rotations_rad:
        side, segment = name.split("_")
        columns = [header.index(f"imu_{_PLACES[segment]}_{side[0]}_{kind}{axis}") for kind in "ga" for axis in "xyz"]
        values = np.array([[row[column] for column in columns] for row in rows], float)
        sensors[name] = values[:, :3], values[:, 3:]
    return Signals(np.arange(len(rows)) / _RATE_HZ, sensors)

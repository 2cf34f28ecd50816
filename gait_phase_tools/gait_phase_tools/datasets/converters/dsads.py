"""A table for every 5 s, with nine columns for each of five sensors, in SI units."""

from collections.abc import Sequence

import numpy as np

from gait_phase_tools.datasets.converters.signals import Signals, even_time_s, numbers
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 25.0
_FIRST_COLUMN = {"torso": 0, "arm": 9, "leg": 27, "right_thigh": 27, "left_thigh": 36}


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    # In some trials only the first 3 or 4 s of a table lead on to the next; the rest is padding.
    values = np.vstack([numbers(file)[: int(entry.cells["rows_per_file"])] for file in files])
    sensors = {}
    for name in entry.rotations_rad:
        first = _FIRST_COLUMN[entry.cells.get("position") or name]
        sensors[name] = values[:, first + 3 : first + 6], values[:, first : first + 3]
    return Signals(even_time_s(values, _RATE_HZ), sensors)

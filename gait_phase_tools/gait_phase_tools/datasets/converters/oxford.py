"""A phone's accelerometer, stamped in ns. Outside validation/ a column of its accuracy comes first."""

from collections.abc import Sequence

import numpy as np

from gait_phase_tools.datasets.converters.signals import Signals, numbers, resampled
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 100.0


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    first = 1 if entry.sources[0].path.startswith("validation/") else 2
    values = numbers(files[0], columns=[0, *range(first, first + 3)])
    accel = values[:, 1:]
    phone = Signals((values[:, 0] - values[0, 0]) / 1e9, {"body": (np.full_like(accel, np.nan), accel)})
    return resampled(entry, phone, _RATE_HZ)

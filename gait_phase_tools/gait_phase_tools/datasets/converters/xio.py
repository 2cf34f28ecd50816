"""A table a walk, in degrees a second and g. Some rows are repeated, and some are lost."""

from collections.abc import Sequence

import numpy as np

from gait_phase_common.samples import STANDARD_GRAVITY_MPS2
from gait_phase_tools.datasets.converters.signals import Signals, numbers, resampled
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 400.0


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    values = numbers(files[0], 1)
    shoe = np.radians(values[:, 1:4]), values[:, 4:7] * STANDARD_GRAVITY_MPS2
    return resampled(entry, Signals(values[:, 0], {"left_shoe": shoe}), _RATE_HZ)

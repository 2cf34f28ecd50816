"""One table in ms, g and degrees a second. Interpolation fills its gaps."""

from collections.abc import Sequence

import numpy as np

from gait_phase_common.samples import STANDARD_GRAVITY_MPS2
from gait_phase_tools.datasets.converters.signals import Signals, axes, named_columns, resampled
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 100.0


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    table = named_columns(files[0])
    shoe = np.radians(axes(table, "g{}", "XYZ")), axes(table, "a{}", "XYZ") * STANDARD_GRAVITY_MPS2
    return resampled(entry, Signals((table["time"] - table["time"][0]) / 1000, {"left_shoe": shoe}), _RATE_HZ)

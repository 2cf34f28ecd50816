"""An iPhone's table a trial. It gives gravity and the rest apart, in g, and with the opposite sign to ours."""

from collections.abc import Sequence

from gait_phase_common.samples import STANDARD_GRAVITY_MPS2
from gait_phase_tools.datasets.converters.signals import Signals, axes, even_time_s, named_columns
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 50.0


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    table = named_columns(files[0])
    accel = -(axes(table, "gravity.{}") + axes(table, "userAcceleration.{}")) * STANDARD_GRAVITY_MPS2
    return Signals(even_time_s(accel, _RATE_HZ), {"body": (axes(table, "rotationRate.{}"), accel)})

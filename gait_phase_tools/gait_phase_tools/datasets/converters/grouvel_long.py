"""A table a sensor, already in SI units, in the order of the entry's sensors."""

from collections.abc import Sequence

from gait_phase_tools.datasets.converters.signals import Signals, axes, even_time_s, named_columns
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 256.0


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    tables = [named_columns(file) for file in files]
    sensors = {
        name: (axes(table, "g{}"), axes(table, "a{}")) for name, table in zip(entry.rotations_rad, tables, strict=True)
    }
    return Signals(even_time_s(tables[0]["gx"], _RATE_HZ), sensors)

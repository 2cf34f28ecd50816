"""An Xsens export a sensor, in the order of the entry's sensors."""

from collections.abc import Sequence

from gait_phase_common.samples import Array
from gait_phase_tools.datasets.converters.signals import Signals, even_time_s, numbers
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 100.0


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    sensors = {name: _sensor(file) for name, file in zip(entry.rotations_rad, files, strict=True)}
    return Signals(even_time_s(sensors["left_shoe"][0], _RATE_HZ), sensors)


def _sensor(file: bytes) -> tuple[Array, Array]:
    lines = file.decode().splitlines()
    header = next(number for number, line in enumerate(lines) if not line.startswith("//"))
    columns = [lines[header].split("\t").index(f"{kind}_{axis}") for kind in ("Gyr", "Acc") for axis in "XYZ"]
    values = numbers(file, header + 1, columns, "\t")
    return values[:, :3], values[:, 3:]

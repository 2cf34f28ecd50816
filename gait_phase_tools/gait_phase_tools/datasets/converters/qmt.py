"""One MATLAB file of a whole body, in SI units."""

from collections.abc import Sequence

from gait_phase_common.vocabulary import SIDES
from gait_phase_tools.datasets.converters.signals import Signals, even_time_s, matlab
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 100.0
_NAMES = {
    f"{side}_{ours}": f"{theirs}_{side}"
    for side in SIDES
    for ours, theirs in (("shoe", "foot"), ("thigh", "upper_leg"))
}


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    body = matlab(files[0], list(_NAMES.values()))
    sensors = {ours: (body[theirs]["gyr"], body[theirs]["acc"]) for ours, theirs in _NAMES.items()}
    return Signals(even_time_s(sensors["left_shoe"][0], _RATE_HZ), sensors)

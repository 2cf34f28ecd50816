"""A MATLAB file an experiment, in SI units."""

from collections.abc import Sequence

from gait_phase_tools.datasets.converters.signals import Signals, matlab, resampled
from gait_phase_tools.datasets.listing import Entry

_RATE_HZ = 200.0


def convert(entry: Entry, files: Sequence[bytes]) -> Signals:
    trial = matlab(files[0], ["timestamps", "imu_data"])
    time_s, values = trial["timestamps"], trial["imu_data"]
    return resampled(entry, Signals(time_s - time_s[0], {"left_shoe": (values[:, 3:], values[:, :3])}), _RATE_HZ)

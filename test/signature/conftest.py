import numpy as np
import pytest

from gait_phase_common.samples import ImuSeries
from gait_phase_recordings import open_recording
from support.shared import shared_path


def _trunk(*parts, rate_hz=100.0, seed=0):
    """A trunk whose two steps bounce exactly alike, and its true cycle times.

    Each part is (seconds, stride in s, bounce in m/s²); a bounce of zero is standing.
    """
    rng = np.random.default_rng(seed)
    cycle_times_s, bounces = [0.0], []
    for seconds, stride_s, bounce in parts:
        for _ in range(round(seconds / stride_s)):
            cycle_times_s.append(cycle_times_s[-1] + stride_s * rng.normal(1, 0.025))
            bounces.append(bounce)
    time_s = np.arange(0, cycle_times_s[-1], 1 / rate_hz)
    cycle = np.interp(time_s, cycle_times_s, np.arange(len(cycle_times_s)))
    angle = 2 * np.pi * cycle
    shape = np.column_stack(
        [
            0.4 * np.cos(2 * angle + 1),
            0.3 * np.sin(angle) + 0.2 * np.sin(3 * angle),
            np.sin(2 * angle) + 0.3 * np.sin(4 * angle + 1),
        ]
    )
    accel = np.array(bounces)[cycle.astype(int), None] * shape + [0, 0, 9.81] + rng.normal(0, 0.05, shape.shape)
    return ImuSeries(time_s, np.zeros_like(accel), accel), np.array(cycle_times_s)


@pytest.fixture(scope="session")
def trunk():
    return _trunk


@pytest.fixture(scope="session")
def real():
    """Loads the sensors of a reference recording."""
    return lambda name: open_recording(shared_path(f"data/{name}.csv.gz")).load()

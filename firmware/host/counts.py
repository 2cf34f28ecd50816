"""Print one sensor of a recording as the counts of an LSM6DSM at 104 Hz, for the firmware's host build."""

import argparse
import sys
from pathlib import Path

import numpy as np

from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError
from gait_phase_msgs.msg import ShoeSample
from gait_phase_recordings import open_recording

_RATE_HZ = 104
_LONGEST_S = 4 * 3600


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", type=Path)
    parser.add_argument("sensor", nargs="?", default="left_shoe")
    path, sensor = vars(parser.parse_args()).values()
    recording = open_recording(path)
    if sensor not in recording.sensors:
        raise InputError(f"{path}: has {', '.join(recording.sensors)}, and no {sensor}")
    series = recording.load()[sensor]
    counts = np.hstack(
        [series.gyro / ShoeSample.GYRO_RAD_PER_S_PER_COUNT, series.accel / ShoeSample.ACCEL_MPS2_PER_COUNT]
    )
    whole = np.isfinite(counts).all(axis=1)
    time_s = series.time_s[whole]
    if len(time_s) < 2 or (np.diff(time_s) < 0).any() or time_s[-1] - time_s[0] > _LONGEST_S:
        raise InputError(f"{path}: {sensor} needs a gyro, and times that rise over at most {_LONGEST_S // 3600} hours")
    grid_s = np.arange(time_s[0], time_s[-1], 1 / _RATE_HZ)
    resampled = np.column_stack([np.interp(grid_s, time_s, column) for column in counts[whole].T])
    np.savetxt(sys.stdout, resampled.round().clip(-32768, 32767), fmt="%d")


if __name__ == "__main__":
    run_command(main)

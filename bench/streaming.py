"""Time and memory of `gait-phase estimate` on a simulated walk, and on ten times its length."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from bench.common import print_table
from gait_phase_common.samples import ImuSeries
from gait_phase_recordings import write_recording
from gait_phase_sim import Scenario, simulate

# A child's peak memory starts at its parent's, so a small process in between starts the command and measures it.
_MEASURE = """
import resource, subprocess, sys
program = "from gait_phase_tools.cli.main import main; main()"
subprocess.run([sys.executable, "-c", program, *sys.argv[1:]], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""


def repeated(series: ImuSeries, times: int) -> ImuSeries:
    time_s = np.arange(times * len(series.time_s)) / series.rate_hz
    return ImuSeries(time_s, np.tile(series.gyro, (times, 1)), np.tile(series.accel, (times, 1)))


def cpu_s_and_megabytes(*arguments: object) -> tuple[float, float]:
    command = [sys.executable, "-c", _MEASURE, *map(str, arguments)]
    cpu_s, megabytes = subprocess.check_output(command, env=os.environ | {"OMP_NUM_THREADS": "1"}).split()
    return float(cpu_s), float(megabytes)


def main() -> None:
    scenario = Scenario()
    sensors = simulate(scenario, 0).sensors
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for title, name, options in (("CSV to CSV", "walk.csv", []), ("MCAP to CSV and bag", "walk.mcap", ["--bag"])):
            measured = []
            for times in (1, 10):
                path = Path(folder, str(times), name)
                write_recording(path, {sensor: repeated(series, times) for sensor, series in sensors.items()})
                measured.append(cpu_s_and_megabytes("estimate", path, "--out", path.parent / "out", *options))
            (short_s, short_mb), (long_s, long_mb) = measured
            rows.append([title, f"{short_s:.1f}", f"{long_s:.1f}", f"{short_mb:.0f}", f"{long_mb:.0f}"])
    method = f"A simulated walk of {scenario.duration_s:g} s with {len(sensors)} sensors at 100 Hz, and ten times that."
    header = ["Files", "CPU, short, s", "CPU, long, s", "Peak memory, short, MB", "Peak memory, long, MB"]
    print_table("`gait-phase estimate`", header, rows, method)


if __name__ == "__main__":
    main()

"""Peak memory and processor time of `evaluate` and `signature` on a simulated day. Takes half an hour."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from bench.common import print_table
from bench.streaming import cpu_s_and_megabytes
from gait_phase_sim import Scenario, parse_bouts, simulate

SENSORS = ("left_shoe", "left_thigh", "right_shoe", "right_thigh")


def write_day(path: Path, hours: float) -> None:
    """Two minutes, nearly all of them walking, over and over."""
    sensors = simulate(Scenario(parse_bouts("stand:3,walk:114,stand:3")), 0).sensors
    names = [f"{sensor}_{kind}_{axis}" for sensor in SENSORS for kind in ("gyro", "accel") for axis in "xyz"]
    values = np.hstack([part for sensor in SENSORS for part in (sensors[sensor].gyro, sensors[sensor].accel)])
    lines = [",".join(f"{value:.3f}" for value in row) for row in values.tolist()]
    with path.open("w") as file:
        file.write(",".join(["time_s", *names]) + "\n")
        file.writelines(f"{row / 100},{lines[row % len(lines)]}\n" for row in range(round(hours * 360_000)))


def main() -> None:
    hours, rows = float(sys.argv[1]) if sys.argv[1:] else 8.0, []
    with tempfile.TemporaryDirectory() as folder:
        write_day(path := Path(folder, "day.csv"), hours)
        for command in ("signature", "evaluate"):
            cpu_s, megabytes = cpu_s_and_megabytes(command, path, "--out", Path(folder, command))
            rows.append([command, f"{cpu_s:.0f}", f"{megabytes:.0f}"])
    title = f"{hours:g} hours of both shoes and thighs at 100 Hz (simulated)"
    print_table(title, ["Command", "CPU time (s)", "Peak memory (MB)"], rows)


if __name__ == "__main__":
    main()

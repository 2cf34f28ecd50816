"""Store this commit's public surface, a file of each kind that it writes, and its answers, for test/released.

Run it once, on the commit of a release: python scripts/pin_release.py test/released/COMMIT
It needs ROS 2, torch and the reference recordings. The stored files are simulated, and their networks are narrowed.
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any
from unittest.mock import patch

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "test"))

from gait_phase_estimator.sensor.mounting.stated import parse_mounting  # noqa: E402
from gait_phase_recordings import write_recording  # noqa: E402
from support import answers, surface  # noqa: E402
from support.commands import gait_phase  # noqa: E402
from support.walking import turned, walker  # noqa: E402

DAY = "stand:2,walk:11@1.1,run:4@3,stand:2,tap:3"
OWN_MODELS = """/**/leg_estimator:
  ros__parameters:
    thigh_speed_model: thigh-speed.json
    shoe: {mounting: z-yx, cycle_model: shoe-cycle.json}
    thigh: {mounting: z-yx, cycle_model: thigh-cycle.json}
"""


def run(*arguments: Any) -> None:
    ended = gait_phase(*arguments)
    if ended.status:
        sys.exit(ended.err)


def write_sideways(path: Path | str, bouts: str, seed: int = 0) -> None:
    sensors = walker(bouts, seed, rate_hz=50).sensors
    write_recording(
        Path(path), {name: turned(sensors[name], parse_mounting("z-yx")) for name in ("left_shoe", "left_thigh")}
    )


def store_models(scratch: Path) -> None:
    rows = ["file,subject,activity,speed_mps"]
    for seed, speed_mps in enumerate((0.7, 1.0, 1.3, 1.6, 2.6, 3.2, 3.8, 4.4)):
        gait = "walk" if speed_mps < 2 else "run"
        write_sideways(scratch / f"{seed}.csv", f"stand:1,{gait}:16@{speed_mps}", seed)
        rows.append(f"{seed}.csv,{seed},{gait},{speed_mps}")
    index = scratch / "index.csv"
    index.write_text("\n".join(rows))
    run("train", "rsvm", index, "--out", "rsvm.json")
    run("train", "rsvm-paper", scratch / "2.csv", "--out", "rsvm-paper.json")
    run("train", "thigh-speed", index, "--out", "thigh-speed.json")
    run("train", "signature", index, "--out", "signature.npz")
    with patch.dict("gait_phase_tools.training.imu_net.WIDTHS", {"imu-net": (4, 4, 8, 8)}):
        run("train", "imu-net", index, "--updates", 400, "--out", "imu-net.onnx")
    with patch("gait_phase_tools.training.cycle._UNITS", 16):
        for segment in ("shoe", "thigh"):
            run("train", "cycle", index, "--segment", segment, "--updates", 700, "--out", f"{segment}-cycle.json")
    Path("own-models.yaml").write_text(OWN_MODELS)


def store_results(scratch: Path) -> None:
    write_sideways("day.csv.gz", DAY)
    run("calibrate", "day.csv.gz", "--out", "calibration.json")
    write_sideways(scratch / "result.csv", "stand:0.5,walk:4")
    run("estimate", scratch / "result.csv", "--mounting", "z-yx", "--bag", "--out", ".")
    run("signature", "day.csv.gz", "--model", "signature.npz", "--out", scratch)
    shutil.copy(scratch / "day" / "signature.json", ".")
    run("evaluate", "day.csv.gz", "--out", scratch / "report")
    shutil.copy(scratch / "report" / "metrics.json", ".")
    run("export-c", "rsvm.json", "--calibration", "calibration.json", "--out", "gait_model.h")
    Path("config").mkdir()
    for path in ROOT.glob("*/config/*.yaml"):
        shutil.copy(path, "config")


def write_json(path: str, sections: dict[str, dict[str, Any]]) -> None:
    """A line for each entry of a section."""
    bodies = {
        name: ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in section.items())
        for name, section in sections.items()
    }
    Path(path).write_text("{\n" + ",\n".join(f' "{name}": {{\n{body}\n }}' for name, body in bodies.items()) + "\n}\n")


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir()
    os.chdir(folder)
    write_json(
        "surface.json", {part.__name__: part() for part in (*surface.WITHOUT_ROS, *surface.WITH_ROS, surface.modules)}
    )
    with tempfile.TemporaryDirectory() as scratch:
        store_models(Path(scratch))
        store_results(Path(scratch))
        write_json("answers.json", {case: answers.answer(case, Path(scratch, case)) for case in answers.CASES})


if __name__ == "__main__":
    main()

"""Write ros-wheels.lock: every ROS 2 wheel that requirements-ros.txt leads to, with its hash for each Python."""

import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

SCRIPTS = Path(__file__).parent
PYTHONS = ("3.10", "3.11", "3.12", "3.13")


def pip(*arguments: str | Path) -> bytes:
    return subprocess.run(
        [sys.executable, "-m", "pip", "--quiet", *arguments], check=True, stdout=subprocess.PIPE
    ).stdout


def main() -> None:
    report = pip("install", "--dry-run", "--ignore-installed", "--report", "-", "-r", SCRIPTS / "requirements-ros.txt")
    packages = [item["metadata"] for item in json.loads(report)["install"]]
    pins = sorted(f"{each['name']}=={each['version']}" for each in packages if each["name"].startswith("ros-"))
    lines = ["# Written by pin_ros_wheels.py."]
    with tempfile.TemporaryDirectory() as folder:
        for python in PYTHONS:
            pip("download", "--no-deps", "--only-binary", ":all:", "--python-version", python, "--dest", folder, *pins)
        for pin in pins:
            wheels = sorted(Path(folder).glob(pin.replace("-", "_").replace("==", "-") + "-*.whl"))
            hashes = (f"--hash=sha256:{hashlib.sha256(wheel.read_bytes()).hexdigest()}" for wheel in wheels)
            lines.append(" ".join([pin, *hashes]))
    (SCRIPTS / "ros-wheels.lock").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()

"""Puts a real walk, with its motion-capture events, in .cache/ for the demo, and prints its path.

It is the example recording of gaitmap (MaD Lab, FAU Erlangen; MIT licence), from that package's source distribution.
"""

import hashlib
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSeries
from gait_phase_recordings import events_path, write_events, write_recording
from gait_phase_tools.datasets.converters.gaitmap import both_shoes, stride_events

VERSION = "2.6.0"
SHA256 = "0312a3fd8c8741afc607cda1b56e6b297416ceb6bc544dfbfaa6af2278478f2c"
CACHE = Path(__file__).resolve().parents[1] / ".cache"
ARCHIVE = CACHE / f"gaitmap-{VERSION}.tar.gz"
RECORDING = CACHE / "gaitmap-2x20m.csv"

_RATE_HZ = 204.8


def _archive_is_whole() -> bool:
    return ARCHIVE.is_file() and hashlib.sha256(ARCHIVE.read_bytes()).hexdigest() == SHA256


def _download() -> None:
    print(f"Fetching the recording from gaitmap {VERSION} (16 MB)", file=sys.stderr)
    ARCHIVE.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        # With the hash in the requirement, pip checks it before it runs the package's build backend.
        requirement = Path(folder, "requirement.txt")
        requirement.write_text(f"gaitmap=={VERSION} --hash=sha256:{SHA256}\n", encoding="utf-8")
        options = ["--quiet", "--no-deps", "--no-binary=gaitmap", "--dest", str(CACHE), "-r", str(requirement)]
        pip = subprocess.run([sys.executable, "-m", "pip", "download", *options], capture_output=True, text=True)
    if not _archive_is_whole():
        cause = (pip.stderr.strip().splitlines() or ["its checksum differs"])[-1]
        raise InputError(f"{ARCHIVE}: could not be fetched ({cause}); try again, or put the file there yourself")


def _example(archive: tarfile.TarFile, name: str) -> bytes:
    member = archive.extractfile(f"gaitmap-{VERSION}/example_data/{name}")
    assert member is not None  # the checksum has fixed the content
    return member.read()


def main() -> None:
    if not (RECORDING.exists() and events_path(RECORDING).exists()):
        if not _archive_is_whole():
            _download()
        with tarfile.open(ARCHIVE) as archive:
            shoes = both_shoes(_example(archive, "imu_sample.csv"), _RATE_HZ)
            write_recording(RECORDING, {name: ImuSeries(shoes.time_s, *own) for name, own in shoes.sensors.items()})
            write_events(RECORDING, stride_events(_example(archive, "stride_events_sample.csv"), _RATE_HZ))
    print(RECORDING)


if __name__ == "__main__":
    run_command(main)

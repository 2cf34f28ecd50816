"""Counting the instructions that the detector spends on each sample, from QEMU's log of the blocks that it runs."""

import subprocess
import tempfile
from collections.abc import Iterable, Sequence

_HARNESS = (b" _start\n", b" main\n", b" system_read\n", b" system_write\n")


def count_instructions(emulator: Sequence[str], program: str, samples: bytes) -> list[int]:
    """A count for each sample. Library routines, such as software floats, are counted; test/detect.c is not."""
    with tempfile.TemporaryFile() as source:
        source.write(samples)
        source.seek(0)
        command = [*emulator, "-d", "in_asm,exec,nochain", program]
        with subprocess.Popen(command, stdin=source, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
            assert process.stderr
            counts = list(_counts(process.stderr))
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return counts


def _counts(log: Iterable[bytes]) -> Iterable[int]:
    """A block is listed, an instruction a line, just before its first run. Every run prints the same Trace line."""
    block_sizes: dict[bytes, int] = {}
    listed = total = 0
    for line in log:
        if (size := block_sizes.get(line)) is not None:
            total += size
        elif line.startswith(b"0x"):
            listed += 1
        elif line.endswith(_HARNESS):
            listed = 0
            if total and line.endswith(b" system_write\n"):
                yield total
                total = 0
        elif line.startswith(b"Trace"):
            block_sizes[line] = listed
            total += listed
            listed = 0

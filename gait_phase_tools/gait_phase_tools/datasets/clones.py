"""A pinned source from a local copy of its repository."""

import shutil
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_tools.datasets.download import is_pinned
from gait_phase_tools.datasets.listing import Source


class Clones:
    """Git clones, bare or with any commit checked out, or plain folders such as an unpacked archive."""

    def __init__(self, folders: Sequence[Path]) -> None:
        for folder in folders:
            if not folder.is_dir():
                raise InputError(f"--clone {folder}: no such folder")
        self._folders = folders

    def read(self, source: Source, advance: Callable[[int], None] = lambda _: None) -> list[bytes]:
        """The content of each of its files, from the first copy that has them as pinned."""
        cause = f"no --clone holds {source.path}"
        for read in (_from_disk, _from_history):
            for folder in self._folders:
                if (pieces := read(folder, source)) is None:
                    continue
                if is_pinned(source, pieces):
                    advance(source.size_bytes)
                    return pieces
                cause = f"{folder / source.path}: differs from its checksum"
        raise InputError(f"{cause}; give a clone of github.com/{source.repository} with the commit {source.commit}")


def _from_disk(folder: Path, source: Source) -> list[bytes] | None:
    paths = [folder / path for path in source.paths]
    return [path.read_bytes() for path in paths] if all(path.is_file() for path in paths) else None


def _from_history(folder: Path, source: Source) -> list[bytes] | None:
    if not shutil.which("git"):
        return None
    pieces = []
    for path in source.paths:
        command = ["git", "-C", str(folder), "cat-file", "blob", f"{source.commit}:{path}"]
        git = subprocess.run(command, capture_output=True, check=False)
        if git.returncode:
            return None
        pieces.append(git.stdout)
    return pieces

"""Writing files so that nothing is lost."""

import os
import secrets
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from gait_phase_common.errors import InputError


def refuse_to_overwrite(output: Path, inputs: Iterable[Path]) -> None:
    """Raise if `output` is one of the inputs, under any name."""
    for source in inputs:
        if output.exists() and source.exists() and output.samefile(source):
            raise InputError(f"{output}: writing it would overwrite the input {source}; choose another output")


@contextmanager
def atomic_path(output: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a temporary path that replaces `output` once the block has finished without an error."""
    refuse_to_overwrite(output, inputs)
    if output.is_dir():
        raise InputError(f"{output}: is a folder; name a file")
    # The name keeps its ending, from which writers choose the format.
    partial = output.with_name(f".partial-{secrets.token_hex(4)}-{output.name}")
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        partial.touch()
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror})") from error
    try:
        yield partial
        os.replace(partial, output)
    finally:
        partial.unlink(missing_ok=True)


def write_text(output: Path, text: str, inputs: Iterable[Path] = ()) -> None:
    """Write UTF-8 text atomically."""
    with atomic_path(output, inputs) as partial:
        partial.write_text(text, encoding="utf-8")


class Scratch:
    """Temporary files that last as long as this object. `used` counts them."""

    def __init__(self) -> None:
        self.used = 0

    def new_path(self) -> Path:
        if not self.used:
            self._folder = Path(tempfile.mkdtemp(prefix="gait-phase-"))
            weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        self.used += 1
        return self._folder / str(self.used)

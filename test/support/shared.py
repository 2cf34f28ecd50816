"""Real recordings, which lie in the data folder, and captures, which lie beside the project. Neither is part of it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def shared_path(relative):
    """The path of a reference file; skips the test where it is absent."""
    path = SHARED / relative if str(relative).startswith("samples") else _in_data_folder(relative)
    if not path.exists():
        pytest.skip(f"needs the reference file {path}, which is not distributed")
    return path


def _in_data_folder(relative):
    """An index needs all of its sets."""
    folder = pytest.importorskip("gait_phase_tools.datasets.folder")  # `colcon test` of a lower package lacks it
    collection, name, *_ = Path(relative).parts
    path = folder.data_folder() / relative
    if name == "index.csv" or not path.exists():
        needed = [one for one in folder.sets_in(collection) if name in ("index.csv", one.name)]
        try:
            folder.require(needed, folder.data_folder())
        except folder.InputError as error:
            pytest.skip(str(error))
    return path

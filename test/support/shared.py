"""Real recordings and captures, which lie beside the project and are no part of it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def shared_path(relative):
    """The path of a reference file; skips the test where it is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"needs the reference file ../shared/{relative}, which is not distributed")
    return path

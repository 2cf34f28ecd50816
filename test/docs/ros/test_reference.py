import subprocess
import sys

from support.shared import ROOT


def test_the_reference_page_is_current():
    script = [sys.executable, ROOT / "scripts" / "write_reference.py"]
    written = subprocess.run(script, capture_output=True, text=True, check=True, timeout=120).stdout
    assert (ROOT / "docs" / "reference.md").read_text() == written, "run `make docs`"

"""Follows a page of the manual as written. A `console` block needs hardware or a person, and is not run."""

import re
import subprocess
import sys

from support.shared import ROOT


def follow(page, folder):
    """Returns what the page's commands and programs printed."""
    blocks = re.findall(r"```(sh|python)\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    shells = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}
    return "".join(subprocess.check_output([*shells[kind], code], cwd=folder, text=True) for kind, code in blocks)

"""The C detector's size, instructions and agreement with Python. It installs its cross-compilers and QEMU with apt."""

import subprocess
import sys

from bench.common import ROOT
from firmware.emulation.bench import main

if __name__ == "__main__":
    subprocess.run([ROOT / "firmware" / "emulation" / "install_tools.sh"], check=True, stdout=sys.stderr)
    main()

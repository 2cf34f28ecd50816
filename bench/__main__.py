"""Runs benchmarks, all or those named, and writes what each prints into its section of docs/figures.md."""

import os
import platform
import re
import subprocess
import sys
import time
from datetime import date
from pathlib import Path

from bench.common import ROOT
from gait_phase_common.files import write_text

PAGE = ROOT / "docs" / "figures.md"
SECTIONS = {
    "wearer": "The wearer's scorecard",
    "closed_loop": "A simulated wearer on a prosthesis",
    "gait": "Cycle, events and speed",
    "tasks": "Contact, task and slope",
    "peers": "Beside other software",
    "live": "Latency",
    "bridge": "Time to the safe state",
    "bridge_timing": "Timing of a torque",
    "two_hosts": "Two computers",
    "dashboard": "The dashboard's cost",
    "soak": "A long run",
    "placement": "Misplaced sensors",
    "physics": "Wrong scales and axes",
    "shoe": "The shoe's detector",
    "thigh": "The thigh's phase variable",
    "imu_net": "IMU-Net",
    "signature": "Gait signature",
    "drivers": "Drivers",
    "streaming": "Long files",
    "network_step": "The network's cost",
    "firmware": "The ESP32 detector",
}
# These take half an hour, or install compilers, so they run only when named.
ON_REQUEST = ("soak", "firmware")

INTRODUCTION = """# Figures

`make bench` writes this page; `make bench BENCH="gait live"` rewrites those sections. It needs the
[data sets](datasets.md) and a quiet machine. **Nothing was measured on hardware, or on a person who wore a device.**

Unless a table says otherwise, its data is real and from `test` people, whom no model was trained on. Motion capture,
foot switches and pressure insoles are independent of the IMU. "Labeller" is [our own offline rules](methods.md#labels),
which also made the training labels, so it flatters us. The `grouvel` sets are short passes at 17 to 47 Hz, and only
indicative. [Methods](methods.md#which-people-each-threshold-was-set-on) says where `test` people shaped a choice.
"""


def _machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}"


def _run(name: str) -> str | None:
    """Its section of the page, or None if it failed."""
    started_s, lines = time.monotonic(), []
    with subprocess.Popen([sys.executable, "-m", f"bench.{name}"], stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout:
            print(line, end="", flush=True)
            lines.append(line)
    if process.returncode:
        return None
    minutes = max(round((time.monotonic() - started_s) / 60), 1)
    return f"`make bench BENCH={name}`, {date.today()}, {minutes} min on {_machine()}.\n\n{''.join(lines).strip()}\n"


def _write(name: str, section: str) -> None:
    old = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
    texts = dict(re.findall(r"^## ([^\n]*)\n\n(.*?)(?=\n^## |\Z)", old, re.M | re.S)) | {SECTIONS[name]: section}
    titles = [title for title in SECTIONS.values() if title in texts]
    contents = " · ".join(
        f"[{title}](#{re.sub(r'[^a-z0-9 -]', '', title.lower()).replace(' ', '-')})" for title in titles
    )
    write_text(PAGE, "\n".join([INTRODUCTION, f"{contents}\n", *(f"## {title}\n\n{texts[title]}" for title in titles)]))


def main(*names: str) -> None:
    if unknown := set(names) - set(SECTIONS):
        sys.exit(f"error: there is no benchmark {min(unknown)}; choose among {', '.join(SECTIONS)}")
    failed = []
    for name in names or [name for name in SECTIONS if name not in ON_REQUEST]:
        if (section := _run(name)) is None:
            failed.append(name)
        else:
            _write(name, section)
    if failed:
        sys.exit(f"error: these failed, and keep their old figures: {', '.join(failed)}")


if __name__ == "__main__":
    main(*sys.argv[1:])

import os
import subprocess
import sys

from support.shared import ROOT

PAGE = ROOT / "docs" / "figures.md"


def test_a_benchmark_without_its_data_fails_and_leaves_the_page(tmp_path):
    before = PAGE.read_bytes()
    environment = os.environ | {"GAIT_PHASE_DATA": str(tmp_path)}
    run = subprocess.run(
        [sys.executable, "-m", "bench", "gait"], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert run.returncode and "gait-phase datasets fetch" in run.stderr
    assert PAGE.read_bytes() == before


def test_a_new_section_replaces_its_old_one_and_no_other(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from bench import __main__ as runner

    old = PAGE.read_text(encoding="utf-8")
    monkeypatch.setattr(runner, "PAGE", tmp_path / "figures.md")
    runner.PAGE.write_text(old, encoding="utf-8")
    runner._write("live", "New.\n")
    start, end = (old.index(f"\n## {runner.SECTIONS[name]}\n") for name in ("live", "bridge"))
    assert runner.PAGE.read_text(encoding="utf-8") == f"{old[:start]}\n## Latency\n\nNew.\n{old[end:]}"

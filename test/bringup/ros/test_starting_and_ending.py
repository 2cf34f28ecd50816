"""Nodes whose launcher goes away, and Ctrl-C before they have started."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from gait_phase_common import executables
from gait_phase_common.ros.launcher import LAUNCHER_PID
from support.bridge_ros import STEADY_TORQUE, LiveBridge, size
from support.shared import ROOT

MAINS = [name for name in vars(executables) if name.endswith("_main")]


def test_a_node_goes_safe_and_ends_when_its_launcher_is_killed_or_was_gone_already(graph, monkeypatch):
    with subprocess.Popen(["sleep", "600"]) as launcher:
        try:
            monkeypatch.setenv(LAUNCHER_PID, str(launcher.pid))
            bridge = LiveBridge(graph, "spline", STEADY_TORQUE)
            bridge.wait_for(lambda command: size(command) == 10)
        finally:
            launcher.kill()  # and not yet waited for
        late = graph.start("gait_phase_estimator")
        graph.spin_until(lambda: bridge.process.poll() is not None and late.poll() is not None, timeout_s=8)
    graph.spin_until(lambda: bridge.commands[-1].safe_state)
    assert bridge.process.returncode == 0 and "guard" not in bridge.process.log()


def test_every_executable_of_a_rig_begins_where_ctrl_c_is_quiet():
    files = [ROOT / "pyproject.toml", *ROOT.glob("*/setup.py")]
    found = [each for path in files for each in re.findall(r'([\w-]+) = "?([\w{}.]+):(\w*main)"', path.read_text())]
    rig = {(module, main) for name, module, main in found if name != "gait-phase"}
    assert rig == {(executables.__name__, main) for main in MAINS}


@pytest.mark.parametrize("main", ["bridge_main", "leg_main", "runner_main", "operator_main"])
def test_ctrl_c_during_the_imports_prints_nothing(main):
    script = f"from gait_phase_common.executables import {main}; print(flush=True); {main}()"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        while "numpy" not in Path(f"/proc/{process.pid}/maps").read_text() and process.poll() is None:
            time.sleep(0.002)
        os.kill(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60)[1] == b""
    assert process.returncode in (0, -signal.SIGINT)

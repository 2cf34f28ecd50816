"""Starting and ending a bag. The recorder gets a process of its own, so that its work never delays a stop."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

from gait_phase_bringup.dashboard.journal import Journal
from gait_phase_bringup.dashboard.node import DashboardNode
from gait_phase_bringup.hearing import ERROR, OK, WARN
from gait_phase_common.errors import InputError
from gait_phase_common.ros.launcher import LAUNCHER_PID

_NODE_NAME = "dashboard_recorder"  # a rig that was started with record:= has a `recorder`
_PROGRAM = "from gait_phase_common.executables import recorder_main; recorder_main()"
_CLOSING_S = 20.0


class Recording:
    def __init__(self, node: DashboardNode, journal: Journal) -> None:
        self._node, self._journal = node, journal
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._path = Path()
        self._log: Any = None

    def start(self, path: Path, use_sim_time: bool) -> str:
        with self._lock:
            if self._process:
                raise InputError(f"{self._path}: is being recorded; end it first")
            arguments = ["-r", f"__ns:={self._node.get_namespace()}", "-r", f"__node:={_NODE_NAME}"]
            for name, value in (("bag", str(path)), ("use_sim_time", use_sim_time)):
                arguments += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
            self._path, self._log = path, tempfile.TemporaryFile("w+", errors="replace")  # noqa: SIM115
            self._process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, "--ros-args", *arguments],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                env=os.environ | {LAUNCHER_PID: str(os.getpid())},  # it closes the bag even if we are killed
            )
        return f"Starting the bag {path}"

    def end(self) -> str:
        with self._lock:
            if not self._process:
                raise InputError("the dashboard is recording no bag")
            self._process.terminate()
            try:
                self._process.wait(_CLOSING_S)
            except subprocess.TimeoutExpired:
                self._process.kill()
                self._process.wait()
            return self._outcome()

    def tick(self) -> None:
        if self._lock.acquire(blocking=False):
            try:
                if self._process and self._process.poll() is not None:
                    self._journal.add(f"The recorder has ended by itself. {self._outcome()}", is_fault=True)
            finally:
                self._lock.release()

    def describe(self) -> dict[str, Any]:
        statuses, is_ours = self._node.statuses.about("bag"), bool(self._process)
        own = [each for each in statuses if each.node.endswith(_NODE_NAME) and str(self._path) in each.health.text]
        heard = own if is_ours else [each for each in statuses if not each.node.endswith(_NODE_NAME)]
        if heard:
            level, text = heard[0].health
            text += f": {heard[0].values.get('written', 0)} messages" + ("" if is_ours else ", started with the rig")
        else:
            level, text = (WARN, "waiting for the recorder") if is_ours else (OK, "no bag is being recorded")
        return {
            "level": level,
            "text": text,
            "is_ours": is_ours,
            "is_recording": bool(heard) and level != ERROR,
            "takes_notes": self._node.notes.get_subscription_count() > 0,
        }

    def _outcome(self) -> str:
        with self._log as log:
            log.seek(0)
            last_words = log.read().strip().rpartition("\n")[2].rpartition("]: ")[2]
        self._process = None
        if (self._path / "metadata.yaml").exists():
            return f"Ended the bag {last_words}"
        return f"{self._path}: is {'incomplete' if self._path.exists() else 'not written'}. {last_words}"

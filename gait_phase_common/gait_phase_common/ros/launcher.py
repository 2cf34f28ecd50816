"""Ending with the launcher. `ros2 launch` and `ros2 run` leave their nodes running when they are killed."""

import os
import signal
import threading
import time
from functools import cache
from pathlib import Path

LAUNCHER_PID = "GAIT_PHASE_LAUNCHER_PID"  # set by our launch files, so that a launcher that is gone already counts too
_POLL_S = 0.05
_GRACE_S = 10.0


def _read(pid: int, name: str) -> bytes:
    try:
        return Path(f"/proc/{pid}/{name}").read_bytes()
    except OSError:
        return b""


def _runs(pid: int) -> bool:
    state = _read(pid, "stat").rpartition(b")")[2].split()[:1]
    return state not in ([], [b"Z"])


def _launcher_pid() -> int | None:
    """Any other parent, such as a start-up script, may end and leave the node to run."""
    if (given := os.environ.pop(LAUNCHER_PID, "")).isdigit():
        return int(given)
    program_or_script = _read(os.getppid(), "cmdline").split(b"\0")[:2]
    return os.getppid() if b"ros2" in map(os.path.basename, program_or_script) else None


@cache
def end_with_launcher() -> None:
    """When the launcher has ended, this process gets SIGTERM, and is killed if it does not obey."""

    def watch(pid: int) -> None:
        while _runs(pid):
            time.sleep(_POLL_S)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_GRACE_S)
        os.kill(os.getpid(), signal.SIGKILL)

    if (pid := _launcher_pid()) and _runs(os.getpid()):  # without /proc nothing can be told
        threading.Thread(target=watch, args=(pid,), name="launcher", daemon=True).start()

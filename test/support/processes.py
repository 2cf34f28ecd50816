"""Looking at the processes that a test started, and at theirs."""

from contextlib import suppress
from pathlib import Path


def _state_and_parent(pid):
    with suppress(OSError):
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
        return state, int(parent)
    return "Z", 0


def is_running(pid):
    return _state_and_parent(pid)[0] != "Z"


def children(pid):
    pids = (int(path.name) for path in Path("/proc").glob("[0-9]*"))
    return [child for child in pids if _state_and_parent(child)[1] == pid and is_running(child)]

"""The bridge's side of the guard."""

import math
import os
import pickle
import socket
import subprocess
import sys
from contextlib import suppress

from exo_controller_bridge.gait import Now
from exo_controller_bridge.guard.link import BEAT_EVERY_S, MOST_BYTES, READY, Beat, Brief
from exo_controller_bridge.outputs.base import Output
from exo_controller_bridge.safety.supervisor import Command

_RESTART_AFTER_S = 1.0


class Guard(Output):
    """Keeps the guard's process running and told. It never waits for it, and never fails for lack of it."""

    def __init__(self, brief: Brief, *, required: bool) -> None:
        self.ready = False
        self._brief, self._required = brief, required
        self._process: subprocess.Popen[bytes] | None = None
        self._link: socket.socket | None = None
        self._started_s = -math.inf
        self._beat = Beat(None, Now(0.0, -math.inf), 0)

    @property
    def awaited(self) -> str:
        return "the guard to start" if self._required and not self.ready else ""

    def keep_running(self, steady_s: float) -> None:
        if self._link is None and steady_s - self._started_s >= _RESTART_AFTER_S:
            self._started_s = steady_s
            try:
                self._start()
            except OSError:  # no memory or descriptor to spare
                self.close()

    def _start(self) -> None:
        self._link, far_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with far_end:
            self._link.setblocking(False)
            self._link.send(pickle.dumps(self._brief))
            self._process = subprocess.Popen(
                [sys.executable, "-m", "exo_controller_bridge.guard.process"],
                stdin=far_end.fileno(),
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # out of reach of Ctrl-C, Ctrl-Z and a signal to the bridge's group
            )

    def keep_ready(self, safe: Command | None, now: Now) -> None:
        if self._link is None or (safe == self._beat.safe and now.steady_s - self._beat.now.steady_s < BEAT_EVERY_S):
            return
        listeners = 0 if self.ready else sum(topic.listeners for topic in self._brief.topics)
        self._beat = Beat(safe, now, listeners)
        try:
            with suppress(BlockingIOError):
                self.ready = self.ready or self._link.recv(MOST_BYTES) == READY
            self._link.send(pickle.dumps(self._beat))
        except BlockingIOError:
            if self.ready:  # it has hung itself; one that is starting will catch up
                self.close()
        except OSError:
            self.close()

    def send(self, command: Command, now: Now) -> None:
        """The guard needs only the safe state."""

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        if self._link:
            self._link.close()
        self._process, self._link, self.ready = None, None, False

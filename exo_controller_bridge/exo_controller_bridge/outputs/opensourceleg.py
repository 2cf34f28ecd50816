"""Actuators of the opensourceleg library. Its calls sleep and may never return, so they have their own thread."""

import math
import socket
import threading
import time

from exo_controller_bridge.gait import Now
from exo_controller_bridge.outputs.base import HUNG_AFTER_S, Output, OutputError
from exo_controller_bridge.outputs.opensourceleg_actuators import Actuators, require_library
from exo_controller_bridge.outputs.parameters import OpenSourceLegParameters
from exo_controller_bridge.safety.supervisor import Command
from gait_phase_common.parameters import ParameterError

STUCK_AFTER_S = 0.5
_CLOSE_WAIT_S = 3.0  # lets a homing finish, which nothing else would stop; `ros2 launch` grows impatient after 5 s


class OpenSourceLeg(Output):
    """The user's function starts and homes the actuators, since only they know how their leg is homed.

    After the first activation the actuators get every command until the node ends, so an inactive knee stays damped.
    """

    def __init__(self, parameters: OpenSourceLegParameters, joints: tuple[str, ...], *, impedance: bool) -> None:
        module, _, function = parameters.actuators.partition(":")
        if not module or not function:
            raise ParameterError(
                f"parameter 'opensourceleg.actuators' is {parameters.actuators!r}; use module:function"
            )
        self._source = parameters.actuators
        self._signs = dict(parameters.signed_joints("opensourceleg", joints))
        self.claims = (f"{self._source} on {socket.gethostname()}",)
        self._impedance = impedance
        self._thread: threading.Thread | None = None
        self._news = threading.Condition()
        self._newest: Command | None = None
        self._safe: Command | None = None
        self._ticks = 0  # commands since the thread last took one
        self._is_open = self._closing = False
        self._failure = ""
        self._busy_since_s = math.inf

    def activate(self) -> None:
        if self._thread is None:
            require_library()
            self._failure = ""
            self._thread = threading.Thread(target=self._run, name="opensourceleg", daemon=True)
            self._thread.start()

    @property
    def awaited(self) -> str:
        return "" if self._is_open else f"{self._source} to return"

    def keep_ready(self, safe: Command | None, now: Now) -> None:
        self._safe = safe

    def send(self, command: Command, now: Now) -> None:
        with self._news:
            self._newest, self._ticks = command, self._ticks + self._is_open
            self._news.notify()
        if time.monotonic() - self._busy_since_s > STUCK_AFTER_S:
            raise OutputError(f"opensourceleg: a call to a motor has not returned for {STUCK_AFTER_S} s")
        self._raise_failure()

    def close(self) -> None:
        with self._news:
            self._closing = True
            self._news.notify()
        if thread := self._thread:
            thread.join(_CLOSE_WAIT_S)
            if thread.is_alive():
                raise OutputError("opensourceleg has not returned, so a motor may still be on; cut its power")
        self._raise_failure()

    def _raise_failure(self) -> None:
        with self._news:
            failure, self._failure = self._failure, ""
        if failure:
            raise OutputError(failure)

    def _run(self) -> None:
        try:
            actuators = Actuators(self._source, self._signs, lambda: self._newest, impedance=self._impedance)
        except OutputError as error:
            with self._news:
                self._failure, self._thread = str(error), None
            return
        self._is_open, closing = True, False
        while not closing:
            with self._news:
                hung = not self._news.wait_for(lambda: self._ticks or self._closing, HUNG_AFTER_S)
                if hung:
                    self._newest = self._safe or self._newest
                command, ticks, closing, self._ticks = self._newest, self._ticks, self._closing, 0
            self._busy_since_s = time.monotonic()
            failures = actuators.follow(command, ticks, at_once=hung or closing) if command else []
            failures += actuators.let_go() if closing else []
            self._busy_since_s = math.inf
            with self._news:
                self._failure = self._failure or next(iter(failures), "")

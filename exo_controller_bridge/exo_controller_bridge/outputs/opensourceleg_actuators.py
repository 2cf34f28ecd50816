"""The calls to the opensourceleg library, which is imported only when its output is activated."""

import io
import pkgutil
import re
import select
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata
from typing import Any

from exo_controller_bridge.laws.base import Joint
from exo_controller_bridge.outputs.base import OutputError
from exo_controller_bridge.safety.supervisor import Command

_INSTALL = "on Python 3.11 or later, pip install 'opensourceleg[dephy]>=3.5,<4'"


def require_library() -> None:
    try:
        version = metadata.version("opensourceleg")
    except metadata.PackageNotFoundError as error:
        raise OutputError(f"opensourceleg is not installed; {_INSTALL}") from error
    if not (3, 5) <= tuple(map(int, re.findall(r"\d+", version)[:2])) < (4, 0):
        raise OutputError(f"opensourceleg {version} is not supported; {_INSTALL}")


def _give_up_on_an_absent_keyboard() -> None:
    """`ros2 launch` gives a node a pipe that nobody writes to. A prompt then fails, rather than waits for ever."""
    with suppress(OSError, ValueError):
        if sys.stdin and not sys.stdin.isatty() and not select.select([sys.stdin], [], [], 0)[0]:
            sys.stdin = io.StringIO()


class Actuators:
    """Opens the actuators that `source`, a module:function, gives. Each method returns its failures in words."""

    def __init__(
        self, source: str, signs: dict[str, int], newest: Callable[[], Command | None], *, impedance: bool
    ) -> None:
        self._signs, self._impedance = signs, impedance
        self._by_joint: dict[str, Any] = {}
        self._gains: dict[str, tuple[float, float] | None] = dict.fromkeys(signs)  # the longest unsent first
        try:
            _give_up_on_an_absent_keyboard()
            self._by_joint = dict(pkgutil.resolve_name(source)())
            if set(self._by_joint) != set(signs):
                raise ValueError(f"{source} gave actuators for {sorted(self._by_joint)}, not {sorted(signs)}")
            for joint in self._by_joint:
                self._set_up(joint, newest)
        except (Exception, SystemExit) as error:  # the user's code, and a library with no common base of errors
            self._for_each(lambda joint: self._by_joint[joint].stop())
            prompt = f"{source} waits for a key, as home() does, but the bridge has no keyboard; see docs/outputs.md"
            raise OutputError(f"opensourceleg: {prompt if isinstance(error, EOFError) else repr(error)}") from error

    def _set_up(self, joint: str, newest: Callable[[], Command | None]) -> None:
        from opensourceleg.actuators.base import CONTROL_MODES

        actuator = self._by_joint[joint]
        if not self._impedance:
            actuator.set_control_mode(CONTROL_MODES.CURRENT)  # Dephy's actuators have no torque mode
            actuator.set_current_gains()
            return
        if not actuator.is_homed:
            raise ValueError(f"the {joint} is not homed, so its angles mean nothing")
        actuator.set_control_mode(CONTROL_MODES.IMPEDANCE)
        actuator.set_impedance_cc_pidf_gains()
        if command := newest():  # setting the next joint up takes a while, and this one may bear weight
            self._send_gains(joint, command.values[joint])
            self._send_target(joint, command.values[joint])

    def follow(self, command: Command, ticks: int, *, at_once: bool) -> list[str]:
        """Dephy's gains take over 5 ms a joint, so unless `at_once` the joints whose gains have changed take turns."""
        values = command.values
        changed = [joint for joint, sent in self._gains.items() if self._impedance and sent != _gains(values[joint])]
        due = changed if at_once else changed[:1]
        failures = self._for_each(lambda joint: self._send_gains(joint, values[joint]), due)
        failures += self._for_each(lambda joint: self._send_target(joint, values[joint]))
        # Last, as reading raises while a motor is too hot. Once for each tick, as the thermal model counts the calls.
        for _ in range(ticks):
            failures += self._for_each(lambda joint: self._by_joint[joint].update())
        return failures

    def let_go(self) -> list[str]:
        """Stopping the motor would free a knee, so a prosthesis is left with the safe state that it was last sent."""
        return [] if self._impedance else self._for_each(lambda joint: self._by_joint[joint].stop())

    def _send_gains(self, joint: str, value: Joint) -> None:
        del self._gains[joint]
        self._gains[joint] = None  # at the back of the queue, also if this fails
        self._by_joint[joint].set_output_impedance(k=value.stiffness_nm_per_rad, b=value.damping_nm_s_per_rad)
        self._gains[joint] = _gains(value)

    def _send_target(self, joint: str, value: Joint) -> None:
        if self._impedance:
            self._by_joint[joint].set_output_position(self._signs[joint] * value.position_rad)
        else:
            self._by_joint[joint].set_output_torque(self._signs[joint] * value.effort_nm)

    def _for_each(self, step: Callable[[str], object], joints: list[str] | None = None) -> list[str]:
        """One joint's failure does not keep a command from the others."""
        failures = []
        for joint in self._by_joint if joints is None else joints:
            try:
                step(joint)
            except Exception as error:
                failures.append(f"opensourceleg {joint}: {error!r}")
        return failures


def _gains(value: Joint) -> tuple[float, float]:
    return value.stiffness_nm_per_rad, value.damping_nm_s_per_rad

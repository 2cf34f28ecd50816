"""Actuators of the opensourceleg library, which is imported only when this output is activated."""

import importlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from exo_controller_bridge.gait import Now
from exo_controller_bridge.laws.base import Joint
from exo_controller_bridge.outputs.base import Output, OutputError
from exo_controller_bridge.outputs.parameters import OpenSourceLegParameters
from exo_controller_bridge.safety.supervisor import Command
from gait_phase_common.parameters import ParameterError


class OpenSourceLeg(Output):
    """The user's function starts and homes the actuators, since only they know how their leg is homed.

    After the first activation the actuators get every command until the node ends, so an inactive knee stays damped.
    """

    def __init__(self, parameters: OpenSourceLegParameters, joints: tuple[str, ...], *, impedance: bool) -> None:
        self._module, _, self._function = parameters.actuators.partition(":")
        if not self._module or not self._function:
            raise ParameterError(
                f"parameter 'opensourceleg.actuators' is {parameters.actuators!r}; use module:function"
            )
        self._signs = dict(parameters.signed_joints("opensourceleg", joints))
        self._impedance = impedance
        self._actuators: dict[str, Any] = {}
        self._last: Command | None = None

    def activate(self) -> None:
        if self._actuators:
            return
        try:
            from opensourceleg.actuators.base import CONTROL_MODES
        except ImportError as error:
            raise OutputError(
                f"opensourceleg cannot be imported ({error}); pip install 'opensourceleg[dephy]'"
            ) from error
        actuators = {}
        try:
            actuators = dict(getattr(importlib.import_module(self._module), self._function)())
            if set(actuators) != set(self._signs):
                raise ValueError(f"{self._function} gave actuators for {sorted(actuators)}, not {sorted(self._signs)}")
            for joint, actuator in actuators.items():
                self._set_up(joint, actuator, CONTROL_MODES)
        except Exception as error:  # the user's code, and a library with no common base of errors
            for actuator in actuators.values():
                with suppress(Exception):
                    actuator.stop()
            raise OutputError(f"opensourceleg: {error!r}") from error
        self._actuators = actuators

    def _set_up(self, joint: str, actuator: Any, modes: Any) -> None:
        if not self._impedance:
            actuator.set_control_mode(modes.CURRENT)  # Dephy's actuators have no torque mode
            actuator.set_current_gains()
            return
        if not actuator.is_homed:
            raise ValueError(f"the {joint} is not homed, so its angles mean nothing")
        actuator.set_control_mode(modes.IMPEDANCE)
        actuator.set_impedance_cc_pidf_gains()
        if self._last:  # setting the next joint up takes a while, and this one may bear weight
            self._command(joint, actuator, self._last.values[joint])

    def send(self, command: Command, now: Now) -> None:
        self._last = command
        # Commands go first: reading raises for as long as a motor is too hot, and the safe state must still arrive.
        self._for_each(
            lambda joint, actuator: self._command(joint, actuator, command.values[joint]),
            lambda joint, actuator: actuator.update(),
        )

    def _command(self, joint: str, actuator: Any, value: Joint) -> None:
        if self._impedance:
            actuator.set_output_impedance(k=value.stiffness_nm_per_rad, b=value.damping_nm_s_per_rad)
            actuator.set_output_position(self._signs[joint] * value.position_rad)
        else:
            actuator.set_output_torque(self._signs[joint] * value.effort_nm)

    def close(self) -> None:
        try:
            # Stopping the motor would free a knee; it is left with the damper that it was last sent.
            if not self._impedance:
                self._for_each(lambda joint, actuator: actuator.stop())
        finally:
            self._actuators = {}

    def _for_each(self, *steps: Callable[[str, Any], object]) -> None:
        """One joint's failure does not keep a command from the others."""
        failures = []
        for step in steps:
            for joint, actuator in self._actuators.items():
                try:
                    step(joint, actuator)
                except Exception as error:
                    failures.append(f"opensourceleg {joint}: {error!r}")
        if failures:
            raise OutputError(failures[0])

"""The bridge as a lifecycle node. Its outputs run in every state; only an active one leaves the safe state."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from lifecycle_msgs.srv import ChangeState
from rcl_interfaces.msg import SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.lifecycle import LifecycleNode, LifecycleState, TransitionCallbackReturn
from rclpy.parameter import Parameter
from std_srvs.srv import Trigger

from exo_controller_bridge import wiring
from exo_controller_bridge.gait import Now
from exo_controller_bridge.laws import LAWS, find_law
from exo_controller_bridge.outputs.base import Output, OutputError
from exo_controller_bridge.outputs.parameters import hardware_outputs
from exo_controller_bridge.outputs.rehastim2 import pulses_at_full
from exo_controller_bridge.parameters import BridgeParameters
from exo_controller_bridge.safety.supervisor import STILL, Supervisor
from exo_controller_bridge.subscriptions import subscribe_to_emergency_stop, subscribe_to_gait
from gait_phase_common.parameters import ParameterError, from_values, specs
from gait_phase_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Status
from gait_phase_common.ros.parameters import declare, refuse_misspelt
from gait_phase_common.ros.running import run_node
from gait_phase_common.ros.stamps import NS_PER_S

_DOSE = ("rehastim2.current_ma", "rehastim2.pulse_width_us", "rehastim2.frequency_hz")
_SAFE_REPEATS = 3  # at the end, for subscribers that are best effort


class BridgeNode(LifecycleNode):
    def __init__(self, **node_options: Any) -> None:
        super().__init__("bridge", **node_options)
        self._settings = declare(self, BridgeParameters, read_only=False)
        law_type = find_law(self._settings.mode)
        self._group = f"{law_type.name}."
        if law_type.name not in LAWS:
            declare(self, law_type.Parameters, self._group, read_only=False)
        refuse_misspelt(self)

        law = law_type(from_values(law_type.Parameters, self._values(), self._group))
        self._supervisor = Supervisor(law, self._settings)
        self._outputs: list[Output] = [
            *wiring.to_hardware(self, law, lambda: self._settings),
            wiring.command_topic(self, law),
        ]
        self._last_hold = ""
        self._reported_latch = ""
        self._safe_repeats_left = _SAFE_REPEATS

        subscribe_to_gait(self, self._supervisor.inputs, self._now)
        subscribe_to_emergency_stop(self, lambda: self._supervisor.stop("emergency stop by /emergency_stop"))
        self._serve("~/emergency_stop", lambda: self._supervisor.stop("emergency stop by service"), "stopped")
        self._serve("~/reset", self._supervisor.reset, "the stop is released")
        self._serve("~/test_burst", self._supervisor.start_test_burst, "stimulating")
        self._refuse_impossible_transitions()
        self.add_on_set_parameters_callback(self._on_parameters)
        self._diagnostics = Diagnostics(self, self._statuses, period_s=0.5)
        self.create_timer(1 / self._settings.rate_hz, self._tick, clock=Clock(clock_type=ClockType.STEADY_TIME))

        self.trigger_configure()
        if self._settings.autostart and (switches := hardware_outputs(self._values())):
            self.get_logger().warning(
                f"autostart is ignored, because {switches[0]} is an output to hardware; when the wearer is ready, "
                f"run: gait-phase-bridge activate {self.get_fully_qualified_name()}"
            )
        elif self._settings.autostart:
            self.trigger_activate()

    def on_activate(self, state: LifecycleState) -> TransitionCallbackReturn:
        if not self._each_output(lambda output: output.activate()):
            self._each_output(lambda output: output.deactivate())
            return TransitionCallbackReturn.FAILURE
        self._send()  # a device may have taken seconds to start, which must not count toward the ramp
        self._supervisor.active = True
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, state: LifecycleState) -> TransitionCallbackReturn:
        self._supervisor.active = False
        self._send()
        self._each_output(lambda output: output.deactivate())
        return TransitionCallbackReturn.SUCCESS

    on_shutdown = on_error = on_deactivate

    def wind_down(self) -> Iterator[float]:
        """Bring every output to the safe state, since many keep their last command for ever. Yields each pause."""
        self._supervisor.active = False
        while self._safe_repeats_left and self.context.ok():
            self._send()
            self._safe_repeats_left -= self._supervisor.is_safe
            yield 1 / self._settings.rate_hz

    def destroy_node(self) -> None:
        for pause_s in self.wind_down():
            time.sleep(pause_s)
        if self.context.ok():
            self._each_output(lambda output: output.close())
        self._outputs = []
        super().destroy_node()

    def _now(self) -> Now:
        # The node's clock is otherwise the system's, which is far cheaper to read directly.
        simulated = self.get_parameter("use_sim_time").value
        return Now(self.get_clock().now().nanoseconds / NS_PER_S if simulated else time.time(), time.monotonic())

    def _tick(self) -> None:
        supervisor = self._supervisor
        if not self._send() and supervisor.active:
            self.trigger_deactivate()  # a device is started again only by a person
        self._last_hold = supervisor.held or self._last_hold
        if supervisor.latched != self._reported_latch:
            self._reported_latch = supervisor.latched
            self._diagnostics.publish()

    def _send(self) -> bool:
        now = self._now()
        command = self._supervisor.update(now)
        return self._each_output(lambda output: output.send(command, now))

    def _each_output(self, action: Callable[[Output], None]) -> bool:
        """False if one failed. That latches the safe state, but does not keep the action from the others."""
        succeeded = True
        for output in self._outputs:
            try:
                action(output)
            except OutputError as error:
                succeeded = False
                self.get_logger().error(str(error), throttle_duration_sec=1.0)
                self._supervisor.stop(str(error))
        return succeeded

    def _serve(self, name: str, action: Callable[[], str | None], done: str) -> None:
        """A Trigger service whose action returns why it refused, if it did."""

        def respond(request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
            refusal = action()
            response.success, response.message = not refusal, refusal or done
            return response

        self.create_service(Trigger, name, respond)

    def _refuse_impossible_transitions(self) -> None:
        """rclpy raises out of the executor when it is asked, by number, for a transition that the state lacks."""
        change_state = self._service_change_state.callback

        def checked(request: ChangeState.Request, response: ChangeState.Response) -> ChangeState.Response:
            possible = [transition[0] for transition in self._state_machine.available_transitions]
            known = request.transition.label or request.transition.id in possible
            return change_state(request, response) if known else response

        self._service_change_state.callback = checked

    def _values(self) -> dict[str, Any]:
        given = self.get_parameters_by_prefix("").items()
        return {name: parameter.value for name, parameter in given if parameter.value is not None}

    def _on_parameters(self, changes: list[Parameter]) -> SetParametersResult:
        try:
            self._change({change.name: change.value for change in changes})
        except ParameterError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _change(self, changes: dict[str, Any]) -> None:
        law, old = self._supervisor.law, self._values()
        for spec in specs(BridgeParameters):
            # `ros2 param load` sets every parameter, most to the value that they have.
            if spec.name not in changes or spec.accept(changes[spec.name]) == spec.accept(old.get(spec.name, ())):
                continue
            if spec.name in _DOSE and self._supervisor.active:
                raise ParameterError(f"parameter '{spec.name}' can change only while the bridge is inactive")
            if spec.name not in _DOSE and not spec.name.startswith(self._group):
                raise ParameterError(f"parameter '{spec.name}' is set at start-up; {self._group}* can change live")
        values = old | changes
        settings = from_values(BridgeParameters, values)
        if settings.rehastim2.port:
            pulses_at_full(settings.rehastim2, law.outputs)
        self._supervisor.retune(from_values(law.Parameters, values, self._group))
        self._settings = settings

    def _statuses(self) -> Iterator[Status]:
        supervisor = self._supervisor
        if supervisor.latched:
            level, message = ERROR, f"held until ~/reset: {supervisor.latched}"
        elif supervisor.testing:
            level, message = OK, "test burst"
        elif supervisor.held:
            level, message = OK if supervisor.held == STILL else WARN, f"held: {supervisor.held}"
        elif supervisor.clipped:
            level, message = WARN, "commanding, but clipped by the limits"
        else:
            level, message = OK, "commanding"
        values = {
            "mode": self._settings.mode,
            "active": supervisor.active,
            "ramp": round(supervisor.gain, 2),
            "blending": supervisor.blending,
            "input": self.resolve_topic_name("gait/state"),
            "last_hold": self._last_hold,
        }
        yield Status("output", level, message, values)


def main() -> None:
    run_node(BridgeNode)

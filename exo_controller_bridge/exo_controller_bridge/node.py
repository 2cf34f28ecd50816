"""The bridge as a lifecycle node. Its outputs run in every state; only an active one leaves the safe state."""

import math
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
from exo_controller_bridge.clock_offset import ClockOffset
from exo_controller_bridge.gait import Now
from exo_controller_bridge.guard.link import Brief
from exo_controller_bridge.guard.output import Guard
from exo_controller_bridge.journal import Journal
from exo_controller_bridge.laws import LAWS, find_law
from exo_controller_bridge.outputs.base import HUNG_AFTER_S, Output, OutputError
from exo_controller_bridge.outputs.parameters import DOSE, hardware_outputs
from exo_controller_bridge.outputs.rehastim2 import pulses_at_full
from exo_controller_bridge.outputs.topics import HapticTopic, Topic
from exo_controller_bridge.parameters import BridgeParameters
from exo_controller_bridge.presence import ACTIVE, INACTIVE, STARTING
from exo_controller_bridge.rivals import Rivals
from exo_controller_bridge.safety.supervisor import SEATED, STILL, Supervisor
from exo_controller_bridge.status import OutputStatus
from exo_controller_bridge.subscriptions import (
    subscribe_to_device,
    subscribe_to_emergency_stop,
    subscribe_to_gait,
    subscribe_to_other_leg,
)
from gait_phase_common.parameters import ParameterError, from_values, specs
from gait_phase_common.ros.clock import ask_the_time
from gait_phase_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Status
from gait_phase_common.ros.parameters import declare, given_names, refuse_misspelt
from gait_phase_common.ros.running import run_node
from gait_phase_common.ros.stamps import NS_PER_S

_SAFE_REPEATS = 3  # at the end, for subscribers that are best effort


class BridgeNode(LifecycleNode):
    urgent = True  # see `spin_nodes`

    def __init__(self, **node_options: Any) -> None:
        super().__init__("bridge", **node_options)
        self._settings = declare(self, BridgeParameters, read_only=False)
        law_type = find_law(self._settings.mode)
        self._group = f"{law_type.name}."
        if law_type.name not in LAWS:
            declare(self, law_type.Parameters, self._group, read_only=False)
        refuse_misspelt(self)
        # Set, and not only used, so that the node's parameters say what it does.
        implied = law_type.implied(given := given_names(self))
        self.set_parameters([Parameter(name, value=value) for name, value in implied.items() if name not in given])
        self._settings = from_values(BridgeParameters, self._values())

        law = law_type(from_values(law_type.Parameters, self._values(), self._group))
        self._supervisor = Supervisor(law, self._settings)
        hardware = wiring.to_hardware(self, law, lambda: self._settings)
        self._outputs: list[Output] = [*hardware, wiring.command_topic(self, law)]
        self._has_hardware = bool(hardware)
        self._rivals = Rivals(self, (claim for each in self._outputs for claim in each.claims), time.monotonic)
        # A cue ends by itself.
        topics = [each for each in self._outputs if isinstance(each, Topic) and not isinstance(each, HapticTopic)]
        brief = Brief(self.context.get_domain_id(), topics, self._rivals.own, 1 / self._settings.rate_hz)
        self._guard = Guard(brief, required=len(topics) > 1) if topics else None
        self._outputs += [self._guard] if self._guard else []
        self._journal = Journal(self, self._values())
        self._sensor_clock = ClockOffset()
        self._activated_s: float | None = None  # the supervisor follows once nothing is awaited
        self._activations = 0
        self._refusal = ""
        self._sent_s = math.inf
        self._owes_pose = False  # a prosthesis that it has commanded is still on its way to the standing pose
        self._last_hold = ""
        self._reported_latch = ""
        self._safe_repeats_left = _SAFE_REPEATS

        inputs, now = self._supervisor.inputs, lambda: self._on_sensor_clock(self._now())
        subscribe_to_gait(self, inputs, now)
        subscribe_to_device(self, inputs.companions, now)
        if law.uses_other_leg or law_type.name not in LAWS:
            subscribe_to_other_leg(self, self._settings.input.other_leg, inputs.companions, now)
        ask_the_time(self, self._sensor_clock.add)
        subscribe_to_emergency_stop(self, lambda: self._supervisor.stop("emergency stop by /emergency_stop"))
        self._serve("~/emergency_stop", lambda: self._supervisor.stop("emergency stop by service"), "stopped")
        self._serve("~/reset", self._supervisor.reset, "the stop is released")
        self._serve("~/release", self._release, "the joints bear no weight until the bridge is activated or reset")
        self._serve("~/test_burst", self._start_test_burst, "stimulating")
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
        self._activations += 1
        self._refusal = self._rivals.objection()
        if self._refusal:
            self.get_logger().error(f"cannot activate: {self._refusal}")
        if self._refusal or not self._each_output(lambda output: output.activate()):
            self._each_output(lambda output: output.deactivate())
            return TransitionCallbackReturn.FAILURE
        self._activated_s = time.monotonic()
        self._supervisor.active = not self._awaited()
        return TransitionCallbackReturn.SUCCESS

    def on_deactivate(self, state: LifecycleState) -> TransitionCallbackReturn:
        self._supervisor.active = False
        self._send()
        self._activated_s = None
        self._each_output(lambda output: output.deactivate())
        return TransitionCallbackReturn.SUCCESS

    on_shutdown = on_error = on_deactivate

    def wind_down(self) -> Iterator[float]:
        """Bring every output to the safe state, since many keep their last command for ever. Yields each pause."""
        self._supervisor.active, self._activated_s = False, None
        while self._safe_repeats_left and self.context.ok():
            self._send()
            self._safe_repeats_left -= self._supervisor.is_settled
            yield 1 / self._settings.rate_hz

    def destroy_node(self) -> None:
        for pause_s in self.wind_down():
            time.sleep(pause_s)
        if self.context.ok():
            self._each_output(lambda output: output.close())
        self._outputs = []
        super().destroy_node()

    @property
    def _simulated(self) -> bool:
        return bool(self.get_parameter("use_sim_time").value)

    def _now(self) -> Now:
        # The node's clock is otherwise the system's, which is far cheaper to read directly.
        return Now(self.get_clock().now().nanoseconds / NS_PER_S if self._simulated else time.time(), time.monotonic())

    def _on_sensor_clock(self, now: Now) -> Now:
        """The stamps of the input are judged by the clock that made them."""
        offset_s = self._sensor_clock.offset_s
        return Now(now.node_s + offset_s, now.steady_s) if offset_s and not self._simulated else now

    def _awaited(self) -> str:
        """What keeps an activated bridge in its safe state for now."""
        if self._has_hardware and not self._rivals.has_listened:
            return "word of other bridges"
        return next((output.awaited for output in self._outputs if output.awaited), "")

    @property
    def _starting(self) -> bool:
        return self._activated_s is not None and not self._supervisor.active

    def _release(self) -> str:
        return f"waiting for {self._awaited()}" if self._starting else self._supervisor.release()

    def _start_test_burst(self) -> str:
        return f"waiting for {self._awaited()}" if self._starting else self._supervisor.start_test_burst()

    def _tick(self) -> None:
        supervisor, sent = self._supervisor, self._send()
        if self._activated_s is not None:
            if objection := self._rivals.objection(time.monotonic() - self._activated_s):
                self._refusal = objection
            if objection or not sent:
                self.trigger_deactivate()  # a device is started again only by a person
            elif not supervisor.active:
                supervisor.active = not self._awaited()
        if self._guard:
            self._guard.keep_running(time.monotonic())
        self._rivals.announce(
            state=STARTING if self._starting else ACTIVE if supervisor.active else INACTIVE,
            safe=supervisor.is_safe,
            latched=supervisor.latched,
            why=self._awaited() if self._starting else self._refusal,
            activations=self._activations,
        )
        self._last_hold = supervisor.held or self._last_hold
        if supervisor.latched != self._reported_latch:
            self._reported_latch = supervisor.latched
            self._diagnostics.publish()

    def _send(self) -> bool:
        supervisor, now = self._supervisor, self._now()
        active = supervisor.active
        self._owes_pose = active or (self._owes_pose and not supervisor.is_settled and not self._rivals.objection())
        at_rest = self._activated_s is None and supervisor.is_safe and not self._owes_pose
        # After a hang the outputs are in the safe state already, and must ramp in from there.
        supervisor.active = active and now.steady_s - self._sent_s < HUNG_AFTER_S
        command = supervisor.update(self._on_sensor_clock(now))
        supervisor.active, self._sent_s = active, now.steady_s
        safe = None if at_rest else supervisor.safe_command()
        for output in self._outputs:
            output.keep_ready(safe, now)

        def send(output: Output) -> None:
            # Our safe state would take turns with the other's commands.
            if not (at_rest and isinstance(output, Topic) and self._rivals.may_command(output.claims)):
                output.send(command, now)

        status = OutputStatus.of(supervisor)
        sent = self._each_output(send)
        self._journal.add(status, now.node_s)
        return sent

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
                self._refusal = str(error)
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
            if spec.name in DOSE and self._activated_s is not None:
                raise ParameterError(f"parameter '{spec.name}' can change only while the bridge is inactive")
            if spec.name not in DOSE and not spec.name.startswith(self._group):
                raise ParameterError(f"parameter '{spec.name}' is set at start-up; {self._group}* can change live")
        values = old | changes
        settings = from_values(BridgeParameters, values)
        if settings.rehastim2.port:
            pulses_at_full(settings.rehastim2, law.outputs)
        self._supervisor.retune(from_values(law.Parameters, values, self._group))
        self._settings = settings
        self._journal.set_values(values)

    def _statuses(self) -> Iterator[Status]:
        supervisor = self._supervisor
        if supervisor.latched:
            level, message = ERROR, f"held until ~/reset: {supervisor.latched}"
        elif self._activated_s is None and (objection := self._rivals.objection()):
            level, message = ERROR, f"held: {objection}"
        elif self._starting:
            level, message = WARN, f"held: waiting for {self._awaited()}"
        elif supervisor.testing:
            level, message = OK, "test burst"
        elif supervisor.held:
            level, message = OK if supervisor.held in (STILL, SEATED) else WARN, f"held: {supervisor.held}"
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
            "guarded": bool(self._guard and self._guard.ready),
            "sensor_clock_ahead_ms": round(1000 * self._sensor_clock.offset_s),
        }
        yield Status("output", level, message, values)


def main() -> None:
    run_node(BridgeNode, shared_memory=False)

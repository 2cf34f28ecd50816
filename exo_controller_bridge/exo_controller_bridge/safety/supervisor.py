"""Decides, command by command, whether the law or the safe state has the output."""

import math
from typing import Any, NamedTuple

from exo_controller_bridge.blend import Blend
from exo_controller_bridge.gait import Gait, Now
from exo_controller_bridge.laws.base import JointLaw, Law, LawParameters, ProsthesisLaw, StimulationLaw, TorqueLaw
from exo_controller_bridge.safety.inputs import InputMonitor
from exo_controller_bridge.safety.limits import limiter_for
from exo_controller_bridge.safety.parameters import SupervisorParameters
from gait_phase_common.parameters import ParameterError

INACTIVE = "the bridge is inactive"
STILL = "the activity is still"

# A hold this long costs the whole ramp, and a shorter one its share of it.
RAMP_LOST_IN_S = 0.3
# Torque that kept part of its ramp waits for this much good input, or flickering input would make it chatter.
SETTLE_S = 0.25
_NOMINAL_STRIDE_RATE_HZ = 1.0  # paces ramps and blends where the state gives no rate
_MAX_PROGRESS_STEP_S = 0.1  # a jump of the node's clock is no walking


class Command(NamedTuple):
    """`values` by joint or channel. `safe_state` is true once they are the safe state, not on the way to it."""

    values: dict[Any, Any]
    safe_state: bool


class Supervisor:
    """The bridge without ROS: give `inputs` the states and events, and call `update` at the command rate."""

    def __init__(self, law: Law, parameters: SupervisorParameters) -> None:
        self.inputs = InputMonitor(parameters.input)
        self.active = False
        self.latched = ""  # why it has stopped until `reset`
        self.held = INACTIVE  # why the last command was not the law's
        self.gain = 0.0
        self._parameters = parameters
        self._blend = Blend(law)
        self._limiter = limiter_for(law, parameters.limits)
        self._ramped = isinstance(law, JointLaw)  # stimulation and cues must serve the first step in full
        self._prosthesis = isinstance(law, ProsthesisLaw)
        self._last: Now | None = None
        self._paused_s = 0.0
        self._fault_s = -math.inf
        self._test_burst_s: float | None = None

    @property
    def law(self) -> Law:
        return self._blend.law

    @property
    def blending(self) -> bool:
        return self._blend.blending

    @property
    def clipped(self) -> bool:
        return self._limiter.clipped

    @property
    def is_safe(self) -> bool:
        return self._limiter.safe

    @property
    def testing(self) -> bool:
        return self._test_burst_s is not None

    def safe_command(self) -> Command:
        """Where a stop would end from here: what is sent for a bridge that dies or hangs."""
        return Command(self._limiter.safe_values(), True)

    def stop(self, reason: str) -> None:
        """Latch the safe state. The first reason is the one kept."""
        self.latched = self.latched or reason
        self.gain, self._test_burst_s = 0.0, None

    def reset(self) -> None:
        self.latched = ""

    def retune(self, parameters: LawParameters) -> None:
        """Blend new parameters in, or raise ParameterError and change nothing."""
        if parameters == self.law.parameters:
            return
        try:
            law = self.law.retuned(parameters)
        except Exception as error:  # the law may be the user's
            raise ParameterError(f"{self.law.name} cannot use these parameters: {error!r}") from error
        if law.outputs != self.law.outputs:
            raise ParameterError(f"the joints or channels of {law.name} cannot change while the bridge runs")
        self._blend.change_to(law)
        if self.held:
            self._blend.reset()

    def start_test_burst(self) -> str:
        """Stimulate once whatever the input, to check electrodes. Returns why not, or an empty string."""
        if not isinstance(self.law, StimulationLaw) or self.law.test_burst(0.0) is None:
            return f"{self.law.name} has no test burst"
        if self.latched or not self.active:
            return self.latched or INACTIVE
        if self.testing or not self.held:
            return "a test burst is running" if self.testing else "the wearer is walking"
        self._test_burst_s = 0.0
        return ""

    def update(self, now: Now) -> Command:
        last, self._last = self._last or now, now
        dt_s = max(0.0, now.steady_s - last.steady_s)
        gait = self.inputs.take_gait(now, dt_s, self._parameters.actuator_delay_s)
        try:
            followed = self._run_law(now, gait, dt_s, now.node_s - last.node_s)
        except Exception as error:  # the law may be the user's, and the safe state must go on being sent
            self.stop(f"the control law failed: {error!r}")
            self.held, followed = self.latched, False
        if not followed:
            self._limiter.release(dt_s)
        return Command(self._limiter.values, self._limiter.safe)

    def _run_law(self, now: Now, gait: Gait | None, dt_s: float, node_dt_s: float) -> bool:
        """Hand the limiter the law's wish, if there is to be one."""
        was_held = bool(self.held)
        if not self.active:
            self.gain, self._test_burst_s = 0.0, None
        self.held = self.latched or (self._input_fault(now, dt_s) if self.active else INACTIVE)
        if self.held or gait is None:
            self.gain = max(0.0, self.gain - dt_s / RAMP_LOST_IN_S)
            self._fault_s = now.steady_s
            if not was_held:
                self._blend.reset()
            return self._run_test_burst(dt_s)
        if was_held and self.gain and isinstance(self.law, TorqueLaw) and now.steady_s - self._fault_s < SETTLE_S:
            self.held = "the input has only just recovered"
            return False
        self._test_burst_s = None
        strides = self._strides_in(node_dt_s)
        self.gain = min(1.0, self.gain + strides / self.law.parameters.ramp_strides) if self._ramped else 1.0
        self._limiter.follow(self._blend.update(gait, strides / self._parameters.blend_strides), self.gain, dt_s)
        return True

    def _input_fault(self, now: Now, dt_s: float) -> str:
        settings, needs = self.law.parameters, self._blend.needs
        activity = self.inputs.state.activity if self.inputs.state else "unknown"
        self._paused_s = self._paused_s + dt_s if activity == "still" else 0.0
        # A pause can prolong a walk but never begin one: sitting is still too.
        pausing = self._prosthesis and activity == "still" and not self.held and self._paused_s < settings.max_pause_s
        if activity not in settings.activities and not pausing:
            return self.inputs.fault(now, (), 0.0) or f"the activity is {activity}"
        fault = self.inputs.fault(now, needs, settings.min_confidence)
        return fault if fault or self._prosthesis else self.inputs.stall(now, needs)

    def _strides_in(self, node_dt_s: float) -> float:
        state = self.inputs.state
        if state is None or state.activity == "still":
            return 0.0
        known = not math.isnan(state.cycle_rate_hz) and state.cycle_rate_hz > 0
        rate_hz = state.cycle_rate_hz if known else _NOMINAL_STRIDE_RATE_HZ
        return rate_hz * min(max(node_dt_s, 0.0), _MAX_PROGRESS_STEP_S)

    def _run_test_burst(self, dt_s: float) -> bool:
        if self._test_burst_s is None or not isinstance(self.law, StimulationLaw):
            return False
        self._test_burst_s += dt_s
        levels = self.law.test_burst(self._test_burst_s)
        if levels is None:
            self._test_burst_s = None
            return False
        self._limiter.follow(levels, 1.0, dt_s)
        return True

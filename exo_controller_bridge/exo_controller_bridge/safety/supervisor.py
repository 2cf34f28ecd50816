"""Decides, command by command, whether the law or the safe state has the output."""

import math
from typing import Any, NamedTuple

from exo_controller_bridge.blend import Blend
from exo_controller_bridge.gait import JOINTS, Gait, Now
from exo_controller_bridge.laws.base import JointLaw, Law, LawParameters, ProsthesisLaw, StimulationLaw, TorqueLaw
from exo_controller_bridge.safety.inputs import InputMonitor
from exo_controller_bridge.safety.limits import (
    CueLimiter,
    Limiter,
    LimitParameters,
    StimulationLimiter,
    TorqueLimiter,
    clip,
)
from exo_controller_bridge.safety.parameters import SupervisorParameters
from exo_controller_bridge.safety.support import ProsthesisLimiter, is_seated
from gait_phase_common.parameters import ParameterError

INACTIVE = "the bridge is inactive"
STILL = "the activity is still"
SEATED = "the wearer is seated"
LAW_FAILED = "the control law failed"
RELEASED = "the joints were released"

# A hold this long costs the whole ramp, and a shorter one its share of it.
RAMP_LOST_IN_S = 0.3
# Torque that kept part of its ramp waits for this much good input, or flickering input would make it chatter.
SETTLE_S = 0.25
# While the estimate is in doubt a torque fades out. After a brief doubt it fades back in, with no new ramp.
FADE_OUT_S, FADE_IN_S, BRIEF_DOUBT_S = 0.17, 0.25, 1.5
_FOOT_RESTS_AFTER_S = 1.0
_NOMINAL_STRIDE_RATE_HZ = 1.0  # paces ramps and blends where the state gives no rate
_MAX_PROGRESS_STEP_S = 0.1  # a jump of the node's clock is no walking


class Command(NamedTuple):
    """`values` by joint or channel. `safe_state` is true once they are the safe state, not on the way to it."""

    values: dict[Any, Any]
    safe_state: bool


def _limiter_for(law: Law, limits: LimitParameters) -> Limiter:
    if not isinstance(law, JointLaw):
        return StimulationLimiter(limits, law.outputs) if isinstance(law, StimulationLaw) else CueLimiter(limits)
    if not law.outputs or not set(law.outputs) <= set(JOINTS):
        raise ParameterError(f"parameter 'mode': the joints of {law.name} must be among {', '.join(JOINTS)}")
    return (ProsthesisLimiter if isinstance(law, ProsthesisLaw) else TorqueLimiter)(limits, law.outputs)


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
        self._limiter = _limiter_for(law, parameters.limits)
        self._ramped = (
            isinstance(law, JointLaw) and not law.starts_gently
        )  # stimulation must serve the first step in full
        self._prosthesis = isinstance(law, ProsthesisLaw)
        self._last: Now | None = None
        self._doubt_s, self._fade = 0.0, 1.0
        self._moving = False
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
    def is_settled(self) -> bool:
        """Safe, and a prosthesis has also reached its pose."""
        return self._limiter.settled

    @property
    def testing(self) -> bool:
        return self._test_burst_s is not None

    def safe_command(self) -> Command:
        """What must be sent if nothing more can be."""
        return Command(self._limiter.safe_values(), True)

    def stop(self, reason: str) -> None:
        """Latch the safe state. The first reason is the one kept."""
        self.latched = self.latched or reason
        self.gain, self._test_burst_s = 0.0, None

    def reset(self) -> None:
        self.latched = ""
        self._set_released(False)

    def release(self) -> str:
        """Let a prosthesis go slack until it is activated or reset. Returns why not, or an empty string."""
        if not self._prosthesis:
            return f"{self.law.name} is no prosthesis, and holds nothing in its safe state"
        if self.active and not self.latched:
            return "the bridge is commanding; seat the wearer and deactivate it first"
        self._set_released(True)
        return ""

    def _set_released(self, released: bool) -> None:
        if isinstance(self._limiter, ProsthesisLimiter):
            self._limiter.released = released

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
        if self.testing or (self._moving and not self.held):
            return "a test burst is running" if self.testing else "the wearer is walking"
        self._test_burst_s = 0.0
        return ""

    def update(self, now: Now) -> Command:
        last, self._last = self._last or now, now
        dt_s = max(0.0, now.steady_s - last.steady_s)
        gait = self.inputs.take_gait(now, dt_s, self._parameters.actuator_delay_s)
        permitted, fault = self.active and not self.latched, self.inputs.fault(now, (), 0.0)
        if permitted:
            self._set_released(False)
        self._limiter.observe(gait, trusted=not fault, may_yield=permitted)
        try:
            followed = self._run_law(now, gait, fault, dt_s, now.node_s - last.node_s)
        except Exception as error:  # the law may be the user's, and the safe state must go on being sent
            self.stop(f"{LAW_FAILED}: {error!r}")
            self.held, followed = self.latched, False
        if not followed:
            self._limiter.release(dt_s)
        if getattr(self._limiter, "released", False):
            self.held = RELEASED
        return Command(self._limiter.values, self._limiter.safe)

    def _run_law(self, now: Now, gait: Gait | None, fault: str, dt_s: float, node_dt_s: float) -> bool:
        """Hand the limiter the law's wish, if there is to be one."""
        was_running, torque = not self.held, isinstance(self.law, TorqueLaw)
        if not self.active:
            self.gain, self._test_burst_s = 0.0, None
        self.held = self.latched or (fault if self.active else INACTIVE)
        if self.held or gait is None:
            self._fault_s, self._doubt_s = now.steady_s, math.inf
            return self._hold(was_running, dt_s)
        self._moving = gait.stepping or gait.foot.in_air
        doubt = self._doubt(now, gait)
        self._doubt_s = self._doubt_s + dt_s if doubt else 0.0
        faded, self._fade = not self._fade, clip(self._fade + (-dt_s / FADE_OUT_S if doubt else dt_s / FADE_IN_S), 0, 1)
        if doubt and not (was_running and self._rides_out(now, gait, doubt, faded)):
            self.held = doubt
            return self._hold(was_running, dt_s)
        if not was_running and self.gain and torque and now.steady_s - self._fault_s < SETTLE_S:
            self.held = "the input has only just recovered"
            return False
        if not self._moving and self._run_test_burst(dt_s):
            return True
        if not self.gain:
            self._fade = 1.0  # the ramp is gentler still
        self._test_burst_s, strides = None, 0.0 if doubt else self._strides_in(node_dt_s)
        self.gain = min(1.0, self.gain + strides / self.law.parameters.ramp_strides) if self._ramped else 1.0
        wanted = self._blend.update(gait, strides / self._parameters.blend_strides)
        self._limiter.follow(wanted, self.gain * self._fade if torque else self.gain, dt_s)
        return True

    def _hold(self, was_running: bool, dt_s: float) -> bool:
        if self._doubt_s > BRIEF_DOUBT_S or self.held == STILL or not isinstance(self.law, TorqueLaw):
            self.gain = max(0.0, self.gain - dt_s / RAMP_LOST_IN_S)
        if was_running:
            self._blend.reset()
        return self._run_test_burst(dt_s)

    def _doubt(self, now: Now, gait: Gait) -> str:
        """Why sound input is nothing for this law to act on, or an empty string."""
        settings, needs = self.law.parameters, self._blend.needs
        if is_seated(gait) if self._prosthesis else gait.task == "sitting":
            return SEATED
        if getattr(settings, "follow_foot", False) and not math.isnan(gait.contact):
            if not (self._moving or gait.foot.age_s < _FOOT_RESTS_AFTER_S or self.law.acts_at_rest):
                return f"the activity is {gait.activity}"
            return self.inputs.fault(now, {"thighs"} & set(needs), 0.0)
        if gait.activity not in settings.activities:
            return f"the activity is {gait.activity}"
        fault = self.inputs.fault(now, needs, settings.min_confidence)
        return fault if fault or self._prosthesis else self.inputs.stall(now, needs)

    def _rides_out(self, now: Now, gait: Gait, doubt: str, faded: bool) -> bool:
        """A torque fades, and a prosthesis may hold a pause. Neither can begin in doubt."""
        if doubt == SEATED or self.inputs.fault(now, self._blend.needs, 0.0):
            return False
        if not self._prosthesis:
            return isinstance(self.law, TorqueLaw) and not faded
        # A stop passes through a moment of doubt before the leg is still.
        pausing = gait.activity == "still" or (
            self._doubt_s < BRIEF_DOUBT_S and self.inputs.has_halted(self._blend.needs)
        )
        return pausing and self._doubt_s < self.law.parameters.max_pause_s

    def _strides_in(self, node_dt_s: float) -> float:
        state = self.inputs.state
        rate_hz = state.cycle_rate_hz if state and state.cycle_rate_hz > 0 else _NOMINAL_STRIDE_RATE_HZ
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

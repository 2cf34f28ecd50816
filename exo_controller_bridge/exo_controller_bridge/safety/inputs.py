"""Whether the input can be acted on, and if not, why."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from exo_controller_bridge.events import EventMerger
from exo_controller_bridge.gait import CLOCKS, Gait, Leg, Now, State
from exo_controller_bridge.safety.companions import Companions
from exo_controller_bridge.safety.foot import FootTracker
from gait_phase_common.parameters import Parameters, parameter

_MAX_RATE_HZ = 4.0  # strides a second, beyond any sprint
_MAX_SPEED_MPS = 15.0
_MAX_DETECTION_DELAY_S = 0.5
_BAD_EVENT_HOLD_S = 1.5  # longer than the gap between events, so that a stream of bad ones holds without a break
_STALL_STEP, _HALTED_HZ = 0.02, 0.3
_RATE_SMOOTHING_S = 0.04
_PASSED_ON = (
    "confidence",
    "cycle_rate_hz",
    "contact",
    "task",
    "incline_rad",
    "shoe_pitch_rad",
    "shank_pitch_rad",
    "thigh_pitch_rad",
)


@dataclass(frozen=True)
class InputParameters(Parameters):
    timeout_s: float = parameter(
        0.1,
        "Silence, on the steady clock, that holds the output. Above 0.13 the safe state can take over 200 ms.",
        unit="s",
        limits=(0.02, 0.5),
    )
    max_age_s: float = parameter(0.15, "A state or event older than this holds the output.", unit="s", limits=(0.01, 1))
    max_future_s: float = parameter(
        0.05, "So does one stamped further ahead than this, as when clocks differ.", unit="s", limits=(0, 0.5)
    )
    max_stall_s: float = parameter(
        1.0, "Torque and stimulation end when what they follow stands still this long.", unit="s", limits=(0.2, 5)
    )
    loaded_n: float = parameter(
        80.0,
        "More on the topic load means that the foot is down. Too high frees a loaded knee.",
        unit="N",
        limits=(10, 400),
    )
    other_leg: str = parameter(
        "", "The other leg's LegState topic. By default ../right/gait/leg for a bridge in left, and the reverse."
    )


class _Motion:
    """How a cycle or a phase variable is moving."""

    def __init__(self) -> None:
        self.rate_hz = 0.0
        self.moved_s = -math.inf
        self._anchor = self._value = math.nan

    def update(self, value: float, stamp_step_s: float, steady_s: float) -> None:
        if not abs((value - self._anchor + 0.5) % 1.0 - 0.5) < _STALL_STEP:
            self._anchor, self.moved_s = value, steady_s
        step = (value - self._value + 0.5) % 1.0 - 0.5
        if math.isnan(step) or not 0 <= stamp_step_s < 0.5:
            self.rate_hz = 0.0
        else:
            rate_hz = (self.rate_hz * _RATE_SMOOTHING_S + step) / (_RATE_SMOOTHING_S + stamp_step_s)
            self.rate_hz = min(max(rate_hz, 0.0), _MAX_RATE_HZ)
        self._value = value


def _is_possible(state: Leg) -> bool:
    """NaN means unknown, and passes here; whether a law can do without the value is asked later."""
    return 0 <= state.confidence <= 1 and not (
        state.cycle < 0
        or state.cycle > 1
        or state.phase_variable < 0
        or state.phase_variable > 1
        or state.cycle_rate_hz < 0
        or state.cycle_rate_hz > _MAX_RATE_HZ
        or abs(state.speed_mps) > _MAX_SPEED_MPS
        or abs(state.contact - 0.5) > 0.5
        or any(abs(angle_rad) > math.pi for angle_rad in (state.incline_rad, *state[-3:]))
    )


class InputMonitor:
    """Keeps the newest state and the events, and judges them."""

    def __init__(self, parameters: InputParameters) -> None:
        self._parameters = parameters
        self.state: Leg | None = None
        self.companions = Companions(parameters.timeout_s, parameters.max_age_s)
        self._foot = FootTracker(parameters.loaded_n)
        self._leg_heard_s = -math.inf
        self._received_s = -math.inf
        self._state_fault = "no gait state yet"
        self._event_fault, self._event_fault_s = "", -math.inf
        self._events = EventMerger()
        self._motions = {clock: _Motion() for clock in CLOCKS}

    def add_state(self, state: State | Leg, now: Now) -> None:
        if isinstance(state, Leg):
            self._leg_heard_s = now.steady_s
        elif now.steady_s - self._leg_heard_s <= self._parameters.timeout_s:
            return  # the same estimator says more on its other topic
        else:
            state = Leg(*state)
        step_s = state.stamp_s - self.state.stamp_s if self.state else math.inf
        if self.state and step_s < 0 and not self._age_fault("", now.node_s - self.state.stamp_s):
            return  # overtaken on the way
        self._state_fault = self._age_fault("the gait state", now.node_s - state.stamp_s)
        if not self._state_fault and not _is_possible(state):
            self._state_fault = "the gait state has a number that is not finite or is out of range"
        if self._state_fault:
            return
        if step_s:  # a repeated stamp is no sign of life
            self._received_s = now.steady_s
        self.state = state
        self._events.add_phase(state.phase, now.steady_s)
        for clock, motion in self._motions.items():
            motion.update(getattr(state, clock), step_s, now.steady_s)

    def add_event(self, event: str, stamp_s: float, detected_s: float, now: Now) -> None:
        self._event_fault = self._age_fault("a gait event", now.node_s - detected_s) or self._age_fault(
            "a gait event", now.node_s - stamp_s, _MAX_DETECTION_DELAY_S
        )
        if self._event_fault:
            self._event_fault_s = now.steady_s
        else:
            self._events.add_event(event, now.steady_s)

    def fault(self, now: Now, needs: Iterable[str], min_confidence: float) -> str:
        """Why the input is no good, or an empty string."""
        state = self.state
        if state is None:
            return self._state_fault
        if now.steady_s - self._received_s > self._parameters.timeout_s:
            return self._state_fault or "the gait state has stopped arriving"
        if fault := self._state_fault or self._age_fault("the gait state", now.node_s - state.stamp_s):
            return fault
        if self._event_fault and now.steady_s - self._event_fault_s < _BAD_EVENT_HOLD_S and math.isnan(state.contact):
            return self._event_fault
        if state.confidence < min_confidence:
            return "confidence is too low"
        for need in needs:
            if need == "thighs":
                other = self.companions.other_leg(now)
                if other is None or math.isnan(state.thigh_pitch_rad + other.thigh_pitch_rad):
                    return "the pitch of a thigh is unknown: it needs both sensors, and their mountings"
            elif state.phase == "unknown" if need == "phase" else math.isnan(getattr(state, need)):
                return f"the {need} is unknown"
            if need == "cycle" and math.isnan(state.cycle_rate_hz):
                return "the cycle's rate is unknown"
        return ""

    def stall(self, now: Now, needs: Iterable[str]) -> str:
        """Which needed value has stopped moving, in words, or an empty string."""
        for need in needs:
            if need in CLOCKS and now.steady_s - self._motions[need].moved_s > self._parameters.max_stall_s:
                return f"the {need} is not advancing"
        return ""

    def has_halted(self, needs: Iterable[str]) -> bool:
        """What is needed hardly moves now."""
        return all(self._motions[need].rate_hz < _HALTED_HZ for need in needs if need in CLOCKS)

    def take_gait(self, now: Now, dt_s: float, actuator_delay_s: float) -> Gait | None:
        """The leg when a command sent now takes effect. It uses the new events up."""
        events, state = self._events.take(now.steady_s), self.state
        if state is None:
            return None
        lead_s = now.node_s - state.stamp_s + actuator_delay_s
        gait = Gait(
            dt_s=dt_s,
            activity=state.activity,
            phase=state.phase,
            phase_age_s=now.steady_s - self._events.phase_since_s,
            cycle=(state.cycle + lead_s * state.cycle_rate_hz) % 1.0,
            # At its own rate: it is not linear in time, and it stops when the wearer does.
            phase_variable=(state.phase_variable + lead_s * self._motions["phase_variable"].rate_hz) % 1.0,
            speed_mps=state.speed_mps,
            events=events,
            last_event=self._events.last_event,
            last_event_age_s=now.steady_s - self._events.last_event_s,
        )
        vars(gait).update({name: getattr(state, name) for name in _PASSED_ON})
        gait.other, gait.load_n = self.companions.other_leg(now), self.companions.load_n(now)
        gait.joint_angles_rad, gait.joint_rates_rad_per_s = self.companions.joints(now)
        gait.foot = self._foot.update(state, gait.load_n, now.steady_s)
        return gait

    def _age_fault(self, what: str, age_s: float, allowance_s: float = 0.0) -> str:
        if age_s < -self._parameters.max_future_s:
            return f"{what} is stamped in the future; do the clocks and use_sim_time agree?"
        if not age_s <= self._parameters.max_age_s + allowance_s:
            return f"{what} is too old; is the link slow, or do the clocks and use_sim_time differ?"
        return ""

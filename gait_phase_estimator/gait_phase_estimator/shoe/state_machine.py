"""From a classifier's guess at each sample to a phase that keeps its order, with its events."""

from dataclasses import dataclass

from gait_phase_common.parameters import Parameters, parameter
from gait_phase_common.vocabulary import ORDER, Event, Phase
from gait_phase_estimator.estimates import Detection, GaitEvent

# Sums of sample periods land exactly on round thresholds; this keeps rounding from deciding.
TIME_SLACK_S = 1e-4
LONGEST_RINGING_S = 0.25
_NO_EVENT = {phase: Detection(phase) for phase in Phase}


@dataclass(frozen=True)
class StateMachineParameters(Parameters):
    confirm_s: float = parameter(
        0.004, "How long the next phase must be seen. Longer delays every event.", unit="s", limits=(0, 0.2)
    )
    skip_s: float = parameter(
        0.03, "How long a phase must be seen if the one before it was missed.", unit="s", limits=(0, 0.5)
    )
    retreat_s: float = parameter(
        0.12, "How long the foot must be flat again to take back a heel off.", unit="s", limits=(0, 1)
    )
    shortest_swing_s: float = parameter(0.18, "No heel strike comes sooner after toe off.", unit="s", limits=(0, 0.5))
    shortest_foot_flat_s: float = parameter(
        0.09, "No heel off comes sooner after heel strike; this rides out a bouncing sensor.", unit="s", limits=(0, 0.5)
    )
    shortest_stance_s: float = parameter(0.15, "No toe off comes sooner after heel strike.", unit="s", limits=(0, 1))
    longest_swing_s: float = parameter(
        2.0, "A longer swing is no step, and ends with no heel strike.", unit="s", limits=(0.5, 10)
    )
    still_rad_per_s: float = parameter(
        0.35, "A foot that turns more slowly than this is still.", unit="rad/s", limits=(0.05, 2)
    )
    standing_s: float = parameter(
        2.0, "A foot that is still for this long is standing, and has no phase.", unit="s", limits=(0.5, 30)
    )
    foot_flat_share: float = parameter(
        0.42,
        "Nor does a heel off come sooner than this share of the last stance, up to 0.25 s. A ringing sensor passes for "
        "a runner's heel off, and only the last stance tells them apart.",
        limits=(0, 0.6),
    )


class StateMachine:
    """Unlike the paper's, it follows a phase that persists even when the one before was missed."""

    def __init__(self, parameters: StateMachineParameters | None = None) -> None:
        self.parameters = parameters or StateMachineParameters()
        self.reset()

    def reset(self) -> None:
        self._phase = self._guess = Phase.UNKNOWN
        self._phase_s = self._guess_s = self._still_s = 0.0
        self._since_strike_s = self._stance_s = self.parameters.standing_s
        self._seen_at_rest = False

    def update(self, time_s: float, step_s: float, guess: Phase, turning_rad_per_s: float) -> Detection:
        """`step_s` is the time since the last sample."""
        limits = self.parameters
        self._phase_s += step_s
        self._since_strike_s += step_s
        self._still_s = self._still_s + step_s if turning_rad_per_s < limits.still_rad_per_s else 0.0
        # A change came somewhere between two samples: take the middle.
        self._guess_s = self._guess_s + step_s if guess is self._guess else step_s / 2
        self._guess = guess

        if self._phase is Phase.UNKNOWN:
            if self._still_s > 0 or guess is Phase.INITIAL_STANCE:
                self._seen_at_rest = True
                return _NO_EVENT[Phase.UNKNOWN]
            if self._guess_s < limits.confirm_s - TIME_SLACK_S:
                return _NO_EVENT[Phase.UNKNOWN]
            # A stream that opens in mid-step has missed that step's first event.
            self._phase = Phase.INITIAL_STANCE if self._seen_at_rest else guess
            self._phase_s = limits.shortest_swing_s + self._guess_s
        too_long = self._phase_s > limits.longest_swing_s + TIME_SLACK_S and self._phase is Phase.SWING
        if too_long or self._still_s > limits.standing_s + TIME_SLACK_S:
            self._phase = Phase.UNKNOWN
        elif guess is not self._phase:
            return self._follow(time_s, guess)
        return _NO_EVENT[self._phase]

    def _follow(self, time_s: float, guess: Phase) -> Detection:
        limits = self.parameters
        event, following = ORDER[self._phase]
        if self._phase is Phase.SWING:
            allowed_for_s = self._phase_s - limits.shortest_swing_s
        elif guess is Phase.SWING:
            allowed_for_s = self._since_strike_s - limits.shortest_stance_s
        else:
            ringing_s = min(limits.foot_flat_share * self._stance_s, LONGEST_RINGING_S)
            allowed_for_s = self._since_strike_s - max(limits.shortest_foot_flat_s, ringing_s)
        age_s = min(self._guess_s, allowed_for_s, self._phase_s)
        retreat = self._phase is Phase.TERMINAL_STANCE and guess is Phase.INITIAL_STANCE
        needed_s = limits.retreat_s if retreat else limits.confirm_s if guess is following else limits.skip_s
        if age_s < needed_s - TIME_SLACK_S:
            return _NO_EVENT[self._phase]
        if self._phase is Phase.SWING:
            self._since_strike_s, guess = age_s, Phase.INITIAL_STANCE
        elif guess is Phase.SWING:
            event, self._stance_s = Event.TOE_OFF, self._since_strike_s - age_s
        self._phase, self._phase_s = guess, age_s
        return Detection(guess, () if retreat else (GaitEvent(time_s - age_s, time_s, event),))

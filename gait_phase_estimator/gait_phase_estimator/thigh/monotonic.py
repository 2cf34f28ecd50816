"""The monotonic filter: turns the polar angle into a value that only moves forward."""

from math import isnan, nan

from gait_phase_estimator.thigh.parameters import PhaseVariableParameters

# How far past an extreme of the angle the value may go before the thigh turns back, and by the time that is certain.
_LEAD_BEFORE_REVERSAL = 0.08
_LEAD_AT_REVERSAL = 0.3
# Under half a turn, so that even at a low rate a rise cannot be taken for a fall.
_LARGEST_STEP = 0.4


class MonotonicFilter:
    """Angles are in turns. `waiting` is true from a stop until the orbit is back at the held value."""

    def __init__(self, parameters: PhaseVariableParameters) -> None:
        self._max_rate_hz, self._tolerance = parameters.max_rate_hz, parameters.resume_tolerance
        self.value = nan
        self.waiting = True
        self._flexing: bool | None = None
        self._orbits_ahead = 0

    def stop(self) -> None:
        self.waiting, self._flexing = True, None

    def advance(self, step_s: float, polar: float, flexing: bool, reversal: float) -> bool:
        """Follow the polar angle; true when that completes an orbit."""
        # The direction of the swing says which turn of the circle is meant, so none is skipped or counted twice.
        extreme = 1.0 if flexing else 0.5
        lead = _LEAD_BEFORE_REVERSAL + (_LEAD_AT_REVERSAL - _LEAD_BEFORE_REVERSAL) * reversal
        target = extreme + min((polar - extreme + 0.7) % 1 - 0.7, lead)
        if self._flexing is None:
            if isnan(self.value):
                self.value = min(max(target, 0.0), 0.99)
            # After a stop, take the shorter way round: wait for the orbit, or catch up with it.
            self._orbits_ahead = round(self.value - target)
        elif self._flexing and not flexing:
            self._orbits_ahead = min(self._orbits_ahead + 1, 1)
        self._flexing = flexing

        gap = self._orbits_ahead + target - self.value
        if gap >= -self._tolerance:
            self.waiting = False
        if gap <= 0:
            return False
        self.value += min(gap, self._max_rate_hz * step_s, _LARGEST_STEP)
        if self.value < 1:
            return False
        self.value -= 1
        self._orbits_ahead -= 1
        return True

"""How far a stance has come. It goes on into push-off only when the wearer does."""

import math

from exo_controller_bridge.gait import Gait

HEEL_RISES_AT = 0.6  # of the stance
_LEAST_CONFIDENCE = 0.3
_QUICKEST_STANCE_S = 0.3
_EARLIEST_PUSH_STANCES, _ALWAYS_AFTER_S = 0.5, 0.45
_LONGEST_PUSH_S, _FULL_PUSH_AT = 0.6, 0.85


class StanceProgress:
    def __init__(self) -> None:
        self._share = self._pushed_s = 0.0

    def update(self, gait: Gait, toe_off_cycle: float) -> float:
        """From 0 at landing to 1 at toe off: by the cycle where that is sure, and otherwise by the last stances."""
        foot = gait.foot
        if foot.in_air:
            self._share = 0.0 if foot.age_s > 0.1 else self._share
            return self._share
        target = min(foot.age_s / foot.usual_stance_s, 1.0)
        # The cycle may wrap a moment after the foot has landed.
        if gait.confidence >= _LEAST_CONFIDENCE and not math.isnan(gait.cycle):
            target = 0.0 if gait.cycle > 0.5 and foot.age_s < 0.2 else min(gait.cycle / toe_off_cycle, 1.0)
        # A slow walker's push builds for long, so its start counts for less.
        pushing = min(max((self._share - HEEL_RISES_AT) / (_FULL_PUSH_AT - HEEL_RISES_AT), 0.3), 1.0)
        if foot.age_s <= 0.1:
            self._pushed_s = 0.0
        elif self._share > HEEL_RISES_AT:
            self._pushed_s += gait.dt_s * pushing
        # A push lifts the heel, which would keep it going. So it must be due, and it ends if no lift follows.
        due = (
            foot.age_s > min(_EARLIEST_PUSH_STANCES * foot.usual_stance_s, _ALWAYS_AFTER_S)
            and self._pushed_s < _LONGEST_PUSH_S
        )
        if not (due and gait.stepping and gait.phase in ("terminal_stance", "swing", "stance")):
            target = min(target, HEEL_RISES_AT)
        step = gait.dt_s / _QUICKEST_STANCE_S
        self._share += min(max(target - self._share, -step), step)
        return self._share

"""Whether the foot is on the ground. Calling a loaded leg free is the worse error, so any witness can land it."""

import math

from exo_controller_bridge.gait import Foot, Leg

_CONTACT = (0.4, 0.6)  # it lifts under the first, and lands over the second
_UNLOADED_SHARE = 0.6  # of the load at which it lands
_SWINGS_S, _STANCES_S = (0.2, 1.2), (0.12, 2.0)  # anything else is no step, and says nothing of the next
_GAP_S = 0.15
_SURE_CONTACT, _SURE_AFTER_S = 0.95, 0.15


def _usual(usual_s: float, last_s: float, plausible_s: tuple[float, float]) -> float:
    return (usual_s + last_s) / 2 if plausible_s[0] < last_s < plausible_s[1] else usual_s


class FootTracker:
    def __init__(self, loaded_n: float) -> None:
        self._loaded_n = loaded_n
        self._foot, self._since_s = Foot(), -math.inf
        self._stamp_s, self._sure_from_s, self._lost = math.nan, -math.inf, False

    def update(self, leg: Leg, load_n: float, steady_s: float) -> Foot:
        foot = self._foot
        in_air = self._in_air(leg, load_n)
        if in_air != foot.in_air:
            last_s, self._since_s = steady_s - self._since_s, steady_s
            if in_air:
                foot = foot._replace(stood_s=last_s, usual_stance_s=_usual(foot.usual_stance_s, last_s, _STANCES_S))
            else:
                foot = foot._replace(swung_s=last_s, usual_swing_s=_usual(foot.usual_swing_s, last_s, _SWINGS_S))
        known = (
            not (math.isnan(leg.contact) and math.isnan(load_n)) or leg.phase != "unknown" or leg.activity == "still"
        )
        self._foot = Foot(in_air, known and not in_air, steady_s - self._since_s, *foot[3:-1], self._is_lost(leg))
        return self._foot

    def _is_lost(self, leg: Leg) -> bool:
        """An estimator that starts afresh in mid-stride may take a dragged or landing foot for one that lifts."""
        gap, self._stamp_s = leg.stamp_s - self._stamp_s > _GAP_S, leg.stamp_s
        if gap or leg.contact < _SURE_CONTACT:
            self._sure_from_s = leg.stamp_s
        self._lost = gap or (self._lost and leg.stamp_s - self._sure_from_s < _SURE_AFTER_S)
        return self._lost

    def _in_air(self, leg: Leg, load_n: float) -> bool:
        was_in_air = self._foot.in_air
        lifted = leg.phase == "swing" if math.isnan(leg.contact) else leg.contact < _CONTACT[was_in_air]
        if math.isnan(load_n):
            return lifted
        # A load cell knows of toe off first. A dead one also reads nothing, so the heel must have risen too.
        unloaded = load_n < self._loaded_n * (1 if was_in_air else _UNLOADED_SHARE)
        return unloaded and (lifted or leg.phase in ("terminal_stance", "swing"))

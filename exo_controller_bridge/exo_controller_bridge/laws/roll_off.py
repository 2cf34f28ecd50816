"""How far the wearer has rolled off the trailing leg.

A knee that yields by the cycle alone may do so under the whole weight. One that waits for the foot to lift presses the
toes into the floor, so that the lift is never seen.
"""

import math

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.shapes import ease
from exo_controller_bridge.laws.stance_progress import HEEL_RISES_AT
from gait_phase_common.samples import GRAVITY_MPS2

# Each from where it begins to where it is complete.
_HEEL_RAISED_RAD = (0.12, 0.75)
_SHANK_LEANS_RAD = (0.4, 0.9)  # where there is no shoe
_TRAILING_SHANK_RAD = (0.12, 0.25)
_LOAD_WEIGHTS = (1.0, 0.5)
_STANCE = (HEEL_RISES_AT, 0.8)
_FLAT_SMOOTHING_S = 0.15


def _between(value: float, start: float, end: float) -> float:
    return value if math.isnan(value) else ease((value - start) / (end - start))


class RollOff:
    def __init__(self) -> None:
        self._flat_rad = math.nan  # the shoe's pitch before its heel rose, which a ramp or an instep tilts

    def update(self, gait: Gait, stance_share: float, mass_kg: float) -> float:
        """From 0 to 1; NaN without the pitch of a shoe or a shank."""
        if math.isnan(self._flat_rad):
            self._flat_rad = gait.shoe_pitch_rad
        elif stance_share <= HEEL_RISES_AT:
            self._flat_rad += (gait.shoe_pitch_rad - self._flat_rad) * min(gait.dt_s / _FLAT_SMOOTHING_S, 1.0)
        rolled = _between(gait.shoe_pitch_rad - self._flat_rad, *_HEEL_RAISED_RAD)
        if math.isnan(rolled):
            rolled = _between(gait.shank_pitch_rad, *_SHANK_LEANS_RAD)
        # The push itself lifts the heel of a wearer who has stopped, and standing halves the load: all must agree.
        others = (
            _between(gait.shank_pitch_rad, *_TRAILING_SHANK_RAD),
            _between(gait.load_n / (GRAVITY_MPS2 * mass_kg), *_LOAD_WEIGHTS),
            _between(stance_share, *_STANCE),
        )
        return rolled * min(sign for sign in others if not math.isnan(sign))

"""When a prosthetic knee may swing, and how far that swing has come."""

import math

from exo_controller_bridge.gait import Gait

# A foot that seems to lift sooner in its stance is more likely still loaded, or has only bounced.
_EARLIEST_LIFT_STANCES, _ALWAYS_AFTER_S = 0.55, 0.45
_SURELY_LIFTED = 0.25  # contact; in a pivot it may hover at a half
_FLICKER_S = 0.09  # of the contact as the toes leave the ground
# The last swing's own length will not do: the knee shapes it, and the two would chase each other.
_SWING_STRIDES, _SWINGS_S = 0.34, (0.3, 0.62)
_FIRST_SWING_S, _FROM_REST_S = 0.42, 2.0
# Later than this, a knee that bent could not be straight again in time.
_LATEST_START_SWINGS = 0.45


class Swing:
    """Swing has to be earned: by a step forward, after a stance. It runs by time, since a slow walker's starts late."""

    def __init__(self) -> None:
        self.duration_s = _FIRST_SWING_S
        self._started_s = math.nan  # after the lift
        self._began = False  # the last time in the air

    def update(self, gait: Gait) -> float:
        """From 0 at its start to 1 at the expected landing, and on; NaN while the knee must bear weight."""
        foot = gait.foot
        if not foot.in_air:
            self._began = foot.age_s < _FLICKER_S and (self._began or not math.isnan(self._started_s))
            self._started_s = math.nan
        elif math.isnan(self._started_s) and gait.stepping and (gait.load_n >= 0 or not gait.contact > _SURELY_LIFTED):
            usual_s = min(max(_SWING_STRIDES * (foot.usual_stance_s + foot.usual_swing_s), _SWINGS_S[0]), _SWINGS_S[1])
            expected_s = _FIRST_SWING_S if foot.stood_s > _FROM_REST_S else usual_s
            stood_s = foot.stood_s + foot.age_s * (foot.stood_s > _SWINGS_S[0])
            stood = stood_s > min(_EARLIEST_LIFT_STANCES * foot.usual_stance_s, _ALWAYS_AFTER_S)
            resumes = foot.stood_s < _FLICKER_S and foot.swung_s < _FLICKER_S and self._began
            if (stood or resumes) and not foot.lost and foot.age_s < _LATEST_START_SWINGS * expected_s:
                self._started_s, self.duration_s = foot.age_s, expected_s - foot.age_s / 2
        return (foot.age_s - self._started_s) / self.duration_s

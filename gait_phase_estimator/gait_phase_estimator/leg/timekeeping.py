"""What a leg does about broken time: gaps, stamps out of order, jumps, and a single wild stamp."""

import math
from collections.abc import Callable

from gait_phase_estimator.leg.timeline import Timeline

GAP, OUT_OF_ORDER, JUMP = "gaps", "out_of_order", "time_jumps"
_JUMP_BACK_S = 0.5
_LEAP_S = 5.0
_STRANDED_S = 1.0
_SHORTEST_STEP_S = 1e-5


class Timekeeper:
    """Holds the `timeline` that the samples continue, and begins another when time jumps."""

    def __init__(self, new_timeline: Callable[[], Timeline], longest_gap_s: float) -> None:
        self._new_timeline, self._longest_gap_s = new_timeline, longest_gap_s
        self.timeline = new_timeline()
        self.gaps_in_a_row = dict.fromkeys(self.timeline.sensors, 0)
        self._before_jump: dict[str, Timeline] = {}
        self._behind_segment, self._behind_since_s = "", 0.0

    def admit(self, segment: str, time_s: float) -> str | None:
        """What is wrong with a sample's time, if anything. One that is OUT_OF_ORDER must be dropped."""
        if self._before_jump:
            self._undo_wild_stamp(segment, time_s)
        step_s = time_s - self.timeline.sensors[segment].time_s
        ahead_s = time_s - self.timeline.time_s
        self.gaps_in_a_row[segment] = self.gaps_in_a_row[segment] + 1 if step_s > self._longest_gap_s else 0
        if ahead_s >= 0 or self._behind_segment != segment:
            self._behind_segment, self._behind_since_s = segment, time_s
        # The other sensor set the leg's time far ahead, and then fell silent.
        stranded = ahead_s < -_JUMP_BACK_S and time_s - self._behind_since_s > _STRANDED_S
        if stranded or step_s < -_JUMP_BACK_S or _LEAP_S < ahead_s < math.inf:
            self._before_jump = {} if stranded else {segment: self.timeline}
            self._behind_since_s = time_s
            self.timeline = self._new_timeline()
            return JUMP
        if step_s < _SHORTEST_STEP_S:
            return OUT_OF_ORDER
        return GAP if self._longest_gap_s < step_s < math.inf else None

    def _undo_wild_stamp(self, segment: str, time_s: float) -> None:
        """One wild stamp is no jump: what was learnt of the mounting is worth keeping."""
        earlier = self._before_jump.pop(segment, None)
        if earlier and 0 < time_s - earlier.sensors[segment].time_s <= self._longest_gap_s:
            self.timeline = earlier

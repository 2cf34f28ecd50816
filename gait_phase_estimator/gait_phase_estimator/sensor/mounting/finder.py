"""Finds, confirms and watches a sensor's mounting.

Gravity and the axis of the swing give the mounting up to a quarter or half turn about the vertical. The network,
which has learnt what a wrongly mounted sensor looks like, chooses among those and confirms the choice.
"""

import math
from enum import Enum

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_estimator import tuning
from gait_phase_estimator.recent_rows import RecentRows
from gait_phase_estimator.sensor.health import Problem
from gait_phase_estimator.sensor.mounting.candidates import Candidate, best_candidate
from gait_phase_estimator.sensor.mounting.geometry import (
    IDENTITY,
    angle_between_rad,
    frame,
    frame_from_motion,
)
from gait_phase_estimator.sensor.mounting.rotator import Rotator
from gait_phase_estimator.sensor.network import BLANK, CycleModel, Memory, SensorEstimate, input_matrix
from gait_phase_estimator.sensor.ticks import TICK_S, Six
from gait_phase_estimator.sensor.traits import Traits

_FEWEST_TICKS = 40  # that show an axis


class Trust(Enum):
    """How far the mounting is to be believed."""

    PROVISIONAL = "provisional"
    CONFIRMED = "confirmed"
    STATED = "stated"


class MountingFinder:
    """`rotator` and `to_inputs` apply `rotation`. `turns` counts the changes too large to carry on across.

    `level` is for the leg to clear on stairs and ramps, where a segment leans although its sensor has not slipped.
    """

    def __init__(
        self, traits: Traits, model: CycleModel, stated: Array | None = None, remembered: Array | None = None
    ) -> None:
        self._traits, self._model, self._remembered = traits, model, remembered
        self.level = True
        self.trust = Trust.PROVISIONAL if stated is None else Trust.STATED
        self.turns = self._slips = self._tilted_reviews = 0
        self._memory: Memory | None = None
        self._search_ticks = round(tuning.SEARCH_EVERY_S / TICK_S)
        self._review_ticks = round(tuning.REVIEW_EVERY_S / TICK_S)
        self._rest_ticks = round(tuning.RESTING_S / TICK_S)
        self._set_rotation(IDENTITY if stated is None else stated)
        self.restart()

    @property
    def trusted(self) -> bool:
        return not self._doubted and self.known and self._tilted_reviews < 2

    @property
    def known(self) -> bool:
        """It was stated or confirmed, whether or not the present motion fits it."""
        return self.trust is not Trust.PROVISIONAL

    @property
    def contradicted(self) -> bool:
        """The motion does not fit a mounting that was stated or found. One that is only assumed is not."""
        return self._doubted and (self.turns > 0 or self.known)

    def restart(self) -> None:
        """Forget the motion, after a gap, and keep the mounting."""
        self._doubted = False
        self._doubt = self._strides = 0.0
        self._moving_ticks = self._resting_ticks = self._ticks = self._walking_ticks = self._level_ticks = 0
        self._ticks_since_rest = 0

    def update(self, tick: Six, estimate: SensorEstimate, window: RecentRows) -> Memory | None:
        """`window` ends with the tick. If the mounting turns, returns what the network should now remember."""
        still, walking, running, _, _, rate_hz, _, _, misaligned, _, _ = estimate
        self._ticks += 1
        # A runner's foot is hardly ever flat, so only walking shows reliably which way is up.
        self._walking_ticks = self._walking_ticks + 1 if walking > 0.3 and walking > running else 0
        self._level_ticks = self._level_ticks + 1 if self.level else 0
        if self.trust is Trust.PROVISIONAL:
            fitting = (walking + running) * (1 - misaligned) - 2 * misaligned
            self._strides = max(self._strides + fitting * rate_hz * TICK_S * (1 - still), 0.0)
        self._memory = None
        if math.hypot(tick[0], tick[1], tick[2]) > tuning.MOVING_RAD_PER_S:
            self._note_motion(misaligned)
        else:
            self._resting_ticks += 1
            self._ticks_since_rest *= self._resting_ticks < self._rest_ticks
            if self._resting_ticks % self._rest_ticks == 0 and still > 0.5:
                self._rest(np.array(tick[3:]))
        if self._review_is_due() and len(window) > _FEWEST_TICKS:
            self._ticks = self._moving_ticks = 0
            self._review(window.view())
        return self._memory

    def excuse(self) -> None:
        """The segment is far from upright for a good reason. Motion that goes on for long is judged all the same."""
        if self._ticks_since_rest * TICK_S < tuning.EXCUSED_S and not self._doubted:
            self._doubt = 0.0

    def problems(self) -> list[Problem]:
        if self.trust is Trust.PROVISIONAL:
            cause = "the sensor has slipped" if self._slips else "the mounting is not confirmed"
            return [Problem(self._traits.name, f"{cause}: walk a few strides forward", passing=not self._slips)]
        cause = f"the motion does not fit the {self.trust.value} mounting: has the sensor slipped?"
        return [] if self.trusted else [Problem(self._traits.name, cause)]

    @property
    def _proven(self) -> bool:
        return self._strides >= self._traits.confirming_strides

    def _review_is_due(self) -> bool:
        provisional = self.trust is Trust.PROVISIONAL
        ticks = self._search_ticks if provisional else self._review_ticks
        return (self._ticks >= ticks and self._moving_ticks >= ticks / 4) or (provisional and self._proven)

    def _note_motion(self, misaligned: float) -> None:
        self._moving_ticks += 1
        self._resting_ticks, self._ticks_since_rest = 0, self._ticks_since_rest + 1
        self._doubt += (misaligned - self._doubt) * TICK_S / tuning.DOUBT_MEMORY_S
        self._doubted = self._doubt > tuning.DOUBT[self._doubted]

    def _rest(self, up: Array) -> None:
        """With nothing but gravity to go by, keep z up. A known mounting stays: the wearer may have sat down."""
        size = np.linalg.norm(up)
        upright = size * math.cos(tuning.UPRIGHT_RAD)
        remembered = self._remembered if self.trust is Trust.PROVISIONAL and not self._slips else None
        if remembered is not None and up @ remembered[2] > size * math.cos(tuning.REMEMBERED_TILT_RAD):
            self._turn_to(remembered)
            self.trust, self._memory = Trust.CONFIRMED, BLANK
        elif self.trust is Trust.PROVISIONAL and size > 0 and up @ self.rotation[2] < upright:
            self._turn_to(IDENTITY if up[2] > upright else frame(up / size, self.rotation[1]))
            self._memory = BLANK
        elif self._doubted and self._resting_ticks * TICK_S > tuning.DOUBT_REST_S:
            self._doubt, self._doubted = tuning.DOUBT[1], False  # the next step will tell

    def _review(self, window: Array) -> None:
        seen = frame_from_motion(self._traits.upright_when_quiet, window[:, :3], window[:, 3:6], self.rotation)
        tilt_rad = math.acos(min(max(float(seen[2] @ self.rotation[2]), -1.0), 1.0))
        walked_throughout = self._walking_ticks >= len(window) and not self._doubted
        level = self._level_ticks >= len(window)
        tilt_rad -= 0.0 if level else tuning.OFF_LEVEL_LEAN_RAD
        if self.trust is Trust.STATED:
            if walked_throughout:
                self._tilted_reviews = self._tilted_reviews + 1 if tilt_rad > tuning.STATED_TILT_RAD else 0
        elif self.trust is Trust.PROVISIONAL:
            self._settle(window, seen, tilt_rad)
        elif self._doubted:
            self._search(window, seen)
        elif walked_throughout:
            self._tilted_reviews = self._tilted_reviews + 1 if tilt_rad > tuning.SLIP_TILT_RAD else 0
            if self._tilted_reviews >= 2:
                self._turn_to(seen)
                self._slip()
            elif level and not self._tilted_reviews:
                self._nudge(seen)

    def _settle(self, window: Array, seen: Array, tilt_rad: float) -> None:
        if self._doubt > tuning.DOUBT[1] or (tilt_rad > tuning.SEARCH_TILT_RAD and len(window) > 60):
            self._search(window, seen)
        elif self.turns:
            self._nudge(seen)
        if self._proven:
            self.trust = Trust.CONFIRMED
            if self._walking_ticks > self._search_ticks:
                self._nudge(seen)

    def _search(self, window: Array, seen: Array) -> None:
        best = best_candidate(self._model, window, self.rotation, seen)
        if not self._is_better(best, seen):
            return
        if self.trust is Trust.CONFIRMED:
            self._slip()
        self._turn_to(best.rotation)
        self._memory = best.memory
        self._doubt, self._strides = (
            1 - best.fit,
            tuning.REPLAY_CREDIT * min(best.strides, self._traits.confirming_strides),
        )

    def _is_better(self, best: Candidate, seen: Array) -> bool:
        if best.fit < tuning.LEAST_FIT or best.lead <= 0:
            return False
        if self.trust is Trust.PROVISIONAL:
            assumed = not self.turns and seen[2, 2] > math.cos(tuning.UPRIGHT_RAD)
            return not assumed or best.strides >= tuning.STRIDES_OVER_ASSUMED
        return best.strides >= tuning.OVERRULING_STRIDES

    def _slip(self) -> None:
        self._slips += 1
        self.trust, self._tilted_reviews = Trust.PROVISIONAL, 0

    def _turn_to(self, rotation: Array) -> None:
        self._set_rotation(rotation)
        self.turns += 1
        self._doubted = False
        self._doubt = self._strides = 0.0

    def _nudge(self, seen: Array) -> None:
        if angle_between_rad(seen, self.rotation) < self._traits.refinable_rad:
            blend = self.rotation + tuning.NUDGE * (seen - self.rotation)
            self._set_rotation(frame(blend[2] / np.linalg.norm(blend[2]), blend[1]))

    def _set_rotation(self, rotation: Array) -> None:
        self.rotation, self.rotator = rotation, Rotator(rotation)
        self.to_inputs = input_matrix(rotation).T.copy()

"""Runs a sensor's network while finding, confirming and watching the sensor's mounting.

Gravity and the axis of the swing give the mounting up to a quarter or half turn about the vertical. The network,
which has learnt what a wrongly mounted sensor looks like, chooses among those and confirms the choice.
"""

import math
from enum import Enum

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_estimator.recent_rows import RecentRows
from gait_phase_estimator.sensor.kinematics import KINEMATIC_VALUES, Kinematics
from gait_phase_estimator.sensor.mounting.geometry import (
    HALF_TURN,
    IDENTITY,
    angle_between_rad,
    frame,
    frame_from_motion,
)
from gait_phase_estimator.sensor.mounting.rotator import Rotator
from gait_phase_estimator.sensor.network import (
    CycleModel,
    CycleNetwork,
    SensorEstimate,
    input_matrix,
    judge,
    to_reading,
)
from gait_phase_estimator.sensor.ticks import TICK_S

_WINDOW_TICKS = 200
_REVIEW_TICKS = 20
_CONFIRMED_REVIEW_TICKS = 60
_RESTING_TICKS = 15
_MOVING_RAD_PER_S = 0.5
_CONFIRMING_STRIDES = 1.5
_DOUBT_MEMORY_S = 0.6
_DOUBT_FROM, _DOUBT_UNTIL = 0.7, 0.35
_UPRIGHT_RAD = math.radians(35)
_SLIP_TILT_RAD = math.radians(22)
# A foot that circles as it swings can turn more about other axes than its own y; a thigh does not.
_REFINABLE_RAD = {"shoe": math.radians(45), "thigh": math.radians(80)}
_LONGEST_BACKWARD_WALK_S = 20.0
_QUARTER_TURN = np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]])
_YAWS = np.array([IDENTITY, HALF_TURN, _QUARTER_TURN, _QUARTER_TURN.T])


class Trust(Enum):
    """How far the mounting is to be believed."""

    PROVISIONAL = "provisional"
    CONFIRMED = "confirmed"
    STATED = "stated"


class MountingFinder:
    """`rotator` applies `rotation`. `turns` counts the changes too large to carry on across."""

    def __init__(self, segment: str, model: CycleModel, stated: Array | None = None) -> None:
        self._segment, self._model = segment, model
        self._network = CycleNetwork(model)
        self._kinematics = Kinematics(segment)
        self._window = RecentRows(_WINDOW_TICKS, KINEMATIC_VALUES)
        self.standing = Trust.PROVISIONAL if stated is None else Trust.STATED
        self.turns = self.slips = 0
        self._tilted_reviews = 0
        self._forward_s = 0.0
        self._set_rotation(IDENTITY if stated is None else stated)
        self.restart()

    @property
    def trusted(self) -> bool:
        return self.standing is not Trust.PROVISIONAL and not self.doubted and self._tilted_reviews < 2

    def restart(self) -> None:
        """Forget the motion, after a gap, and keep the mounting."""
        self._network.reset()
        self._kinematics.reset()
        self._window.clear()
        self.doubted = False
        self._doubt = self._strides = self._doubted_s = 0.0
        self._moving_ticks = self._resting_ticks = self._ticks = self._walking_ticks = 0

    def update(self, tick: tuple[float, ...]) -> SensorEstimate:
        """`tick` is gyro and accel in the sensor's axes."""
        row = self._window.append(self._kinematics.update(tick))
        np.arcsinh(self._to_inputs.dot(row), self._network.inputs)
        reading = to_reading(self._network.update().tolist())
        self._ticks += 1
        gait = reading.walking + reading.running
        # A runner's foot is hardly ever flat, so only walking shows reliably which way is up.
        self._walking_ticks = self._walking_ticks + 1 if reading.walking > max(0.3, reading.running) else 0
        self._strides += (
            (gait * (1 - reading.misaligned) - 2 * reading.misaligned) * reading.rate_hz * TICK_S * (1 - reading.still)
        )
        self._strides = min(max(self._strides, 0.0), 2 * _CONFIRMING_STRIDES)
        if math.hypot(tick[0], tick[1], tick[2]) > _MOVING_RAD_PER_S:
            self._note_motion(reading)
        else:
            self._resting_ticks += 1
            if self._resting_ticks % _RESTING_TICKS == 0 and reading.still > 0.5:
                self._rest()
        if self._review_is_due():
            self._ticks = self._moving_ticks = 0
            self._review(self._window.view())
        # While our frame is only assumed, the estimate goes on, untrusted, until a better one is found.
        if self.doubted and (self.turns or self.standing is not Trust.PROVISIONAL):
            return reading._replace(walking=0.0, running=0.0, other=reading.other + gait)
        return reading

    @property
    def _proven(self) -> bool:
        return self._strides >= _CONFIRMING_STRIDES and self._doubt < 0.2

    def _review_is_due(self) -> bool:
        provisional = self.standing is Trust.PROVISIONAL
        ticks = _REVIEW_TICKS if provisional else _CONFIRMED_REVIEW_TICKS
        regular = self._ticks >= ticks and self._moving_ticks >= ticks / 4
        return len(self._window) > 40 and (regular or (provisional and self._proven))

    def _note_motion(self, reading: SensorEstimate) -> None:
        self._moving_ticks += 1
        self._resting_ticks = 0
        self._doubt += (reading.misaligned - self._doubt) * TICK_S / _DOUBT_MEMORY_S
        self.doubted = self._doubt > (_DOUBT_UNTIL if self.doubted else _DOUBT_FROM)
        self._doubted_s = self._doubted_s + TICK_S if self.doubted else 0.0
        self._forward_s += 0 if self.doubted else TICK_S

    def _rest(self) -> None:
        """With nothing but gravity to go by, keep z up. A known mounting stays: the wearer may have sat down."""
        up = self._window.view()[-1, 3:6]
        size = np.linalg.norm(up)
        if self.standing is Trust.PROVISIONAL and size > 0 and up @ self.rotation[2] < size * math.cos(_UPRIGHT_RAD):
            along_z = up[2] > size * math.cos(_UPRIGHT_RAD)
            self._turn_to(IDENTITY if along_z else frame(up / size, self.rotation[1]))
            self._network.reset()
        elif self.doubted and self._resting_ticks * TICK_S > 2:
            self._doubt, self.doubted = _DOUBT_UNTIL, False  # the next step will tell

    def _review(self, window: Array) -> None:
        seen = frame_from_motion(self._segment, window[:, :3], window[:, 3:6], self.rotation)
        tilt_rad = math.acos(min(float(seen[2] @ self.rotation[2]), 1.0))
        walked_throughout = self._walking_ticks >= len(window) and not self.doubted
        if self.standing is Trust.STATED:
            if walked_throughout:
                self._tilted_reviews = self._tilted_reviews + 1 if tilt_rad > _UPRIGHT_RAD else 0
        elif self.standing is Trust.PROVISIONAL:
            self._settle(window, seen, tilt_rad)
        elif self.doubted:
            self._search(window, seen)
        elif walked_throughout:
            self._tilted_reviews = self._tilted_reviews + 1 if tilt_rad > _SLIP_TILT_RAD else 0
            if self._tilted_reviews >= 2:
                self._turn_to(seen)
                self._slip()
            elif angle_between_rad(seen, self.rotation) < _REFINABLE_RAD[self._segment] and not self._tilted_reviews:
                self._refine(seen, 0.3)

    def _settle(self, window: Array, seen: Array, tilt_rad: float) -> None:
        if self._doubt > _DOUBT_UNTIL or (tilt_rad > _UPRIGHT_RAD and len(window) > 60):
            self._search(window, seen)
        elif self.turns and angle_between_rad(seen, self.rotation) < _REFINABLE_RAD[self._segment]:
            self._refine(seen, 0.5)
        if self._proven:
            self.standing = Trust.CONFIRMED
            if (
                self._walking_ticks > _REVIEW_TICKS
                and angle_between_rad(seen, self.rotation) < _REFINABLE_RAD[self._segment]
            ):
                self._refine(seen, 0.5)

    def _search(self, window: Array, seen: Array) -> None:
        """Replay the last seconds under each candidate, and take one that fits clearly better than the present one."""
        candidates = np.concatenate([[self.rotation], _YAWS @ seen])
        streams = np.arcsinh(np.stack([window @ input_matrix(candidate) for candidate in candidates], axis=1))
        trial = CycleNetwork(self._model, len(candidates))
        outputs = trial.run(streams)
        moving = np.linalg.norm(window[:, :3], axis=1) > _MOVING_RAD_PER_S
        aligned, gait, rate_hz = judge(outputs)
        # Later ticks count for more: the network needs a while, and the sensor may have moved meanwhile.
        fit = np.average(aligned, axis=0, weights=(moving + 1e-6) * np.arange(len(window)))
        best = int(np.argmax(fit))
        strides = float((aligned * gait * rate_hz)[:, best].sum()) * TICK_S
        if best == 0 or fit[best] < max(fit[0] + 0.15, 0.6):
            return
        if self.standing is Trust.PROVISIONAL and not self.turns and seen[2, 2] > math.cos(_UPRIGHT_RAD):
            # Most sensors with z up do face forward; it takes clear gait in another frame to give that up.
            if strides < _CONFIRMING_STRIDES / 2 or fit[best] < fit[0] + 0.5:
                return
        elif self.standing is Trust.CONFIRMED:
            # To a thigh, walking backward looks like facing backward; people do the first less than they walk forward.
            reversed_thigh = (
                self._segment == "thigh"
                and angle_between_rad(HALF_TURN @ self.rotation, candidates[best]) < _REFINABLE_RAD[self._segment]
            )
            if strides < _CONFIRMING_STRIDES or (
                reversed_thigh and self._doubted_s < min(self._forward_s, _LONGEST_BACKWARD_WALK_S)
            ):
                return
            self._slip()
        self._turn_to(candidates[best])
        self._network.take_memory(trial, best)
        self._doubt, self._strides = 1 - float(fit[best]), min(strides, _CONFIRMING_STRIDES) / 2

    def _slip(self) -> None:
        self.slips += 1
        self.standing, self._tilted_reviews = Trust.PROVISIONAL, 0

    def _turn_to(self, rotation: Array) -> None:
        self._set_rotation(rotation)
        self.turns += 1
        self.doubted = False
        self._doubt = self._strides = self._forward_s = 0.0

    def _refine(self, seen: Array, share: float) -> None:
        blend = (1 - share) * self.rotation + share * seen
        self._set_rotation(frame(blend[2] / np.linalg.norm(blend[2]), blend[1]))

    def _set_rotation(self, rotation: Array) -> None:
        self.rotation, self.rotator = rotation, Rotator(rotation)
        self._to_inputs = input_matrix(rotation).T.copy()

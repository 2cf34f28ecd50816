"""Sitting, standing and the way between them, from how far the thigh is from upright."""

import math

from gait_phase_common.samples import Vector
from gait_phase_common.vocabulary import Task
from gait_phase_estimator import tuning
from gait_phase_estimator.sensor.pipeline import SensorPipeline


def _angle_rad(first: Vector, second: Vector) -> float:
    (a, b, c), (x, y, z) = first, second
    return math.atan2(math.hypot(b * z - c * y, c * x - a * z, a * y - b * x), a * x + b * y + c * z)


class PostureJudge:
    """`posture` is one of the four tasks of a chair, or UNKNOWN until the mounting is known."""

    def __init__(self) -> None:
        self.posture = Task.UNKNOWN
        self._flexion_rad = self._seat_rad = math.nan
        self._rate_rad_per_s = self._steady_s = 0.0

    def update(self, step_s: float, thigh: SensorPipeline, stepping: bool, contact: float) -> None:
        if not thigh.mounting.known:
            self.posture, self._flexion_rad = Task.UNKNOWN, math.nan
            return
        flexion_rad = _angle_rad(thigh.kinematics.up(), thigh.mounting.rotator.up)
        if not abs(flexion_rad - self._flexion_rad) < tuning.SEATED_RAD[1]:  # the first, or after another mounting
            self.posture, self._flexion_rad, self._seat_rad = Task.STANDING, flexion_rad, flexion_rad
        share = min(step_s / tuning.POSTURE_MEMORY_S, 1.0)
        self._rate_rad_per_s = rate = (flexion_rad - self._flexion_rad) / tuning.POSTURE_MEMORY_S
        self._flexion_rad += share * (flexion_rad - self._flexion_rad)
        self._steady_s = self._steady_s + step_s if abs(rate) < tuning.POSTURE_RAD_PER_S else 0.0
        if self.posture is Task.SITTING:
            self._seat_rad += (flexion_rad - self._seat_rad) * min(step_s / tuning.SEAT_MEMORY_S, 1.0)
        else:
            self._seat_rad = flexion_rad
        self.posture = self._next(flexion_rad, stepping, contact)

    def _next(self, flexion_rad: float, stepping: bool, contact: float) -> Task:
        posture, rate, moving = self.posture, self._rate_rad_per_s, tuning.POSTURE_RAD_PER_S
        if posture is Task.SITTING:
            rising = flexion_rad < min(self._seat_rad, math.pi / 2) - tuning.RISING_RAD and rate < -moving
            return Task.STANDING_UP if rising or flexion_rad < tuning.SEATED_RAD[1] else posture
        if flexion_rad < tuning.UPRIGHT_THIGH_RAD:
            return Task.STANDING
        # A foot that was put on a stair also leaves the thigh raised, and that knee must not be freed.
        seated_rad = tuning.SURELY_SEATED_RAD if posture is Task.STANDING else tuning.SEATED_RAD[0]
        if flexion_rad > seated_rad and self._steady_s >= tuning.SEATED_AFTER_S and not stepping:
            return Task.SITTING
        if posture is Task.STANDING:
            return Task.SITTING_DOWN if rate > moving and not stepping and contact > 0.5 else posture
        if flexion_rad < tuning.SEATED_RAD[1] and (stepping or self._steady_s > tuning.SEAT_MEMORY_S):
            return Task.STANDING
        return Task.SITTING_DOWN if rate > moving else Task.STANDING_UP if rate < -moving else posture

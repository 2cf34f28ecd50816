"""What goes into the estimators and what comes out. A number that is unknown is NaN."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Vector = tuple[float, float, float]

GRAVITY_MPS2 = 9.81
SIDES = ("left", "right")
SEGMENTS = ("shoe", "thigh")


class _Word(IntEnum):
    """Numbered as the constants of gait_phase_msgs, and written in files as the lower-case name."""

    @property
    def word(self) -> str:
        return self.name.lower()


class Phase(_Word):
    UNKNOWN = 0
    INITIAL_STANCE = 1
    TERMINAL_STANCE = 2
    SWING = 3
    STANCE = 4


class Event(_Word):
    HEEL_STRIKE = 1
    HEEL_OFF = 2
    TOE_OFF = 3


class Activity(_Word):
    UNKNOWN = 0
    STILL = 1
    WALKING = 2
    RUNNING = 3
    OTHER = 4


class ImuSample(NamedTuple):
    """One reading in the sensor's own axes: gyro in rad/s, accel in m/s², orientation as (w, x, y, z)."""

    time_s: float
    gyro: Vector
    accel: Vector
    quat: tuple[float, float, float, float] | None = None


@dataclass(frozen=True)
class ImuSeries:
    """Many readings of one sensor, a row each. `gyro` is NaN for a sensor that has only an accelerometer."""

    time_s: Array
    gyro: Array
    accel: Array
    quat: Array | None = None

    @property
    def rate_hz(self) -> float:
        steps_s = np.diff(self.time_s)
        steps_s = steps_s[steps_s > 0]
        return float(1 / np.median(steps_s)) if len(steps_s) else float("nan")

    def samples(self) -> list[ImuSample]:
        quats = [None] * len(self.time_s) if self.quat is None else map(tuple, self.quat.tolist())
        rows = zip(self.time_s.tolist(), self.gyro.tolist(), self.accel.tolist(), quats, strict=True)
        return [ImuSample(time_s, tuple(gyro), tuple(accel), quat) for time_s, gyro, accel, quat in rows]  # type: ignore[arg-type]


class GaitEvent(NamedTuple):
    """`time_s` is when it happened, `detected_s` the time of the sample that revealed it."""

    time_s: float
    detected_s: float
    event: Event


class GaitState(NamedTuple):
    """All that is known of one leg at one sample; the fields are those of the message."""

    time_s: float
    activity: Activity
    phase: Phase
    phase_variable: float
    cycle: float
    cycle_rate_hz: float
    confidence: float
    speed_mps: float


class Stride(NamedTuple):
    """One stride, from the heel strike at `start_s` to the next. `speed_source` is "shoe" or "thigh"."""

    start_s: float
    stride_time_s: float
    stance_time_s: float
    swing_time_s: float
    length_m: float
    speed_mps: float
    cadence_steps_per_min: float
    speed_source: str

"""An IMU's samples, one at a time and as arrays."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Vector = tuple[float, float, float]

GRAVITY_MPS2 = 9.81
STANDARD_GRAVITY_MPS2 = 9.80665  # the size of the unit g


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

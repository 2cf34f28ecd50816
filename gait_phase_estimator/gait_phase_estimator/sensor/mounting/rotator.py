"""One mounting, applied to samples. It is written out in floats, since numpy costs more on three numbers."""

from collections.abc import Sequence
from math import atan2

from gait_phase_common.samples import Array, ImuSample, Vector
from gait_phase_estimator.sensor.mounting.geometry import quaternion_of


class Rotator:
    def __init__(self, rotation: Array) -> None:
        self._rows: list[float] = rotation.ravel().tolist()
        self.up: Vector = self._rows[6], self._rows[7], self._rows[8]
        self._from_segment = quaternion_of(rotation.T)

    def pitch_rate(self, gyro: Sequence[float]) -> float:
        x, y, z = self._rows[3:6]
        return x * gyro[0] + y * gyro[1] + z * gyro[2]

    def pitch_rad(self, up: Vector) -> float:
        a, b, c, _, _, _, g, h, i = self._rows
        x, y, z = up
        return -atan2(a * x + b * y + c * z, g * x + h * y + i * z)

    def to_segment(self, sample: ImuSample, gyro_bias: Vector) -> ImuSample:
        a, b, c, d, e, f, g, h, i = self._rows
        time_s, (x, y, z), accel, quat = sample
        x, y, z = x - gyro_bias[0], y - gyro_bias[1], z - gyro_bias[2]
        gyro = (a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z)
        x, y, z = accel
        accel = (a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z)
        if quat is not None:
            (w, x, y, z), (a, b, c, d) = quat, self._from_segment
            quat = (
                w * a - x * b - y * c - z * d,
                w * b + x * a + y * d - z * c,
                w * c - x * d + y * a + z * b,
                w * d + x * c - y * b + z * a,
            )
        return ImuSample(time_s, gyro, accel, quat)

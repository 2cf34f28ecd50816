"""The thigh's angle from the vertical, flexion positive."""

from math import atan2, cos, sin, sqrt

from gait_phase_common.samples import GRAVITY_MPS2, ImuSample, Vector

_REST_RAD_PER_S = 0.15
_REST_TIME_S = 0.3
# At rest the accelerometer can be believed sooner, but not so soon that the correction looks like a movement.
_ROUGH_TIME_AT_REST_S = 0.1
_TILT_TIME_AT_REST_S = 0.7


def angle_from_orientation(quat: tuple[float, float, float, float]) -> float:
    """Heading and the quaternion's length have no effect."""
    w, x, y, z = quat
    return atan2(2 * (x * z - w * y), w * w - x * x - y * y + z * z)


class TiltFilter:
    """Follows the upward direction in the sensor's axes.

    The accelerometer is low-passed twice, and the gyro turns both means as the sensor turns. In effect they are taken
    in the room's axes, where a walker's own acceleration averages out whichever way they turn.
    """

    def __init__(self, tilt_time_s: float) -> None:
        self._tilt_time_s = tilt_time_s
        self.reset()

    def reset(self) -> None:
        self._last: ImuSample | None = None
        self._rough: Vector = (0.0, 0.0, GRAVITY_MPS2)
        self._up: Vector = self._rough
        self._rest_s = 0.0

    def update(self, sample: ImuSample) -> float:
        time_s, (gx, gy, gz), (ax, ay, az), _ = sample
        last, self._last = self._last, sample
        resting = gx * gx + gy * gy + gz * gz < _REST_RAD_PER_S * _REST_RAD_PER_S
        if last is None:
            # In mid-stride, upright is a better first guess than the accelerometer.
            if resting:
                self._rough = self._up = sample.accel
            return atan2(self._up[0], self._up[2])

        step_s = time_s - last[0]
        self._rest_s = self._rest_s + step_s if resting else 0.0
        if self._rest_s > _REST_TIME_S:
            gain, up_gain = step_s / (step_s + _ROUGH_TIME_AT_REST_S), step_s / (step_s + _TILT_TIME_AT_REST_S)
        else:
            gain = up_gain = step_s / (step_s + self._tilt_time_s)

        # The step's rotation as a quaternion (w, x, y, z), inverted since the room turns against the sensor.
        lx, ly, lz = last[1]
        x, y, z = gx + lx, gy + ly, gz + lz
        size = sqrt(x * x + y * y + z * z) or 1e-12
        half_rad = 0.25 * size * step_s
        w, scale = cos(half_rad), -sin(half_rad) / size
        x, y, z = x * scale, y * scale, z * scale

        rx, ry, rz = self._rough
        tx, ty, tz = 2 * (y * rz - z * ry), 2 * (z * rx - x * rz), 2 * (x * ry - y * rx)
        rx, ry, rz = rx + w * tx + y * tz - z * ty, ry + w * ty + z * tx - x * tz, rz + w * tz + x * ty - y * tx
        self._rough = rx, ry, rz = rx + gain * (ax - rx), ry + gain * (ay - ry), rz + gain * (az - rz)

        ux, uy, uz = self._up
        tx, ty, tz = 2 * (y * uz - z * uy), 2 * (z * ux - x * uz), 2 * (x * uy - y * ux)
        ux, uy, uz = ux + w * tx + y * tz - z * ty, uy + w * ty + z * tx - x * tz, uz + w * tz + x * ty - y * tx
        self._up = ux, uy, uz = ux + up_gain * (rx - ux), uy + up_gain * (ry - uy), uz + up_gain * (rz - uz)
        return atan2(ux, uz)

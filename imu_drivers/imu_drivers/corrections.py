"""The scales and axes that a user states for any device."""

from collections.abc import Callable

from gait_phase_common.axes import parse_axes
from gait_phase_common.samples import Vector
from imu_drivers.parameters import DriverParameters
from imu_drivers.reading import Reading


def scaled(vector: Vector, factor: float) -> Vector:
    x, y, z = vector
    return (x * factor, y * factor, z * factor)


def correction(parameters: DriverParameters) -> Callable[[Reading], Reading]:
    """A device's orientation is of its own axes, so it is left out where others are stated."""
    turn, gyro_scale, accel_scale = parse_axes(parameters.axes), parameters.gyro_scale, parameters.accel_scale

    def correct(reading: Reading) -> Reading:
        gyro, accel = scaled(reading.gyro, gyro_scale), scaled(reading.accel, accel_scale)
        if turn:
            return reading._replace(gyro=turn(gyro), accel=turn(accel), orientation=None)
        return reading._replace(gyro=gyro, accel=accel)

    return correct if turn or gyro_scale != 1 or accel_scale != 1 else lambda reading: reading

"""What an IMU reads as it follows a pose."""

import numpy as np

from gait_phase_common.samples import GRAVITY_MPS2, Array
from gait_phase_sim.kinematic.body import FORWARD, HEADING, LEFT, PITCH, ROLL, UP, YAW, X, Y
from gait_phase_sim.kinematic.scenario import Scenario


def position_m(pose: Array) -> Array:
    """Rows x, y and z over the floor."""
    offset_m = (pose[FORWARD] + 1j * pose[LEFT]) * np.exp(1j * pose[HEADING])
    return np.array([pose[X] + offset_m.real, pose[Y] + offset_m.imag, pose[UP]])


def quaternions(pose: Array) -> Array:
    """A row (w, x, y, z) a sample, which turns the sensor's axes into the floor's."""
    half_rad = np.array([pose[ROLL], pose[PITCH], pose[HEADING] + pose[YAW]]) / 2
    (cr, cp, cy), (sr, sp, sy) = np.cos(half_rad), np.sin(half_rad)
    w, x = cr * cp * cy + sr * sp * sy, sr * cp * cy - cr * sp * sy
    y, z = cr * sp * cy + sr * cp * sy, cr * cp * sy - sr * sp * cy
    return np.column_stack([w, x, y, z])


def ideal_readings(pose: Array, step_s: float) -> tuple[Array, Array]:
    """Gyro and accelerometer, a row an axis, from the pose's derivatives."""
    angles_rad = np.array([pose[ROLL], pose[PITCH], pose[HEADING] + pose[YAW]])
    (cr, cp, cy), (sr, sp, sy) = np.cos(angles_rad), np.sin(angles_rad)
    roll_rate, pitch_rate, yaw_rate = np.gradient(angles_rad, step_s, axis=1)
    gyro = [roll_rate - sp * yaw_rate, cr * pitch_rate + sr * cp * yaw_rate, cr * cp * yaw_rate - sr * pitch_rate]

    x, y, z = np.pad(np.diff(position_m(pose), 2) / step_s**2, ((0, 0), (1, 1)), mode="edge")
    z = z + GRAVITY_MPS2
    x, y = cy * x + sy * y, cy * y - sy * x
    x, z = cp * x - sp * z, sp * x + cp * z
    y, z = cr * y + sr * z, cr * z - sr * y
    return np.array(gyro), np.array([x, y, z])


def readings(pose: Array, scenario: Scenario, points_a_sample: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Gyro and accelerometer, a row a sample. Each is the mean over its period, as a sensor's own filter makes it."""

    def measured(ideal: Array, noise: float, bias: float) -> Array:
        means = ideal.reshape(3, -1, points_a_sample).mean(axis=2).T
        return means + rng.normal(0, bias, 3) + rng.normal(0, noise, means.shape)

    gyro, accel = ideal_readings(pose, 1 / (scenario.rate_hz * points_a_sample))
    return (
        measured(gyro, scenario.gyro_noise_rad_per_s, scenario.gyro_bias_rad_per_s),
        measured(accel, scenario.accel_noise_mps2, scenario.accel_bias_mps2),
    )

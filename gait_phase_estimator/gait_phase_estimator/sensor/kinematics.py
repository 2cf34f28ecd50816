"""Rough gravity and velocity in the sensor's own axes.

They are inputs of the networks, which would otherwise have to learn to integrate. Velocity tells a step from a tap,
and a foot that is still flying from one that has landed flat. Five numbers that are the same in any axes follow, so
that contact needs no mounting.
"""

import math
from collections.abc import Sequence

from gait_phase_common.samples import GRAVITY_MPS2, Vector
from gait_phase_estimator.sensor.ticks import TICK_S
from gait_phase_estimator.sensor.traits import Traits

VECTOR_VALUES, KINEMATIC_VALUES = 12, 17
GRAVITY, TURNING, SPEED, CLIMB = slice(6, 9), 12, 14, 15  # places in a row
_GRAVITY_PULL_AT_REST, _VELOCITY_LEAK_AT_REST = TICK_S / 0.15, TICK_S / 0.05
_UNREST_KEPT = math.exp(-TICK_S / 0.04)


class Kinematics:
    def __init__(self, traits: Traits) -> None:
        self._gravity_pull, self._velocity_leak = TICK_S / traits.gravity_memory_s, TICK_S / traits.velocity_memory_s
        self.reset()

    def reset(self) -> None:
        self._state = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        self._unrest = 0.0
        self._ticks = 0

    def up(self) -> Vector:
        """Gravity without the share that a change of velocity has put into it, in m/s²."""
        gx, gy, gz, vx, vy, vz = self._state
        pull_hz = self._gravity_pull / TICK_S
        return gx - pull_hz * vx, gy - pull_hz * vy, gz - pull_hz * vz

    def update(self, tick: Sequence[float]) -> tuple[float, ...]:
        """Gyro, accel, gravity and velocity; then turning, jolt, level speed, climb, and pitch rate along the path."""
        wx, wy, wz, ax, ay, az = tick
        gx, gy, gz, vx, vy, vz = self._state
        rate = math.hypot(wx, wy, wz)
        # A fixed vector seems to turn the other way.
        angle = rate * TICK_S
        cosine, sine = math.cos(angle), math.sin(angle) / (rate + 1e-12)
        along = (1 - cosine) / (rate * rate + 1e-12)
        dot = along * (wx * gx + wy * gy + wz * gz)
        nx = cosine * gx + sine * (gy * wz - gz * wy) + dot * wx
        ny = cosine * gy + sine * (gz * wx - gx * wz) + dot * wy
        nz = cosine * gz + sine * (gx * wy - gy * wx) + dot * wz
        dot = along * (wx * vx + wy * vy + wz * vz)
        vx, vy, vz = (
            cosine * vx + sine * (vy * wz - vz * wy) + dot * wx,
            cosine * vy + sine * (vz * wx - vx * wz) + dot * wy,
            cosine * vz + sine * (vx * wy - vy * wx) + dot * wz,
        )
        jolt = math.hypot(ax, ay, az) - GRAVITY_MPS2
        unrest, earlier = rate / 0.7 + abs(jolt) / 2, self._unrest * _UNREST_KEPT
        self._unrest = unrest = unrest if unrest > earlier else earlier
        rest = math.exp(-unrest * unrest)
        self._ticks += 1
        pull = self._gravity_pull + rest * _GRAVITY_PULL_AT_REST
        if pull * self._ticks < 1:
            pull = 1 / self._ticks
        # The tick's mean acceleration belongs to its middle.
        dx, dy, dz = ax - (gx + nx) / 2, ay - (gy + ny) / 2, az - (gz + nz) / 2
        kept = (1 - self._velocity_leak - rest * _VELOCITY_LEAK_AT_REST) * (self._ticks > 1)
        gx, gy, gz = nx + pull * dx, ny + pull * dy, nz + pull * dz
        vx, vy, vz = kept * (vx + dx * TICK_S), kept * (vy + dy * TICK_S), kept * (vz + dz * TICK_S)
        self._state = gx, gy, gz, vx, vy, vz
        # Up across the velocity points to the left of the path.
        nx, ny, nz = gy * vz - gz * vy, gz * vx - gx * vz, gx * vy - gy * vx
        speed, climb = math.hypot(nx, ny, nz) / GRAVITY_MPS2, (gx * vx + gy * vy + gz * vz) / GRAVITY_MPS2
        pitching = (wx * nx + wy * ny + wz * nz) / (GRAVITY_MPS2 * (speed + 0.3))
        return wx, wy, wz, ax, ay, az, gx, gy, gz, vx, vy, vz, rate, jolt, speed, climb, pitching

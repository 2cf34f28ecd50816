"""InvenSense's MPU-6050 and MPU-9250, without the latter's magnetometer."""

import math
import struct
from collections.abc import Mapping
from typing import ClassVar

from imu_drivers.devices.registers import RegisterDevice
from imu_drivers.reading import STANDARD_GRAVITY_MPS2, Ranges, Reading

_SMPLRT_DIV, _CONFIG, _GYRO_CONFIG, _ACCEL_CONFIG, _ACCEL_CONFIG_2 = 0x19, 0x1A, 0x1B, 0x1C, 0x1D
_INT_ENABLE, _PWR_MGMT_1 = 0x38, 0x6B
_AWAKE_ON_GYRO_CLOCK, _WIDEST_RANGE, _DATA_READY = 0x01, 0x18, 0x01
_COUNTS_PER_DPS = (131.0, 65.5, 32.8, 16.4)


class Mpu6050(RegisterDevice):
    addresses = (0x68, 0x69)
    identity_register = 0x75
    # Boards sold as MPU-9250 often carry an MPU-6500 (0x70) or MPU-9255 (0x73).
    identities: ClassVar = {0x68: "mpu6050", 0x70: "mpu9250", 0x71: "mpu9250", 0x73: "mpu9250"}
    reset_command, reset_time_s = (_PWR_MGMT_1, 0x80), 0.1
    range_register = _ACCEL_CONFIG
    status_register, ready_mask = 0x3A, _DATA_READY
    data_register, data_size = 0x3B, 14

    def settings(self) -> dict[int, int]:
        rate_hz = self.parameters.rate_hz
        return {
            _PWR_MGMT_1: _AWAKE_ON_GYRO_CLOCK,
            _CONFIG: 1 if rate_hz >= 400 else 2 if rate_hz >= 200 else 3,  # about 185, 95 or 42 Hz of bandwidth
            _SMPLRT_DIV: min(round(1000 / rate_hz) - 1, 255),
            _GYRO_CONFIG: _WIDEST_RANGE,
            _ACCEL_CONFIG: _WIDEST_RANGE,
            _INT_ENABLE: _DATA_READY,
        }

    def adopt(self, settings: Mapping[int, int]) -> None:
        gyro, accel = settings[_GYRO_CONFIG] >> 3 & 3, settings[_ACCEL_CONFIG] >> 3 & 3
        self.ranges = Ranges.of(250 << gyro, 2 << accel)
        self.rate_hz = (1000 if 1 <= settings[_CONFIG] & 7 <= 6 else 8000) / (1 + settings[_SMPLRT_DIV])
        self._radps = math.radians(1 / _COUNTS_PER_DPS[gyro])
        self._mps2 = STANDARD_GRAVITY_MPS2 / (16384 >> accel)

    def decode(self, block: bytes) -> Reading:
        ax, ay, az, _temperature, gx, gy, gz = struct.unpack(">7h", block)
        radps, mps2 = self._radps, self._mps2
        return Reading((gx * radps, gy * radps, gz * radps), (ax * mps2, ay * mps2, az * mps2))


class Mpu9250(Mpu6050):
    def settings(self) -> dict[int, int]:
        settings = super().settings()
        return {**settings, _ACCEL_CONFIG_2: settings[_CONFIG]}  # its accelerometer has a filter of its own

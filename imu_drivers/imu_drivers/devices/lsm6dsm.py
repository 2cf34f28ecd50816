"""ST's LSM6DSM."""

import math
import struct
from collections.abc import Mapping
from typing import ClassVar

from imu_drivers.devices.registers import RegisterDevice
from imu_drivers.reading import STANDARD_GRAVITY_MPS2, Ranges, Reading

_CTRL1_XL, _CTRL2_G, _CTRL3_C = 0x10, 0x11, 0x12
_WHOLE_SAMPLES_IN_ONE_READ = 0x44
_16_G, _2000_DPS, _125_DPS = 0x04, 0x0C, 0x02
_RATES_HZ = {1: 12.5, 2: 26.0, 3: 52.0, 4: 104.0, 5: 208.0, 6: 416.0, 7: 833.0}
_ACCEL_RANGES_G = (2, 16, 4, 8)
_GYRO_RANGES_DPS = (250, 500, 1000, 2000)


class Lsm6dsm(RegisterDevice):
    addresses = (0x6A, 0x6B)
    identity_register = 0x0F
    identities: ClassVar = {0x6A: "lsm6dsm"}
    reset_command, reset_time_s = (_CTRL3_C, 0x01), 0.02
    range_register = _CTRL1_XL
    status_register, ready_mask = 0x1E, 0x03
    data_register, data_size = 0x22, 12

    def settings(self) -> dict[int, int]:
        rate = min(_RATES_HZ, key=lambda code: abs(_RATES_HZ[code] - self.parameters.rate_hz)) << 4
        return {_CTRL3_C: _WHOLE_SAMPLES_IN_ONE_READ, _CTRL1_XL: rate | _16_G, _CTRL2_G: rate | _2000_DPS}

    def adopt(self, settings: Mapping[int, int]) -> None:
        accel, gyro = settings[_CTRL1_XL], settings[_CTRL2_G]
        accel_g = _ACCEL_RANGES_G[accel >> 2 & 3]
        gyro_dps = 125 if gyro & _125_DPS else _GYRO_RANGES_DPS[gyro >> 2 & 3]
        self.ranges = Ranges.of(gyro_dps, accel_g)
        self.rate_hz = _RATES_HZ.get(min(accel, gyro) >> 4, self.parameters.rate_hz)
        # ST's own figures: the range over 32768 would make the gyro read 13 % low.
        self._radps = math.radians(0.070 * gyro_dps / 2000)
        self._mps2 = 0.488e-3 * accel_g / 16 * STANDARD_GRAVITY_MPS2

    def decode(self, block: bytes) -> Reading:
        gx, gy, gz, ax, ay, az = struct.unpack("<6h", block)
        radps, mps2 = self._radps, self._mps2
        return Reading((gx * radps, gy * radps, gz * radps), (ax * mps2, ay * mps2, az * mps2))

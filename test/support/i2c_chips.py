"""Register models of I2C sensors, behind the kernel call that the real smbus2 makes."""

import errno
import math
import struct
import time

from smbus2 import smbus2

from support.imu_wire import G, swaying


def attach(monkeypatch, path, *chips):
    """Make a bus with these chips on it, and return its path."""
    selected = {}

    def ioctl(descriptor, request, argument):
        if request == smbus2.I2C_SLAVE:
            selected[descriptor] = argument
        elif request == smbus2.I2C_SMBUS:
            chip = next((chip for chip in chips if chip.address == selected[descriptor] and chip.connected), None)
            if chip is None:
                raise OSError(errno.EREMOTEIO, "Remote I/O error")
            data = argument.data.contents
            if argument.read_write == smbus2.I2C_SMBUS_WRITE:
                chip.write(argument.command, data.byte)
            elif argument.size == smbus2.I2C_SMBUS_BYTE_DATA:
                data.byte = chip.read(argument.command, 1)[0]
            else:
                data.block[1 : data.byte + 1] = chip.read(argument.command, data.byte)

    monkeypatch.setattr(smbus2, "ioctl", ioctl)
    path.touch()
    return str(path)


def _counts(values, per_count):
    return [max(-32768, min(32767, round(value / per_count))) for value in values]


class _Chip:
    """Measures in real time, at the rate and ranges that its registers say, and holds only the newest sample."""

    def __init__(self, address, identity, motion):
        self.address, self.identity, self.motion = address, identity, motion
        self.connected = True
        self.writes = []
        self._start_s = time.monotonic()
        self._last_read = None
        self.reset()

    def write(self, register, value):
        self.writes.append((register, value))
        if (register, value) == self.RESET:
            self.reset()
        else:
            self.registers[register] = value

    def read(self, register, count):
        number = int((time.monotonic() - self._start_s) * self.rate_hz())
        if register == self.STATUS:
            return [self.READY if self.rate_hz() and number != self._last_read else 0]
        if register == self.DATA:
            self._last_read = number
            return list(self.sample(*self.motion(number))[:count])
        return [self.registers.get(register + offset, 0) for offset in range(count)]


class Lsm6dsmChip(_Chip):
    RESET, STATUS, READY, DATA = (0x12, 0x01), 0x1E, 0x07, 0x22

    def __init__(self, address=0x6A, identity=0x6A, motion=swaying):
        super().__init__(address, identity, motion)

    def reset(self):
        self.registers = {0x0F: self.identity, 0x10: 0, 0x11: 0, 0x12: 0x04}

    def rate_hz(self):
        return {0: 0, 3: 52, 4: 104, 5: 208}[min(self.registers[0x10], self.registers[0x11]) >> 4]

    def sample(self, gyro, accel):
        milli_g = {0: 0.061, 1: 0.488, 2: 0.122, 3: 0.244}[self.registers[0x10] >> 2 & 3]
        milli_dps = {0: 8.75, 1: 4.375, 2: 17.5, 4: 35, 6: 70}[self.registers[0x11] >> 1 & 7]
        return struct.pack("<6h", *_counts(gyro, math.radians(milli_dps / 1000)), *_counts(accel, milli_g / 1000 * G))


class MpuChip(_Chip):
    """Identity 68 is an MPU-6050, which starts asleep; 71 an MPU-9250, which starts awake at its smallest ranges."""

    RESET, STATUS, READY, DATA = (0x6B, 0x80), 0x3A, 0x01, 0x3B

    def __init__(self, address=0x68, identity=0x68, motion=swaying):
        super().__init__(address, identity, motion)

    def reset(self):
        power = 0x40 if self.identity == 0x68 else 0x01
        self.registers = {0x75: self.identity, 0x6B: power, 0x19: 0, 0x1A: 0, 0x1B: 0, 0x1C: 0}

    def rate_hz(self):
        base_hz = 1000 if 1 <= self.registers[0x1A] <= 6 else 8000
        return 0 if self.registers[0x6B] & 0x40 else base_hz / (1 + self.registers[0x19])

    def sample(self, gyro, accel):
        per_dps = {0x00: 131, 0x08: 65.5, 0x10: 32.8, 0x18: 16.4}[self.registers[0x1B]]
        per_g = {0x00: 16384, 0x08: 8192, 0x10: 4096, 0x18: 2048}[self.registers[0x1C]]
        return struct.pack(">7h", *_counts(accel, G / per_g), -3000, *_counts(gyro, math.radians(1 / per_dps)))

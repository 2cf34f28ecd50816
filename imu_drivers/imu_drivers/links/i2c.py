"""An I2C bus of Linux, through smbus2."""

import errno
from contextlib import suppress

import smbus2

from imu_drivers.links import LinkError

_OPEN_ADVICE: dict[int | None, str] = {
    errno.ENOENT: "does not exist; enable I2C (raspi-config on a Raspberry Pi), and set 'port' from 'ls /dev/i2c-*'",
    errno.EACCES: "permission denied; run 'sudo usermod -aG i2c $USER', then log in again",
}


class I2cLink:
    """The registers of the chip at `address`."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._bus = smbus2.SMBus()
        self.address = 0

    def open(self) -> None:
        try:
            self._bus.open(self._path)
        except OSError as error:
            other = f"is not an I2C bus ({error.strerror}); set 'port' to one such as /dev/i2c-1"
            raise LinkError(f"{self._path}: {_OPEN_ADVICE.get(error.errno, other)}") from error

    def read_byte(self, register: int) -> int:
        try:
            return int(self._bus.read_byte_data(self.address, register))
        except OSError as error:
            raise self._no_answer(error) from error

    def read_block(self, register: int, count: int) -> bytes:
        try:
            return bytes(self._bus.read_i2c_block_data(self.address, register, count))
        except OSError as error:
            raise self._no_answer(error) from error

    def write_byte(self, register: int, value: int) -> None:
        try:
            self._bus.write_byte_data(self.address, register, value)
        except OSError as error:
            raise self._no_answer(error) from error

    def close(self) -> None:
        with suppress(OSError):
            self._bus.close()

    def _no_answer(self, error: OSError) -> LinkError:
        if error.errno == errno.EBUSY:
            return LinkError(f"{self._path}: a kernel driver holds address {self.address:#04x}; unload it")
        return LinkError(
            f"{self._path}: no answer at address {self.address:#04x}; check the wiring and power, "
            "and that 'i2cdetect' shows the chip"
        )

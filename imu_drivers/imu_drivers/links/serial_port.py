"""A serial port."""

import errno
import os
import select
import termios
from contextlib import suppress

import serial

from imu_drivers.links import READ_TIMEOUT_S, LinkError

DEFAULT_BAUD = 115200
_WRITE_TIMEOUT_S = 1.0

_IN_USE = "is in use; stop the other driver or serial monitor that has it open"
_FORBIDDEN = "permission denied; run 'sudo usermod -aG dialout $USER', then log in again"
_OPEN_ADVICE: dict[int | None, str] = {
    errno.ENOENT: "does not exist; plug the sensor in, or set 'port' to a name from 'ls /dev/serial/by-id'",
    errno.EACCES: _FORBIDDEN,
    errno.EPERM: _FORBIDDEN,
    errno.EBUSY: _IN_USE,
    errno.EAGAIN: _IN_USE,
}
_PORT_ERRORS = (OSError, ValueError, termios.error)


class SerialLink:
    ready = True

    def __init__(self, path: str, baud: int) -> None:
        self._path = path
        # Exclusive, since two readers would each get half of every packet.
        self._port = serial.Serial(baudrate=baud or DEFAULT_BAUD, exclusive=True)
        self._port.port = path

    @property
    def garbage_advice(self) -> str:
        return "the baud rate is probably wrong: set 'baud' to the sensor's, and check 'device'"

    @property
    def baud(self) -> int:
        return int(self._port.baudrate)

    def set_baud(self, baud: int) -> None:
        try:
            self._port.baudrate = baud
        except _PORT_ERRORS as error:
            raise LinkError(f"{self._path}: cannot run at {baud} baud; set 'baud' to the sensor's") from error

    def open(self) -> None:
        try:
            self._port.open()
        except _PORT_ERRORS as error:
            other = f"cannot be opened as a serial port ({error}); check 'port' and 'baud'"
            raise LinkError(f"{self._path}: {_OPEN_ADVICE.get(getattr(error, 'errno', None), other)}") from error
        # USB adapters otherwise hold bytes for 16 ms. Many ports have no such setting.
        with suppress(ValueError, NotImplementedError):
            self._port.set_low_latency_mode(True)

    def read(self) -> bytes:
        # pyserial's own read waits for a given count, which would take two calls for every packet.
        try:
            descriptor = self._port.fileno()
            if not select.select([descriptor], [], [], READ_TIMEOUT_S)[0]:
                return b""
            data = os.read(descriptor, 65536)
        except BlockingIOError:
            return b""
        except OSError as error:
            raise self._unplugged() from error
        if not data:
            raise self._unplugged()
        return data

    def write(self, data: bytes) -> None:
        # pyserial's own write would take a stall of this process for a time-out of the port.
        try:
            descriptor = self._port.fileno()
            while data:
                if not select.select([], [descriptor], [], _WRITE_TIMEOUT_S)[1]:
                    raise LinkError(f"{self._path}: the port takes no more bytes; unplug the sensor and plug it in")
                data = data[os.write(descriptor, data) :]
        except OSError as error:
            raise self._unplugged() from error

    def close(self) -> None:
        with suppress(OSError):
            self._port.close()

    def _unplugged(self) -> LinkError:
        return LinkError(f"{self._path}: the sensor was unplugged; plug it in again, and the driver will reopen it")

"""WitMotion's WT901 family, over a serial port or Bluetooth LE."""

import time

from gait_phase_common.parameters import ParameterError
from imu_drivers.devices.base import StreamDevice
from imu_drivers.devices.parameters import DeviceParameters
from imu_drivers.devices.witmotion_frames import ACCEL_RANGE_G, GYRO_RANGE_DPS, LONG, SHORT, WitMotionDecoder
from imu_drivers.links.bluetooth import BluetoothLink, is_bluetooth_address
from imu_drivers.links.serial_port import DEFAULT_BAUD, SerialLink
from imu_drivers.reading import Ranges, Reading

# These end in 9a34fb, where Bluetooth's own end in 9b34fb.
_NOTIFY_UUID = "0000ffe4-0000-1000-8000-00805f9a34fb"
_WRITE_UUID = "0000ffe9-0000-1000-8000-00805f9a34fb"

_SAVE, _CONTENT, _RATE, _BAUD, _BANDWIDTH, _UNLOCK = 0x00, 0x02, 0x03, 0x04, 0x1F, 0x69
_KEY = 0xB588
_ACCEL_GYRO_ANGLES = 0x0E
_DEFAULT_BAUD_CODE = 0x06
# For each rate, its code and that of the narrowest bandwidth above it, as the maker advises for 100 Hz.
_RATE_CODES = {10: (0x06, 4), 20: (0x07, 4), 50: (0x08, 2), 100: (0x09, 1), 200: (0x0B, 0)}
# All that the maker's own search tries, the likeliest first.
_BAUDS = (DEFAULT_BAUD, 9600, 230400, 921600, 460800, 57600, 38400, 19200, 4800, 2400)
_BITS_A_SAMPLE = 3 * SHORT * 10
_COMMAND_GAP_S = 0.1
_LISTEN_S = 0.4  # four samples at the factory's rate


def _listen_until_s(port: SerialLink) -> float:
    """A sensor on a slow line lowers its rate to what the line carries."""
    return time.monotonic() + max(_LISTEN_S, 5 * _BITS_A_SAMPLE / port.baud)


class WitMotion(StreamDevice[WitMotionDecoder]):
    has_orientation = True
    ranges = Ranges.of(GYRO_RANGE_DPS, ACCEL_RANGE_G)
    top_rate_hz = 200.0

    def __init__(self, parameters: DeviceParameters) -> None:
        wireless = is_bluetooth_address(parameters.port)
        link = BluetoothLink(parameters.port, _NOTIFY_UUID, _WRITE_UUID) if wireless else None
        super().__init__(parameters, WitMotionDecoder(), link)
        self._next_baud_s = 0.0
        if parameters.configure:
            self.rate_hz = min(_RATE_CODES, key=lambda rate_hz: abs(rate_hz - parameters.rate_hz))
            if not wireless and 0 < parameters.baud < self.rate_hz * _BITS_A_SAMPLE:
                raise ParameterError(
                    f"parameter 'baud' is {parameters.baud}, too slow for {self.rate_hz:g} Hz; "
                    "lower 'rate_hz', or leave 'baud' out and the driver will raise it"
                )

    def configure(self) -> None:
        port = self._port_of_unknown_baud()
        if port:
            self._find_baud(port)
        rate_code, bandwidth_code = _RATE_CODES[int(self.rate_hz)]
        self._send(_UNLOCK, _KEY)
        if isinstance(self.link, SerialLink) and self.decoder.frame_size != LONG:
            self._send(_CONTENT, _ACCEL_GYRO_ANGLES)
        self._send(_BANDWIDTH, bandwidth_code)
        self._send(_RATE, rate_code)
        if port and port.baud < min(DEFAULT_BAUD, 2 * self.rate_hz * _BITS_A_SAMPLE):
            self._send(_BAUD, _DEFAULT_BAUD_CODE)
            self._send(_SAVE, 0)  # for a sensor that changes speed only once it has saved
            port.set_baud(DEFAULT_BAUD)
            self._send(_UNLOCK, _KEY)
        self._send(_SAVE, 0)

    def read(self) -> list[Reading]:
        readings = super().read()
        port = self._port_of_unknown_baud()
        if port and not self.hears_garbage:
            self._next_baud_s = _listen_until_s(port)
        elif port and time.monotonic() > self._next_baud_s:
            port.set_baud(_BAUDS[(_BAUDS.index(port.baud) + 1) % len(_BAUDS)])
            self._next_baud_s = _listen_until_s(port)
        return readings

    def _port_of_unknown_baud(self) -> SerialLink | None:
        return self.link if isinstance(self.link, SerialLink) and not self.parameters.baud else None

    def _find_baud(self, port: SerialLink) -> None:
        for baud in _BAUDS:
            port.set_baud(baud)
            deadline_s = _listen_until_s(port)
            while time.monotonic() < deadline_s:
                if super().read():
                    return
        port.set_baud(DEFAULT_BAUD)

    def _send(self, register: int, value: int) -> None:
        """No command is answered. Reading meanwhile keeps samples at the old rate from piling up."""
        self.link.write(bytes((0xFF, 0xAA, register)) + value.to_bytes(2, "little"))
        deadline_s = time.monotonic() + _COMMAND_GAP_S
        while time.monotonic() < deadline_s:
            super().read()

"""The Xsens (Movella) DOT over Bluetooth LE, after the maker's BLE service specification XD0506P, revision C."""

import math
import struct

from gait_phase_common.parameters import ParameterError
from imu_drivers.devices.base import Decoder, StreamDevice
from imu_drivers.devices.parameters import DeviceParameters
from imu_drivers.links.bluetooth import BluetoothLink, is_bluetooth_address
from imu_drivers.reading import Ranges, Reading, is_measurement, unit_quaternion

_DEVICE_CONTROL, _MEASUREMENT_CONTROL, _LONG_PAYLOAD = (
    f"1517{number}-4947-11e9-8646-d663bd873d93" for number in (1002, 2001, 2002)
)
# Custom mode 5 is the only one with orientation, acceleration and rate: µs, w x y z, m/s², deg/s.
_MODE, _PAYLOAD = 26, struct.Struct("<I10f")
_STOP, _START = (bytes((1, action, _MODE)) for action in (0, 1))
# Of the device control's 32 bytes, the first marks the fields that count.
_ONLY_THE_RATE, _SETTINGS = 1 << 4, struct.Struct("<B23xH6x")
_STREAMING_RATES_HZ = (1, 4, 10, 12, 15, 20, 30, 60)


class _PayloadLink(BluetoothLink):
    """Payloads have no mark to find them by, so each notification is cut to one. One that is too short becomes NaN."""

    garbage_advice = "its notifications are cut short; use an adapter of Bluetooth 4.2 or later"

    def _on_notification(self, sender: object, data: bytearray) -> None:
        whole = len(data) >= _PAYLOAD.size
        super()._on_notification(sender, data[: _PAYLOAD.size] if whole else bytearray(b"\xff" * _PAYLOAD.size))


class DotDecoder(Decoder):
    """Takes whole payloads."""

    def feed(self, data: bytes) -> list[Reading]:
        readings = []
        for time_us, *values in _PAYLOAD.iter_unpack(data):
            if is_measurement(tuple(values)):
                ax, ay, az, wx, wy, wz = values[4:]
                gyro = (math.radians(wx), math.radians(wy), math.radians(wz))
                readings.append(Reading(gyro, (ax, ay, az), unit_quaternion(*values[:4]), time_us / 1e6))
            else:
                self.checksum_errors += 1
        return readings

    def reset(self) -> None:
        """It keeps nothing between calls."""


class XsensDot(StreamDevice[DotDecoder]):
    has_orientation = True
    ranges = Ranges.of(gyro_dps=2000, accel_g=16)
    top_rate_hz = 60.0

    def __init__(self, parameters: DeviceParameters) -> None:
        self._radio = _PayloadLink(parameters.port, _LONG_PAYLOAD, _MEASUREMENT_CONTROL, farewell=_STOP)
        super().__init__(parameters, DotDecoder(), self._radio)
        if not is_bluetooth_address(parameters.port):
            raise ParameterError(f"parameter 'port' is {parameters.port!r}; a DOT's is an address, D4:22:CD:...")
        if not parameters.configure:
            raise ParameterError("parameter 'configure' is false, but a DOT sends nothing until it is told to")
        self.rate_hz = min(_STREAMING_RATES_HZ, key=lambda rate_hz: abs(rate_hz - parameters.rate_hz))

    def configure(self) -> None:
        """The rate cannot be changed during a measurement, which an earlier program may have left running."""
        self._radio.write(_STOP)
        self._radio.write(_SETTINGS.pack(_ONLY_THE_RATE, int(self.rate_hz)), _DEVICE_CONTROL)
        self._radio.write(_START)

    def explain_silence(self) -> str:
        if self.link.ready and not self.hears_garbage:
            return "connected, but nothing arrives; stop any recording on the sensor, and update its firmware"
        return super().explain_silence()

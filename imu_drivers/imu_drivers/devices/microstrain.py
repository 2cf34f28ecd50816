"""MicroStrain 3DM-GX4, GX5 and CV7: their set-up, in the older and the newer dialect."""

import re
import struct
import time
from collections.abc import Sequence
from contextlib import suppress

from imu_drivers.devices import mip
from imu_drivers.devices.base import StreamDevice
from imu_drivers.devices.parameters import DeviceParameters
from imu_drivers.links import LinkError
from imu_drivers.reading import Ranges, Reading

_IDLE, _RESUME, _IDENTITY, _IDENTITY_REPLY = 0x02, 0x06, 0x03, 0x81
_BASE_RATE, _BASE_RATE_REPLY, _FORMAT, _STREAM = 0x0E, 0x8E, 0x0F, 0x11
# The older dialect has its own codes for each data set.
_LEGACY_BASE_RATE = {mip.SENSOR_SET: (0x06, 0x83), mip.FILTER_SET: (0x0B, 0x8A)}
_LEGACY_FORMAT = {mip.SENSOR_SET: 0x08, mip.FILTER_SET: 0x0A}
_LEGACY_STREAM = {mip.SENSOR_SET: 0x01, mip.FILTER_SET: 0x03}
_RANGE, _RANGE_REPLY, _RANGES, _RANGES_REPLY = 0x52, 0xD2, 0x53, 0xD3
_ACCELEROMETER, _GYROSCOPE = 1, 2
_RANGE_ENTRY = struct.Struct(">Bf")  # a setting, and its range in g or deg/s
_WANTED_G, _WANTED_DPS = 16, 2000
_OPTIONS_BYTES = 16  # the identity ends with them, as in "8g,300dps"
_APPLY, _READ = 0x01, 0x02
_REPLY_TIMEOUT_S = 0.5
_TRIES = 3


class MicroStrain(StreamDevice[mip.MipDecoder]):
    has_orientation = True

    def __init__(self, parameters: DeviceParameters) -> None:
        super().__init__(parameters, mip.MipDecoder())
        self._legacy = False
        self._started_stream = False
        self._first_readings: list[Reading] = []

    def configure(self) -> None:
        if self._command(mip.BASE_SET, _IDLE) is None:
            raise LinkError(
                f"{self.parameters.port}: no MicroStrain answers; check its power and cable; "
                f"otherwise {self.link.garbage_advice}"
            )
        self._set_ranges()
        fields = self._set_sensor_format()
        self._switch_stream(mip.FILTER_SET, on=mip.QUATERNION not in fields and self._set_filter_format())
        if not self._switch_stream(mip.SENSOR_SET, on=True):
            raise self._refused("to stream")
        self._started_stream = True
        if self._command(mip.BASE_SET, _RESUME) is None:
            raise self._refused("to resume")

    def read(self) -> list[Reading]:
        first, self._first_readings = self._first_readings, []
        return first or super().read()

    def close(self) -> None:
        if self._started_stream:
            with suppress(LinkError):
                self.link.write(mip.encode(mip.BASE_SET, _IDLE))
        self._started_stream = False
        self._first_readings = []
        super().close()

    def _set_ranges(self) -> None:
        """An older device has fixed ranges, which only the text of its options tells."""
        options = (self._command(mip.BASE_SET, _IDENTITY) or {}).get(_IDENTITY_REPLY, b"")[-_OPTIONS_BYTES:]
        fixed_dps, fixed_g = (
            float(found[1]) if (found := re.search(rb"(\d+) *" + unit, options)) else 0.0 for unit in (b"d", b"g")
        )
        self.ranges = Ranges.of(
            self._widen(_GYROSCOPE, _WANTED_DPS) or fixed_dps, self._widen(_ACCELEROMETER, _WANTED_G) or fixed_g
        )

    def _widen(self, sensor: int, wanted: float) -> float:
        """Ask for the first range that is enough, or else the widest. Returns the one in force, or 0 if unknown."""
        entries = (self._command(mip.SETUP_SET, _RANGES, bytes((sensor,))) or {}).get(_RANGES_REPLY, b"")[2:]
        if not entries or len(entries) % _RANGE_ENTRY.size:
            return 0.0
        ranges: dict[int, float] = dict(_RANGE_ENTRY.iter_unpack(entries))
        best = max(ranges, key=lambda setting: (min(ranges[setting], wanted), -ranges[setting]))
        self._command(mip.SETUP_SET, _RANGE, bytes((_APPLY, sensor, best)))
        reply = (self._command(mip.SETUP_SET, _RANGE, bytes((_READ, sensor))) or {}).get(_RANGE_REPLY, b"")
        return ranges.get(reply[-1], 0.0) if reply else 0.0

    def _set_sensor_format(self) -> Sequence[int]:
        """Find the dialect, and ask for the richest packet that the device accepts."""
        for self._legacy in (False, True):
            base_rate_hz = self._base_rate_hz(mip.SENSOR_SET)
            if not base_rate_hz:
                continue
            decimation = self._decimation(base_rate_hz)
            self.rate_hz = base_rate_hz / decimation
            clocks = [[mip.GPS_TIME], []] if self._legacy else [[mip.REFERENCE_TIME], [mip.GPS_TIME], []]
            for clock in clocks:
                for orientation in ([mip.QUATERNION], []):
                    fields = [mip.ACCEL, mip.GYRO, *orientation, *clock]
                    if self._set_format(mip.SENSOR_SET, fields, decimation):
                        return fields
        raise self._refused(f"to send gyro and accelerometer at {self.parameters.rate_hz:g} Hz")

    def _set_filter_format(self) -> bool:
        base_rate_hz = self._base_rate_hz(mip.FILTER_SET)
        return bool(base_rate_hz) and self._set_format(
            mip.FILTER_SET, [mip.FILTER_QUATERNION], self._decimation(base_rate_hz)
        )

    def _decimation(self, base_rate_hz: int) -> int:
        return max(1, round(base_rate_hz / self.parameters.rate_hz))

    def _base_rate_hz(self, data_set: int) -> int:
        if self._legacy:
            code, reply_code = _LEGACY_BASE_RATE[data_set]
            reply = self._command(mip.SETUP_SET, code)
        else:
            reply, reply_code = self._command(mip.SETUP_SET, _BASE_RATE, bytes((data_set,))), _BASE_RATE_REPLY
        return int.from_bytes((reply or {}).get(reply_code, b"")[-2:], "big")

    def _set_format(self, data_set: int, fields: Sequence[int], decimation: int) -> bool:
        code, head = (_LEGACY_FORMAT[data_set], [_APPLY]) if self._legacy else (_FORMAT, [_APPLY, data_set])
        entries = b"".join(struct.pack(">BH", field, decimation) for field in fields)
        return self._command(mip.SETUP_SET, code, bytes([*head, len(fields)]) + entries) is not None

    def _switch_stream(self, data_set: int, *, on: bool) -> bool:
        selector = _LEGACY_STREAM[data_set] if self._legacy else data_set
        return self._command(mip.SETUP_SET, _STREAM, bytes((_APPLY, selector, on))) is not None

    def _command(self, descriptor_set: int, code: int, data: bytes = b"") -> mip.Fields | None:
        """The reply, or None if the device refuses or stays silent. Data packets may arrive around it."""
        self.decoder.replies.clear()
        for _ in range(_TRIES):
            self.link.write(mip.encode(descriptor_set, code, data))
            deadline_s = time.monotonic() + _REPLY_TIMEOUT_S
            while time.monotonic() < deadline_s:
                self._first_readings = super().read()
                if reply := self.decoder.replies.get((descriptor_set, code)):
                    return None if reply[mip.ACKNOWLEDGEMENT][1] else reply
        return None

    def _refused(self, what: str) -> LinkError:
        return LinkError(
            f"{self.parameters.port}: the MicroStrain refused {what}; try another 'rate_hz', "
            "or set it up with its maker's software and use configure:=false"
        )

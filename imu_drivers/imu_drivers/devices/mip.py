"""MicroStrain's MIP protocol: `75 65 | set | length | fields | checksum`, a field being `length | code | data`."""

import math
import struct
from itertools import accumulate

from imu_drivers.devices.base import Decoder
from imu_drivers.reading import (
    STANDARD_GRAVITY_MPS2,
    Quaternion,
    Reading,
    from_euler,
    is_measurement,
    unit_quaternion,
)

BASE_SET, SETUP_SET, SENSOR_SET, FILTER_SET = 0x01, 0x0C, 0x80, 0x82
ACCEL, GYRO, QUATERNION, EULER, GPS_TIME, REFERENCE_TIME = 0x04, 0x05, 0x0A, 0x0C, 0x12, 0xD5
FILTER_QUATERNION, FILTER_EULER = 0x03, 0x05
ACKNOWLEDGEMENT = 0xF1

Fields = dict[int, bytes]

_SYNC = b"\x75\x65"
_OVERHEAD = 6
_WEEK_S = 604_800
# An orientation may come in packets of its own, at a lower rate; it serves this many samples.
_ORIENTATION_SAMPLES = 10
_VECTOR = struct.Struct(">3f")


def _checksum(data: bytes) -> bytes:
    return bytes((sum(data) & 0xFF, sum(accumulate(data)) & 0xFF))


def encode(descriptor_set: int, code: int, data: bytes = b"") -> bytes:
    """A packet of one field."""
    body = _SYNC + bytes((descriptor_set, len(data) + 2, len(data) + 2, code)) + data
    return body + _checksum(body)


def _split(payload: bytes) -> Fields | None:
    fields, at = {}, 0
    while at < len(payload):
        end = at + payload[at]
        if not at + 2 <= end <= len(payload):
            return None
        fields[payload[at + 1]] = payload[at + 2 : end]
        at = end
    return fields


def _orientation(quaternion: bytes, euler: bytes) -> Quaternion | None:
    """From forward-right-down in north-east-down, to forward-left-up in east-north-up."""
    if len(quaternion) == 16:
        w, x, y, z = (part * math.sqrt(0.5) for part in struct.unpack(">4f", quaternion))
        return unit_quaternion(w + z, x + y, x - y, w - z)
    if len(euler) == 12 and is_measurement(angles := _VECTOR.unpack(euler)):
        return from_euler(angles[0], -angles[1], math.pi / 2 - angles[2])
    return None


def _if_valid(field: bytes) -> bytes:
    """A field of the filter, without the flag that ends it."""
    return field[:-2] if field and field[-1] & 1 else b""


def _time_s(fields: Fields) -> float | None:
    if len(field := fields.get(REFERENCE_TIME, b"")) == 8:
        return int.from_bytes(field, "big") * 1e-9
    if len(field := fields.get(GPS_TIME, b"")) == 12:
        time_of_week_s, week, _ = struct.unpack(">dHH", field)
        return week * _WEEK_S + time_of_week_s if 0 <= time_of_week_s < 1e10 else None
    return None


class MipDecoder(Decoder):
    """`replies` holds the last answer to each command, by its set and code."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.replies: dict[tuple[int, int], Fields] = {}
        self._buffer = b""
        self._samples = 0
        self._skipped = 0
        self._orientations: dict[int, tuple[int, Quaternion]] = {}

    def feed(self, data: bytes) -> list[Reading]:
        buffer = self._buffer + data
        readings = []
        at = 0
        unfinished = None
        while (start := buffer.find(_SYNC, at)) >= 0:
            at = start + 2
            end = start + _OVERHEAD + (buffer[start + 3] if start + 3 < len(buffer) else 0)
            if end > len(buffer):
                # Look on: a cut packet, or noise that claims a great length, must not hold up the packets after it.
                unfinished = start if unfinished is None else unfinished
                continue
            intact = _checksum(buffer[start : end - 2]) == buffer[end - 2 : end]
            fields = _split(buffer[start + 4 : end - 2]) if intact else None
            if fields is None:
                if unfinished is None:
                    self._count_damage(buffer[start:end])
                continue
            if unfinished is not None:
                self._count_damage(buffer[unfinished:start])
            at, unfinished = end, None
            if reading := self._take(buffer[start + 2], fields):
                readings.append(reading)
        self._buffer = buffer[max(at, len(buffer) - 1) if unfinished is None else unfinished :]
        return readings

    def _count_damage(self, packet: bytes) -> None:
        self.checksum_errors += 1
        if self._samples and packet[2:3] == bytes((SENSOR_SET,)) and bytes((14, ACCEL)) in packet:
            self._skipped += 1

    def _take(self, descriptor_set: int, fields: Fields) -> Reading | None:
        orientation = None
        if descriptor_set == SENSOR_SET:
            orientation = _orientation(fields.get(QUATERNION, b""), fields.get(EULER, b""))
        elif descriptor_set == FILTER_SET:
            orientation = _orientation(
                *(_if_valid(fields.get(code, b"")) for code in (FILTER_QUATERNION, FILTER_EULER))
            )
        elif descriptor_set in (BASE_SET, SETUP_SET) and len(fields.get(ACKNOWLEDGEMENT, b"")) == 2:
            self.replies[descriptor_set, fields[ACKNOWLEDGEMENT][0]] = fields
        if orientation:
            self._orientations[descriptor_set] = (self._samples, orientation)
        return self._reading(fields) if descriptor_set == SENSOR_SET else None

    def _reading(self, fields: Fields) -> Reading | None:
        gyro, accel = fields.get(GYRO, b""), fields.get(ACCEL, b"")
        if len(gyro) != 12 or len(accel) != 12:
            return None
        gx, gy, gz, ax, ay, az = values = _VECTOR.unpack(gyro) + _VECTOR.unpack(accel)
        if not is_measurement(values):
            self._skipped += 1
            return None
        g = STANDARD_GRAVITY_MPS2
        reading = Reading((gx, -gy, -gz), (ax * g, -ay * g, -az * g), self._latest(), _time_s(fields), self._skipped)
        self._samples += 1
        self._skipped = 0
        return reading

    def _latest(self) -> Quaternion | None:
        # The two estimates differ a little, so taking turns between them would make the orientation shake.
        for descriptor_set in (SENSOR_SET, FILTER_SET):
            held = self._orientations.get(descriptor_set)
            if held and self._samples - held[0] < _ORIENTATION_SAMPLES:
                return held[1]
        return None

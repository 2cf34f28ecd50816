"""WitMotion's two formats: 11-byte frames of one quantity with a checksum, and 20-byte frames of all without one."""

import math
import re
import struct
from collections import deque

from imu_drivers.devices.base import Decoder
from imu_drivers.reading import STANDARD_GRAVITY_MPS2, Quaternion, Reading, from_euler, unit_quaternion

GYRO_RANGE_DPS, ACCEL_RANGE_G = 2000, 16
SHORT, LONG = 11, 20

_START = 0x55
_ACCEL, _GYRO, _ANGLES, _QUATERNION, _SHORT_REPLY, _COMBINED = 0x51, 0x52, 0x53, 0x59, 0x5F, 0x61
_HEADER = re.compile(rb"\x55(?:[\x50-\x5a\x5f\x61\x71]|\Z)")
_FULL_SCALE = 32768
_RADPS = math.radians(GYRO_RANGE_DPS) / _FULL_SCALE
_MPS2 = ACCEL_RANGE_G * STANDARD_GRAVITY_MPS2 / _FULL_SCALE
_RAD = math.pi / _FULL_SCALE
_SETTLED_S = 0.2
_FORMAT_MEMORY_BYTES = 100

Words = tuple[int, ...]


def _size(kind: int) -> int:
    return LONG if kind >= _COMBINED else SHORT


def _checksum_holds(frame: bytes) -> bool:
    return sum(frame[:10]) & 0xFF == frame[10]


def _is_plausible(frame: bytes) -> bool:
    """Under 4 g and with a possible pitch, as 1 in 250 runs of random bytes is."""
    words = struct.unpack_from("<9h", frame, 2)
    return math.hypot(*words[:3]) < _FULL_SCALE / 4 and abs(words[7]) <= _FULL_SCALE / 2


class _Framer:
    """Finds frames. Headers also occur inside data and the checksum is weak, so a frame's neighbours have a say."""

    def __init__(self) -> None:
        self.frame_size = 0  # of the last frame
        self._buffer = b""
        self._frame_end = -_FORMAT_MEMORY_BYTES  # of the last frame, from the start of the buffer

    def split(self, data: bytes, settled: bool) -> tuple[list[bytes], int]:
        """The frames, and the number of damaged ones. `settled` says that no more bytes are on their way."""
        buffer = self._buffer + data
        frames, damaged = [], 0
        at, keep = 0, len(buffer)
        while header := _HEADER.search(buffer, at):
            start = header.start()
            end = start + (_size(buffer[start + 1]) if start + 1 < len(buffer) else SHORT)
            verdict = self._judge(buffer, start, end, settled)
            if verdict is None:
                keep = start
                break
            if verdict:
                frames.append(buffer[start:end])
                self.frame_size, self._frame_end = end - start, end
            elif start == self._frame_end or end - start == SHORT:
                damaged += 1
            at = end if verdict else start + 1
        self._buffer = buffer[keep:]
        self._frame_end = max(self._frame_end - keep, -_FORMAT_MEMORY_BYTES)
        return frames, damaged

    def _judge(self, buffer: bytes, start: int, end: int, settled: bool) -> bool | None:
        """Whether this is a frame; None until more bytes tell."""
        size, in_step = end - start, start == self._frame_end
        if start + 1 == len(buffer):
            return None
        # One flipped bit can turn a short frame into a long one, which no checksum would refuse.
        other_format = size != self.frame_size and start - self._frame_end < _FORMAT_MEMORY_BYTES
        if other_format and not in_step:
            return False
        if end > len(buffer):
            return None
        frame = buffer[start:end]
        if size == SHORT and not _checksum_holds(frame):
            return False
        trusted = size == SHORT or (not other_format and (in_step or _is_plausible(frame)))
        if trusted and frame.find(_START, 1) < 0:
            return True
        # If this frame was cut short, the next one begins inside it.
        inner = [
            header.start()
            for header in _HEADER.finditer(buffer, start + 1, end + 1)
            if header.start() < end and (header.end() - header.start() == 1 or _size(header[0][1]) == size)
        ]
        if trusted and not inner:
            return True
        if len(buffer) < end + 2:
            return (trusted or in_step) if settled else None
        if (following := _HEADER.match(buffer, end)) and _size(following[0][1]) == size:
            return True
        if size == LONG:
            return False
        if len(buffer) < inner[-1] + SHORT:
            return True if settled else None
        return not any(_checksum_holds(buffer[at : at + SHORT]) for at in inner)


class WitMotionDecoder(Decoder):
    """The short frames of one sample come in rising order of type; a sample ends with the last that we use."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._framer = _Framer()
        self._parts: dict[int, Words] = {}
        self._given = False
        self._last_kind = 0
        self._endings: deque[int] = deque(maxlen=3)  # several, so that one damaged frame teaches nothing
        self._skipped: int | None = None

    @property
    def frame_size(self) -> int:
        """SHORT or LONG, as last seen; 0 before any frame."""
        return self._framer.frame_size

    def feed(self, data: bytes) -> list[Reading]:
        return self._decode(data, settled=False)

    def idle(self, quiet_s: float) -> list[Reading]:
        return self._decode(b"", settled=True) + self._give() if quiet_s >= _SETTLED_S else []

    def _decode(self, data: bytes, settled: bool) -> list[Reading]:
        frames, damaged = self._framer.split(data, settled)
        self.checksum_errors += damaged
        readings = []
        for frame in frames:
            if frame[1] == _COMBINED:
                words = struct.unpack_from("<9h", frame, 2)
                readings.append(self._reading(words[:3], words[3:6], _from_angles(words[6:])))
            elif frame[1] < _SHORT_REPLY:
                readings += self._take_part(frame[1], struct.unpack_from("<4h", frame, 2))
        return readings

    def _take_part(self, kind: int, words: Words) -> list[Reading]:
        readings = self._end_sample() if kind <= self._last_kind else []
        self._last_kind = kind
        if kind in (_ACCEL, _GYRO, _ANGLES, _QUATERNION):
            self._parts[kind] = words
            if self._endings and kind >= max(self._endings):
                readings += self._give()
        return readings

    def _end_sample(self) -> list[Reading]:
        readings = self._give()
        if self._given:
            self._endings.append(max(self._parts))
        elif self._skipped is not None and self._parts:
            self._skipped += 1
        self._parts, self._given = {}, False
        return readings

    def _give(self) -> list[Reading]:
        parts = self._parts
        if self._given or _ACCEL not in parts or _GYRO not in parts:
            return []
        self._given = True
        orientation = None
        if _QUATERNION in parts:
            orientation = unit_quaternion(*(word / _FULL_SCALE for word in parts[_QUATERNION]))
        if orientation is None and _ANGLES in parts:
            orientation = _from_angles(parts[_ANGLES])
        return [self._reading(parts[_ACCEL], parts[_GYRO], orientation)]

    def _reading(self, accel: Words, gyro: Words, orientation: Quaternion | None) -> Reading:
        skipped, self._skipped = self._skipped or 0, 0
        return Reading(
            (gyro[0] * _RADPS, gyro[1] * _RADPS, gyro[2] * _RADPS),
            (accel[0] * _MPS2, accel[1] * _MPS2, accel[2] * _MPS2),
            orientation,
            skipped=skipped,
        )


def _from_angles(words: Words) -> Quaternion:
    return from_euler(words[0] * _RAD, words[1] * _RAD, words[2] * _RAD)

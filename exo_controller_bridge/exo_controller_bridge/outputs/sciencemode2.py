"""The frames of Hasomed's ScienceMode2 protocol (version 1.24), which the RehaStim2 speaks."""

import struct
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

_START, _STOP, _ESCAPE, _KEY = 0xF0, 0x0F, 0x81, 0x55
_HEADER_BYTES = 5  # start, then the CRC and the length, each always escaped
_MAX_BODY_BYTES = 120
_PULSE_GROUP_INTERVAL_MS = 8  # the device's least; it spaces only doublets and triplets

RESULTS = {-1: "transfer error", -2: "parameter error", -3: "wrong mode", -8: "busy"}
WORTH_REPEATING = (-1, -8)  # the command was not carried out, and may be next time
DEVICE_ERRORS = {-1: "its emergency switch is pressed", -2: "an electrode is loose", -3: "a stimulation module failed"}


class Code(IntEnum):
    """The reply to a request has the next number."""

    INIT = 1
    INIT_ACK = 2
    UNKNOWN_COMMAND = 3
    WATCHDOG = 4
    INIT_CHANNEL_LIST = 30
    START_CHANNEL_LIST = 32
    STOP_CHANNEL_LIST = 34
    ERROR = 38


class Frame(NamedTuple):
    number: int
    code: int
    data: bytes = b""

    @property
    def result(self) -> int | None:
        return int.from_bytes(self.data[:1], "big", signed=True) if self.data else None

    def encode(self) -> bytes:
        body = bytearray()
        for byte in (self.number, self.code, *self.data):
            body.extend((_ESCAPE, byte ^ _KEY) if byte in (_START, _STOP, _ESCAPE) else (byte,))
        return bytes([_START, _ESCAPE, _crc8(body) ^ _KEY, _ESCAPE, len(body) ^ _KEY, *body, _STOP])


def _crc8(data: Iterable[int]) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ 0x07 if crc & 0x80 else crc << 1) & 0xFF
    return crc


def _unescaped(body: bytes) -> bytes:
    stream = iter(body)
    return bytes(next(stream, 0) ^ _KEY if byte == _ESCAPE else byte for byte in stream)


def channel_list(channels: Iterable[int], frequency_hz: float) -> bytes:
    """The data of INIT_CHANNEL_LIST, for channels numbered from 1."""
    mask = sum(1 << (channel - 1) for channel in channels)
    interval, period = round((_PULSE_GROUP_INTERVAL_MS - 1.5) * 2), round((1000 / frequency_hz - 1) * 2)
    return struct.pack(">BBBBHB", 0, mask, 0, interval, period, 0)


def single_pulses(widths_us_and_currents_ma: Iterable[tuple[int, int]]) -> bytes:
    """The data of START_CHANNEL_LIST, in rising order of channel."""
    return b"".join(struct.pack(">BHB", 0, *pulse) for pulse in widths_us_and_currents_ma)


class Decoder:
    """Splits by the length field, since a coded CRC can look like a start or a stop. Damaged frames are dropped."""

    def __init__(self) -> None:
        self._buffer = b""

    def feed(self, data: bytes) -> list[Frame]:
        frames, buffer = [], self._buffer + data
        while len(buffer := buffer[max(0, buffer.find(_START)) :]) >= _HEADER_BYTES:
            length = buffer[4] ^ _KEY
            end = _HEADER_BYTES + length
            body = buffer[_HEADER_BYTES:end]
            # No frame holds a bare start byte, so one there shows that this frame was cut.
            whole = buffer[0] == _START and buffer[1] == buffer[3] == _ESCAPE and _START not in body
            if whole and length <= _MAX_BODY_BYTES and len(buffer) <= end:
                break
            plain = _unescaped(body) if whole and length <= _MAX_BODY_BYTES else b""
            if len(plain) >= 2 and buffer[end] == _STOP and _crc8(body) == buffer[2] ^ _KEY:
                frames.append(Frame(plain[0], plain[1], plain[2:]))
                buffer = buffer[end + 1 :]
            else:
                buffer = buffer[1:] if _START in buffer else b""
        self._buffer = buffer
        return frames

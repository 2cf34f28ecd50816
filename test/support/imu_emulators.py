"""Serial sensors emulated on a PseudoTerminal: `with EmulatedMicroStrain(terminal, motion=...) as device: ...`.

`motion(number)` gives the gyro and accel of each sample, as the driver should publish them.
"""

import math
import random
import struct
import threading
import time

from support.imu_wire import mip_packet, mip_sample, swaying, wit_short_sample
from support.terminal import BAUDS


class _Emulator:
    """Streams at `rate_hz` while `streaming`, in bunches as a USB adapter delivers them. `heard` keeps its input."""

    def __init__(self, terminal, motion, rate_hz, streaming, baud):
        self.motion, self.rate_hz, self.streaming, self.baud = motion, rate_hz, streaming, baud
        self.heard = b""
        self.sent = 0
        self.time_s = 100.0
        self._terminal = terminal
        self._unparsed = b""
        self._noise = random.Random(0)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()

    def send(self, data):
        """At another speed than the port's, bytes turn into noise."""
        understood = self._terminal.baud == self.baud
        self._terminal.write(data if understood else self._noise.randbytes(len(data)), timeout_s=0.0)

    def _period_s(self):
        return 1 / self.rate_hz

    def _run(self):
        due_s = time.monotonic()
        while not self._stop.is_set():
            received = self._terminal.read(timeout_s=0.016)
            self.heard += received
            if self._terminal.baud == self.baud:
                self._unparsed = self._obey(self._unparsed + received)
            bunch = b""
            while due_s <= time.monotonic():
                if self.streaming:
                    bunch += self._sample(*self.motion(self.sent))
                    self.sent += 1
                due_s += self._period_s()
                self.time_s += self._period_s()
            self.send(bunch)


def _clipped(vector, limit):
    return tuple(max(-limit, min(limit, value)) for value in vector)


class EmulatedMicroStrain(_Emulator):
    """`legacy` knows only the GX4's commands, otherwise only the CV7's. It refuses a format with `refused_fields`.

    It clips at `ranges`, in g for sensor 1 and deg/s for 2. Only the CV7 can change them, to one of `choices`.
    """

    def __init__(self, terminal, motion=swaying, *, legacy=True, refused_fields=(), streaming=False, baud=115200):
        super().__init__(terminal, motion, 100.0, streaming, baud)
        self.legacy, self.refused_fields = legacy, set(refused_fields)
        self.fields = [0x04, 0x05, 0x12]
        self._enabled = {0x80: streaming, 0x82: False}
        self.choices = {1: {1: 4, 2: 8, 3: 16}, 2: {1: 250, 2: 500, 3: 1000}}
        self.ranges = {1: 16, 2: 900} if legacy else {1: 8, 2: 500}
        self.takes_ranges = True

    def _sample(self, gyro, accel):
        gyro, accel = _clipped(gyro, math.radians(self.ranges[2])), _clipped(accel, 9.80665 * self.ranges[1])
        level_and_north = mip_packet(0x82, (0x03, struct.pack(">4fH", 1, 0, 0, 0, 1))) if self._enabled[0x82] else b""
        return level_and_north + mip_sample(gyro, accel, self.time_s, self.fields)

    def _obey(self, data):
        while len(data) > 3 and len(data) >= (size := data[3] + 6):
            packet, data = data[:size], data[size:]
            descriptor_set, code, arguments = packet[2], packet[5], packet[6:-2]
            if packet == mip_packet(descriptor_set, (code, arguments)):
                result, *fields = self._answer(descriptor_set, code, arguments)
                self.send(mip_packet(descriptor_set, (0xF1, bytes([code, result])), *fields))
        return data

    def _answer(self, descriptor_set, code, arguments):
        match (descriptor_set, code, self.legacy):
            case (0x01, 0x02 | 0x06, _):
                self.streaming = code == 0x06 and self._enabled[0x80]
                return [0]
            case (0x01, 0x03, _):
                texts = (
                    "3DM-GX4-25" if self.legacy else "3DM-CV7",
                    "",
                    "",
                    "",
                    "{}g,{}dps".format(*self.ranges.values()),
                )
                return [0, (0x81, b"\x04\x00" + "".join(text.rjust(16) for text in texts).encode())]
            case (0x0C, 0x53, False):
                entries = [struct.pack(">Bf", *entry) for entry in self.choices[arguments[0]].items()]
                return [0, (0xD3, bytes([arguments[0], len(entries)]) + b"".join(entries))]
            case (0x0C, 0x52, False):
                return self._range(*arguments)
            case (0x0C, 0x06, True):
                return [0, (0x83, struct.pack(">H", 1000))]
            case (0x0C, 0x0B, True):
                return [0, (0x8A, struct.pack(">H", 500))]
            case (0x0C, 0x0E, False):
                return [0, (0x8E, arguments + struct.pack(">H", 1000))]
            case (0x0C, 0x08 | 0x0A, True):
                return [self._set_format(0x80 if code == 0x08 else 0x82, arguments[1], arguments[2:])]
            case (0x0C, 0x0F, False):
                return [self._set_format(arguments[1], arguments[2], arguments[3:])]
            case (0x0C, 0x11, _):
                data_set = ({1: 0x80, 3: 0x82} if self.legacy else {0x80: 0x80, 0x82: 0x82})[arguments[1]]
                self._enabled[data_set] = bool(arguments[2])
                return [0]
        return [1]

    def _range(self, function, sensor, setting=None):
        settings = self.choices[sensor]
        if function == 2:
            return [0, (0xD2, bytes([sensor, *(key for key in settings if settings[key] == self.ranges[sensor])]))]
        if function != 1 or setting not in settings or not self.takes_ranges:
            return [3]
        self.ranges[sensor] = settings[setting]
        return [0]

    def _set_format(self, data_set, count, entries):
        fields, decimations = zip(*struct.iter_unpack(">BH", entries), strict=True)
        if count != len(fields) or self.refused_fields & set(fields) or (self.legacy and 0xD5 in fields):
            return 3
        if data_set == 0x80:
            self.fields, self.rate_hz = fields, 1000 / decimations[0]
        return 0


class EmulatedWitMotion(_Emulator):
    """A wired WT901, by default as it leaves the factory. `saved` holds the registers at the last save."""

    def __init__(self, terminal, motion=swaying, *, rate_hz=10, baud=9600):
        super().__init__(terminal, motion, rate_hz, True, baud)
        self.saved = {}
        self._registers = {}
        self._unlocked = False

    def _sample(self, gyro, accel):
        return wit_short_sample(gyro, accel)

    def _period_s(self):
        """It slows down to what the line carries, here with the factory's four frames a sample."""
        return max(1 / self.rate_hz, 440 / self.baud)

    def _obey(self, data):
        while (start := data.find(b"\xff\xaa")) >= 0 and len(data) >= start + 5:
            register, value = struct.unpack_from("<BH", data, start + 2)
            data = data[start + 5 :]
            if (register, value) == (0x69, 0xB588):
                self._unlocked = True
            elif self._unlocked and register == 0x00:
                self.saved, self._unlocked = dict(self._registers), False
            elif self._unlocked:
                self._registers[register] = value
                if register == 0x03:
                    self.rate_hz = {0x06: 10, 0x07: 20, 0x08: 50, 0x09: 100, 0x0B: 200}[value]
                elif register == 0x04:
                    self.baud = BAUDS[value]
        return data

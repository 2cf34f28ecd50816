"""A driver for Hasomed's RehaStim2.

It has no thread: frames are written only when a command arrives, so the keep-alive ends when the commands do, and the
stimulator's own watchdog then stops it.
"""

import math
import os
import termios
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

import serial

from exo_controller_bridge.gait import Now
from exo_controller_bridge.lists import for_each
from exo_controller_bridge.outputs.base import Output, OutputError
from exo_controller_bridge.outputs.parameters import Rehastim2Parameters
from exo_controller_bridge.outputs.sciencemode2 import (
    DEVICE_ERRORS,
    RESULTS,
    Code,
    Decoder,
    Frame,
    channel_list,
    single_pulses,
)
from exo_controller_bridge.safety.supervisor import Command
from gait_phase_common.parameters import ParameterError

_CHANNELS = 8
_BAUD = 460800
CONNECT_TIMEOUT_S = 3.0  # it calls every 0.5 s, once the 1.2 s watchdog of an earlier session has run out
KEEP_ALIVE_S = 0.25


def pulses_at_full(parameters: Rehastim2Parameters, channels: tuple[int, ...]) -> dict[int, tuple[int, int]]:
    """Pulse width and current by channel, in rising order of channel."""
    if not all(1 <= channel <= _CHANNELS for channel in channels):
        raise ParameterError(f"the mode's channels are {list(channels)}; the RehaStim2 has 1 to {_CHANNELS}")
    widths_us = for_each("rehastim2.pulse_width_us", parameters.pulse_width_us, len(channels), "channel")
    currents_ma = for_each("rehastim2.current_ma", parameters.current_ma, len(channels), "channel")
    return dict(sorted(zip(channels, zip(widths_us, currents_ma, strict=True), strict=True)))


class Rehastim2(Output):
    """Each activation opens a session with the parameters of that moment; deactivation or any error ends it."""

    def __init__(self, parameters: Callable[[], Rehastim2Parameters], channels: tuple[int, ...]) -> None:
        pulses_at_full(parameters(), channels)
        self._parameters, self._channels = parameters, channels
        self._session: _Session | None = None

    def activate(self) -> None:
        self.deactivate()
        parameters = self._parameters()
        try:
            self._session = _Session(parameters, self._channels)
        except (OSError, ValueError, termios.error) as error:
            raise OutputError(f"RehaStim2 on {parameters.port}: {error}") from error

    def send(self, command: Command, now: Now) -> None:
        if self._session is None:
            return
        try:
            self._session.step(command.values, now.steady_s)
        except (OSError, OutputError) as error:
            self.deactivate()
            raise OutputError(f"RehaStim2 on {self._parameters().port}: {error}") from error

    def deactivate(self) -> None:
        session, self._session = self._session, None
        if session:
            session.end()


def _open(path: str) -> serial.Serial:
    """By way of another speed: a virtual port has no parity, and refuses a request that would change nothing else."""
    port = serial.Serial(path, _BAUD // 2, parity=serial.PARITY_EVEN, timeout=0, exclusive=True)
    with ExitStack() as on_failure:
        on_failure.callback(port.close)
        port.baudrate = _BAUD
        on_failure.pop_all()
    return port


class _Session:
    def __init__(self, parameters: Rehastim2Parameters, channels: tuple[int, ...]) -> None:
        self._pulses = pulses_at_full(parameters, channels)
        self._port = _open(parameters.port)
        self._reply_timeout_s = parameters.reply_timeout_s
        self._decoder = Decoder()
        self._set_up = [
            (Code.STOP_CHANNEL_LIST, b""),  # whatever an earlier session left running
            (Code.INIT_CHANNEL_LIST, channel_list(channels, parameters.frequency_hz)),
        ]
        self._connected = self._started = False
        self._opened_s = math.nan
        self._number = 0
        self._awaited: dict[int, tuple[Code, float]] = {}
        self._currents_ma: list[int] = []
        self._updated_s = self._watchdog_s = -math.inf
        self._has_rested: set[int] = set()

    def step(self, intensities: dict[int, float], steady_s: float) -> None:
        if math.isnan(self._opened_s):
            self._opened_s = steady_s
        for frame in self._read():
            self._receive(frame)
        if not self._connected:
            if steady_s - self._opened_s > CONNECT_TIMEOUT_S:
                raise OutputError("the device does not call; is it on, and in ScienceMode?")
            return
        for code, sent_s in self._awaited.values():
            if steady_s - sent_s > self._reply_timeout_s:
                raise OutputError(f"no reply to {code.name} within {self._reply_timeout_s} s")
        if not self._set_up:
            self._update(intensities, steady_s)
        elif not self._awaited:
            self._request(*self._set_up.pop(0), steady_s)

    def _update(self, intensities: dict[int, float], steady_s: float) -> None:
        # A session that starts within a burst sits it out, since joining would skip its ramp.
        self._has_rested.update(channel for channel, intensity in intensities.items() if intensity == 0)
        currents_ma = [
            round(intensities[channel] * full_ma) if channel in self._has_rested else 0
            for channel, (_, full_ma) in self._pulses.items()
        ]
        due = currents_ma != self._currents_ma or steady_s - self._updated_s >= KEEP_ALIVE_S
        switching_off = any(self._currents_ma) and not any(currents_ma)  # does not wait for a slow reply
        if switching_off or (due and not self._awaited):
            widths_us = (width_us for width_us, _ in self._pulses.values())
            self._request(Code.START_CHANNEL_LIST, single_pulses(zip(widths_us, currents_ma, strict=True)), steady_s)
            self._currents_ma, self._updated_s = currents_ma, steady_s
        elif not self._awaited and steady_s - self._watchdog_s >= KEEP_ALIVE_S:
            self._write(Code.WATCHDOG)
            self._watchdog_s = steady_s

    def _receive(self, frame: Frame) -> None:
        if frame.code == Code.INIT:
            if self._started:
                raise OutputError("the device has reset, as it does after 1.2 s without commands")
            self._send(Frame(frame.number, Code.INIT_ACK, b"\0"))
            self._connected = True
        elif frame.code == Code.ERROR:
            raise OutputError(DEVICE_ERRORS.get(frame.result or 0, f"it reports error {frame.result}"))
        elif frame.code == Code.UNKNOWN_COMMAND:
            raise OutputError(f"the device does not know command {frame.result}")
        elif frame.number in self._awaited and frame.code == self._awaited[frame.number][0] + 1:
            code, _ = self._awaited.pop(frame.number)
            self._started = True
            if frame.result != 0:
                raise OutputError(f"{code.name} was refused: {RESULTS.get(frame.result or 0, frame.result)}")

    def _read(self) -> list[Frame]:
        return self._decoder.feed(self._port.read(4096))

    def _request(self, code: Code, data: bytes, steady_s: float) -> None:
        self._awaited[self._write(code, data)] = (code, steady_s)

    def _write(self, code: Code, data: bytes = b"") -> int:
        number, self._number = self._number, (self._number + 1) % 256
        self._send(Frame(number, code, data))
        return number

    def _send(self, frame: Frame) -> None:
        """Never waits. pyserial's write would take a stall of this process for a time-out of the port."""
        data = frame.encode()
        with suppress(BlockingIOError):
            if os.write(self._port.fileno(), data) == len(data):
                return
        # Old pulses must not arrive late, a Stop needs room, and closing a port waits for what it still holds.
        with suppress(termios.error):
            self._port.reset_output_buffer()
        raise OSError("the port takes no more bytes; check the cable")

    def end(self) -> None:
        """Send Stop, and once more if it is not confirmed. Should both fail, the device's watchdog is left."""
        with suppress(OSError), self._port:
            for _ in range(2 if self._connected else 0):
                confirmation = Frame(self._write(Code.STOP_CHANNEL_LIST), Code.STOP_CHANNEL_LIST + 1, b"\0")
                deadline_s = time.monotonic() + 0.1
                while time.monotonic() < deadline_s:
                    if confirmation in self._read():
                        return
                    time.sleep(0.002)

"""A driver for Hasomed's RehaStim2.

It has no thread: frames are written only when a command arrives, so the keep-alive ends when the commands do, and the
stimulator's own watchdog then stops it.
"""

import math
import os
import socket
import termios
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import serial

from exo_controller_bridge.gait import Now
from exo_controller_bridge.lists import for_each
from exo_controller_bridge.outputs.base import Output, OutputError
from exo_controller_bridge.outputs.parameters import Rehastim2Parameters
from exo_controller_bridge.outputs.sciencemode2 import (
    DEVICE_ERRORS,
    RESULTS,
    WORTH_REPEATING,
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
_CURRENT_STEP_MA, _MOST_CURRENT_MA = 2, 126
_LONGEST_REPLY_S = 0.1
_STOP_TRIES = 3
_TERMINALS = Path("/sys/class/tty")


def pulses_at_full(parameters: Rehastim2Parameters, channels: tuple[int, ...]) -> dict[int, tuple[int, int]]:
    """Pulse width and current by channel, in rising order of channel."""
    if not all(1 <= channel <= _CHANNELS for channel in channels):
        raise ParameterError(f"the mode's channels are {list(channels)}; the RehaStim2 has 1 to {_CHANNELS}")
    widths_us = for_each("rehastim2.pulse_width_us", parameters.pulse_width_us, len(channels), "channel")
    currents_ma = for_each("rehastim2.current_ma", parameters.current_ma, len(channels), "channel")
    return dict(sorted(zip(channels, zip(widths_us, currents_ma, strict=True), strict=True)))


def _deliverable_ma(wanted_ma: float) -> int:
    """Rounded down, so that an odd setting is never exceeded."""
    return min(round(wanted_ma), _MOST_CURRENT_MA) // _CURRENT_STEP_MA * _CURRENT_STEP_MA


class Rehastim2(Output):
    """Each activation opens a session with the parameters of that moment; deactivation or any error ends it."""

    def __init__(self, parameters: Callable[[], Rehastim2Parameters], channels: tuple[int, ...]) -> None:
        pulses_at_full(parameters(), channels)
        self._parameters, self._channels = parameters, channels
        self._session: _Session | None = None
        self.claims = (f"{os.path.realpath(parameters().port)} on {socket.gethostname()}",)

    @property
    def awaited(self) -> str:
        return "" if self._session and self._session.is_set_up else "the RehaStim2 to answer"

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
        _shorten_latency(port)
        on_failure.pop_all()
    return port


def _shorten_latency(port: serial.Serial) -> None:
    """The device's FTDI chip holds each reply for 16 ms, unless its timer is set to the 1 ms that Hasomed asks for."""
    with suppress(ValueError, NotImplementedError):  # other ports have no such timer
        port.set_low_latency_mode(True)
    timer = _TERMINALS / Path(port.name).resolve().name / "device" / "latency_timer"
    if timer.exists() and (latency_ms := int(timer.read_text())) > 1:
        raise OSError(f"its latency timer stays at {latency_ms} ms; run: echo 1 | sudo tee {timer}")


class _Request(NamedTuple):
    frame: Frame
    sent_s: float

    def is_answered_by(self, reply: Frame) -> bool:
        return (reply.number, reply.code) == (self.frame.number, self.frame.code + 1)


class _Session:
    """One request at a time: the device refuses another until it has replied."""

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
        self._awaited: _Request | None = None
        self._refused_since_s = math.inf
        self._currents_ma: list[int] | None = None
        self._updated_s = self._watchdog_s = -math.inf
        self._has_rested: set[int] = set()

    @property
    def is_set_up(self) -> bool:
        return not self._set_up

    def step(self, intensities: dict[int, float], steady_s: float) -> None:
        if math.isnan(self._opened_s):
            self._opened_s = steady_s
        # A session that starts within a burst sits it out, since joining would skip its ramp.
        rested = {channel for channel, intensity in intensities.items() if intensity == 0}
        self._has_rested = rested if self._set_up else self._has_rested | rested
        for frame, answered in self._read():
            self._receive(frame, answered)
        if not self._connected:
            if steady_s - self._opened_s > CONNECT_TIMEOUT_S:
                raise OutputError("the device does not call; is it on, and in ScienceMode?")
            return
        if self._awaited:
            if steady_s - self._awaited.sent_s > self._reply_timeout_s:
                raise OutputError(f"no reply to {Code(self._awaited.frame.code).name} within {self._reply_timeout_s} s")
        elif self._set_up:
            self._request(*self._set_up[0], steady_s)
        else:
            self._update(intensities, steady_s)

    def _update(self, intensities: dict[int, float], steady_s: float) -> None:
        currents_ma = [
            _deliverable_ma(intensities[channel] * full_ma) if channel in self._has_rested else 0
            for channel, (_, full_ma) in self._pulses.items()
        ]
        if currents_ma != self._currents_ma or steady_s - self._updated_s >= KEEP_ALIVE_S:
            widths_us = (width_us for width_us, _ in self._pulses.values())
            self._request(Code.START_CHANNEL_LIST, single_pulses(zip(widths_us, currents_ma, strict=True)), steady_s)
            self._currents_ma, self._updated_s = currents_ma, steady_s
        elif steady_s - self._watchdog_s >= KEEP_ALIVE_S:
            self._write(Code.WATCHDOG)
            self._watchdog_s = steady_s

    def _receive(self, frame: Frame, answered: _Request | None) -> None:
        if frame.code == Code.INIT:
            if self._started:
                raise OutputError("the device has reset, as it does after 1.2 s without commands")
            self._send(Frame(frame.number, Code.INIT_ACK, b"\0"))
            self._connected = True
        elif frame.code == Code.ERROR:
            raise OutputError(DEVICE_ERRORS.get(frame.result or 0, f"it reports error {frame.result}"))
        elif frame.code == Code.UNKNOWN_COMMAND:
            raise OutputError(f"the device does not know command {frame.result}")
        elif answered:
            self._started = True
            self._take_result(answered, frame.result)

    def _take_result(self, request: _Request, result: int | None) -> None:
        if result == 0:
            self._refused_since_s = math.inf
            del self._set_up[:1]
        elif result in WORTH_REPEATING and request.sent_s - self._refused_since_s < self._reply_timeout_s:
            self._refused_since_s = min(self._refused_since_s, request.sent_s)
            self._currents_ma = None  # so that the newest are sent
        else:
            raise OutputError(f"{Code(request.frame.code).name} was refused: {RESULTS.get(result or 0, result)}")

    def _read(self) -> list[tuple[Frame, _Request | None]]:
        """Each frame, with the request that it answers."""
        frames: list[tuple[Frame, _Request | None]] = []
        for frame in self._decoder.feed(self._port.read(4096)):
            if self._awaited and self._awaited.is_answered_by(frame):
                frames.append((frame, self._awaited))
                self._awaited = None
            else:
                frames.append((frame, None))
        return frames

    def _request(self, code: Code, data: bytes, steady_s: float) -> None:
        self._awaited = _Request(self._write(code, data), steady_s)

    def _write(self, code: Code, data: bytes = b"") -> Frame:
        frame, self._number = Frame(self._number, code, data), (self._number + 1) % 256
        self._send(frame)
        return frame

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
        """Send Stop until it is confirmed. Should every try fail, the device's watchdog is left."""
        with suppress(OSError), self._port:
            self._await_result()
            for _ in range(_STOP_TRIES if self._connected else 0):
                self._request(Code.STOP_CHANNEL_LIST, b"", math.nan)
                if self._await_result() == 0:
                    return

    def _await_result(self) -> int | None:
        deadline_s = time.monotonic() + _LONGEST_REPLY_S
        while self._awaited and time.monotonic() < deadline_s:
            time.sleep(0.002)
            for frame, answered in self._read():
                if answered:
                    return frame.result
        return None

"""A RehaStim2 at the far end of a pseudo-terminal, written from the protocol's description."""

import math
import os
import random
import select
import struct
import termios
import threading
import time
import tty

from exo_controller_bridge.outputs.sciencemode2 import Code, Decoder, Frame

TRANSFER_ERROR, PARAMETER_ERROR, WRONG_MODE, BUSY = -1, -2, -3, -8
WATCHDOG_S = 1.2


class EmulatedRehastim2:
    """It takes `reply_s` (least, most) over a command, and is busy until then.

    `results` gives a request's code another result, or None for no reply; `next_results` are used once each.
    With a `clock` of the test's it has no thread, and acts when `serve` is called.
    """

    def __init__(self, calls=True, reply_s=(0.002, 0.024), clock=None, seed=0):
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.port = os.ttyname(self._slave)
        self.received, self.frames, self.results, self.next_results, self.refusals = b"", [], {}, [], []
        self.calling, self._running = calls, True
        self.delivering_ma = None
        self._reply_s, self._clock, self._random = reply_s, clock or time.monotonic, random.Random(seed)
        self._decoder, self._initialised = Decoder(), False
        self._called_s, self._heard_s = -math.inf, math.inf
        self._working = None
        self._thread = threading.Thread(target=self._serve_in_real_time, daemon=True)
        if not clock:
            self._thread.start()

    def _serve_in_real_time(self):
        while self._running:
            self.serve(0.002)

    def serve(self, wait_s=0.0):
        data = os.read(self._master, 4096) if select.select([self._master], [], [], wait_s)[0] else b""
        self.received += data
        now_s = self._clock()
        if self._working and now_s >= self._working[0]:
            frame, self._working = self._working[1], None
            self._reply(frame, self._carry_out(frame))
        for frame in self._decoder.feed(data):
            self._heard_s = now_s
            if frame.code == Code.INIT_ACK:
                self.calling = False
            elif frame.code != Code.WATCHDOG and self._working:
                self._reply(frame, BUSY)
            elif frame.code != Code.WATCHDOG:
                self._working = (now_s + self._random.uniform(*self._reply_s), frame)
            self.frames.append(frame)
        if now_s - self._heard_s > WATCHDOG_S:
            self.calling, self.delivering_ma, self._initialised, self._heard_s = True, None, False, math.inf
        if self.calling and now_s - self._called_s >= 0.5:
            self.send(Frame(0, Code.INIT, b"\x01"))
            self._called_s = now_s

    def _carry_out(self, frame):
        if (result := self.next_results.pop(0) if self.next_results else self.results.get(frame.code, 0)) != 0:
            return result
        if frame.code != Code.START_CHANNEL_LIST:
            self.delivering_ma, self._initialised = None, frame.code == Code.INIT_CHANNEL_LIST
            return 0
        currents_ma = tuple(frame.data[3::4])
        if not self._initialised:
            return WRONG_MODE
        # The maker names these steps, but not what another current does. Refusing it lets no test miss one.
        if not set(currents_ma) <= set(range(0, 127, 2)):
            return PARAMETER_ERROR
        self.delivering_ma = currents_ma
        return 0

    def _reply(self, request, result):
        if result:
            self.refusals.append(result)
        if result is not None:
            self.send(Frame(request.number, request.code + 1, struct.pack("b", result)))

    def send(self, frame):
        os.write(self._master, frame.encode())

    def block_port(self):
        """From now on the port takes no byte, as when its buffer is full."""
        termios.tcflow(self._slave, termios.TCOOFF)

    @property
    def speed(self):
        return termios.tcgetattr(self._slave)[5]

    def data_of(self, code):
        return [frame.data for frame in self.frames if frame.code == code]

    @property
    def currents_ma(self):
        """Of each update, by channel."""
        return [tuple(data[3::4]) for data in self.data_of(Code.START_CHANNEL_LIST)]

    def unplug(self):
        if self._running:
            self._running = False
            if self._thread.ident:
                self._thread.join()
            os.close(self._master)
            os.close(self._slave)

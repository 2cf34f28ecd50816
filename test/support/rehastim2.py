"""A RehaStim2 at the far end of a pseudo-terminal, written from the protocol's description."""

import os
import select
import struct
import termios
import threading
import time
import tty

from exo_controller_bridge.outputs.sciencemode2 import Code, Decoder, Frame


class EmulatedRehastim2:
    """`results` gives a request's code another result, or None for no reply."""

    def __init__(self, calls=True):
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.port = os.ttyname(self._slave)
        self.received, self.frames, self.results = b"", [], {}
        self.calling, self._running = calls, True
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _serve(self):
        decoder, called_s = Decoder(), 0.0
        while self._running:
            if self.calling and time.monotonic() - called_s > 0.05:
                self.send(Frame(0, Code.INIT, b"\x01"))
                called_s = time.monotonic()
            if not select.select([self._master], [], [], 0.01)[0]:
                continue
            data = os.read(self._master, 4096)
            self.received += data
            for frame in decoder.feed(data):
                result = self.results.get(frame.code, 0)
                if frame.code == Code.INIT_ACK:
                    self.calling = False
                elif frame.code != Code.WATCHDOG and result is not None:
                    self.send(Frame(frame.number, frame.code + 1, struct.pack("b", result)))
                self.frames.append(frame)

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
            self._thread.join()
            os.close(self._master)
            os.close(self._slave)

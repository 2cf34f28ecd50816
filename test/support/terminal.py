"""A real pseudo-terminal that stands where a serial port would, and can be unplugged."""

import os
import select
import termios
import threading
import time
import tty

BAUDS = (2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
_BAUDS = {getattr(termios, f"B{baud}"): baud for baud in BAUDS}


def wait_until(condition, timeout_s=30.0):
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)


def stall_after_writes(monkeypatch, seconds):
    """The calling thread is held up after each write to a terminal, as on a busy computer. Returns what it wrote."""
    write, thread, written = os.write, threading.current_thread(), []

    def write_and_stall(descriptor, data):
        count = write(descriptor, data)
        if threading.current_thread() is thread and os.isatty(descriptor):
            written.append(data[:count])
            time.sleep(seconds)
        return count

    monkeypatch.setattr(os, "write", write_and_stall)
    return written


class PseudoTerminal:
    """The device's end. The driver opens `path`, a link that survives a replug as those in /dev/serial/by-id do."""

    def __init__(self, path):
        self._link = path
        self.path = str(path)
        self._ends = None
        self.plug_in()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()

    def plug_in(self):
        device, port = self._ends = os.openpty()
        tty.setraw(port)
        os.set_blocking(device, False)
        self._link.symlink_to(os.ttyname(port))

    def unplug(self):
        if self._ends:
            self._link.unlink()
            for end in self._ends:
                os.close(end)
            self._ends = None

    def block(self):
        """From now on the port takes no byte from the driver, as when its buffer is full."""
        termios.tcflow(self._ends[1], termios.TCOOFF)

    @property
    def baud(self):
        """The speed that the driver has set; None for an unusual one."""
        return _BAUDS.get(termios.tcgetattr(self._ends[1])[4])

    def write(self, data, timeout_s=30.0):
        """Waits for room. What nobody has read by the timeout is dropped, as on a wire."""
        while data and select.select([], [self._ends[0]], [], timeout_s)[1]:
            data = data[os.write(self._ends[0], data) :]

    def read(self, timeout_s=0.0):
        return os.read(self._ends[0], 4096) if select.select([self._ends[0]], [], [], timeout_s)[0] else b""

    def play(self, timed_pieces):
        """Write each (seconds from now, bytes) when it is due."""
        start_s = time.monotonic()
        for due_s, piece in timed_pieces:
            time.sleep(max(0.0, start_s + due_s - time.monotonic()))
            self.write(piece)

"""Shows a `RigView`: redrawn in place on a terminal, and as lines anywhere else."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live

from gait_phase_bringup.monitor.drawing import draw, plain_lines
from gait_phase_bringup.monitor.view import RigView

_FRAME_S = 0.1
_LINE_S = 1.0


@contextmanager
def screen(console: Console) -> Iterator[Callable[[RigView], None]]:
    """Yields a function to call as often as you like; it draws when a frame is due."""
    started_s = due_s = time.monotonic()
    in_place = console.is_interactive and console.encoding.startswith("utf")
    live = Live(console=console, auto_refresh=False)

    def show(view: RigView) -> None:
        nonlocal due_s
        now_s = time.monotonic()
        if now_s < due_s:
            return
        due_s = now_s + (_FRAME_S if in_place else _LINE_S)
        if in_place:
            live.start()
            live.update(draw(view, console.width), refresh=True)
        else:
            for line in plain_lines(view):
                encodable = line.encode(console.encoding, "replace").decode(console.encoding)
                console.out(f"{now_s - started_s:5.1f} s  {encodable}", highlight=False)

    try:
        yield show
    finally:
        live.stop()

"""A progress bar for one pass over a recording."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.markup import escape
from rich.progress import Progress


@contextmanager
def reading_progress(name: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the fraction read. Nothing is shown unless standard error is a terminal."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task(escape(name), total=1.0)
        yield lambda fraction: progress.update(task, completed=fraction)

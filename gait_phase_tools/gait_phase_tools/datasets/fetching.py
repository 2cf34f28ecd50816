"""Getting sets one after the other, with their credit and progress."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

from rich.console import Console
from rich.progress import Progress

from gait_phase_common.cli import report
from gait_phase_common.errors import InputError
from gait_phase_tools.datasets.building import build, refuse_foreign_folder
from gait_phase_tools.datasets.catalogue import DataSet
from gait_phase_tools.datasets.clones import Clones
from gait_phase_tools.datasets.download import Downloads
from gait_phase_tools.datasets.folder import is_whole
from gait_phase_tools.datasets.listing import Source, entries, sources_of

_CONNECTIONS = 4


def fetch(data_sets: Iterable[DataSet], folder: Path, store: Downloads | Clones) -> list[str]:
    """A set that fails is reported, and does not stop the next. Returns the names of those that failed."""
    failed = []
    for data_set in data_sets:
        try:
            _fetch_one(data_set, folder, store)
        except InputError as error:
            report(InputError(f"{data_set.name}: {error}"))
            failed.append(data_set.name)
    return failed


def _fetch_one(data_set: DataSet, folder: Path, store: Downloads | Clones) -> None:
    listed = entries(data_set.name)
    sources = sources_of(listed)
    repositories = ", ".join(dict.fromkeys(f"github.com/{source.repository}" for source in sources))
    print(f"{data_set.name}\n  Credit:  {data_set.credit}\n  Licence: {data_set.licence}", flush=True)
    print(f"  Source:  {repositories}", flush=True)
    target = folder / data_set.collection / data_set.name
    if is_whole(data_set, folder):
        print(f"  Already in {target}", flush=True)
        return
    refuse_foreign_folder(data_set, folder)
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        _gather(sources, store, progress)
        task = progress.add_task("  Converting", total=len(listed))
        build(data_set, listed, store.read, folder, lambda: progress.advance(task))
    print(f"  Converted into {target}", flush=True)


def _gather(sources: Sequence[Source], store: Downloads | Clones, progress: Progress) -> None:
    """Have every source at hand and checked, before any time goes into converting."""
    total_bytes = sum(source.size_bytes for source in sources)
    task = progress.add_task(f"  Getting {total_bytes / 1e6:.0f} MB", total=total_bytes)
    ending = Event()

    def gather(source: Source) -> None:
        counted_bytes = 0

        def advance(size_bytes: int) -> None:
            nonlocal counted_bytes
            if ending.is_set():
                raise KeyboardInterrupt  # only the main thread is sent the real one
            counted_bytes += size_bytes
            progress.advance(task, size_bytes)

        store.read(source, advance)
        progress.advance(task, source.size_bytes - counted_bytes)

    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        try:
            list(pool.map(gather, sources))
        finally:
            ending.set()

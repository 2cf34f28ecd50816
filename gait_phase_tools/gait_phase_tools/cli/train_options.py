"""What the `train` subcommands share."""

import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer
from rich.console import Console
from rich.progress import track

from gait_phase_common.errors import InputError
from gait_phase_common.files import refuse_to_overwrite

if TYPE_CHECKING:
    from gait_phase_tools.training.tracks import Track

_T = TypeVar("_T")
_PUBLIC = "datasets:"


def _with_public_indexes(paths: list[Path]) -> list[Path]:
    """`datasets:data` is that index of the data folder, which must hold all of its `train` people."""
    from gait_phase_tools.datasets.folder import training_index

    return [
        training_index(str(path).removeprefix(_PUBLIC)) if str(path).startswith(_PUBLIC) else path for path in paths
    ]


SourcesArgument = Annotated[
    list[Path],
    typer.Argument(
        help="Recordings, or an index.csv that lists them; its `test` rows are left out. "
        "datasets:data and datasets:daily_life are the indexes of the public sets.",
        show_default=False,
        callback=_with_public_indexes,
    ),
]
ModelOption = Annotated[Path, typer.Option("--out", metavar="FILE", help="The model file to write.")]
SeedOption = Annotated[
    int, typer.Option(min=0, max=2**32 - 1, help="The same seed and recordings give the same model.")
]


def progress(items: Sequence[_T], description: str = "Training") -> Iterable[_T]:
    console = Console(stderr=True)
    return track(items, description, console=console, transient=True, disable=not console.is_terminal)


def command_line(model: str, paths: Sequence[Path], *options: str) -> str:
    """For the model's record: with the names of the files, and not where they lay."""
    return shlex.join(["gait-phase", "train", model, *(path.name for path in paths), *options])


def read_tracks(paths: Sequence[Path], segment: str, out: Path) -> "list[Track]":
    from gait_phase_recordings import events_path
    from gait_phase_tools.training.sources import gather_sources
    from gait_phase_tools.training.tracks import load_tracks

    sources = gather_sources(paths)
    refuse_to_overwrite(
        out, [*paths, *(path for source in sources for path in (source.path, events_path(source.path)))]
    )
    tracks = load_tracks(progress(sources, "Labelling"), segment)
    if sum(len(track.steps) for track in tracks) < 10:
        raise InputError(f"{paths[0]}: training needs at least ten labelled steps of a {segment} sensor")
    return tracks


def provenance(command: str, seed: int, tracks: "Sequence[Track]") -> dict[str, Any]:
    """How a model was made. `sources` gives the seconds taken from each data set."""
    seconds: Counter[str] = Counter()
    for one in tracks:
        seconds[one.source.data_set] += round(one.duration_s)
    return {"command": command, "seed": seed, "sources": dict(seconds)}


def require_torch() -> None:
    try:
        import torch  # noqa: F401
    except ImportError:
        raise InputError("training this model needs torch: in the project's folder, pip install '.[train]'") from None

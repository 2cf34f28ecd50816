"""The same work on many recordings, each with a folder of its own. One bad file does not stop the rest."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Generic, NamedTuple, TypeVar

import typer

from gait_phase_common.cli import report
from gait_phase_common.errors import InputError
from gait_phase_tools.cli.reading_progress import reading_progress

_T = TypeVar("_T")

RecordingsArgument = Annotated[list[Path], typer.Argument(help="Bags or tables.", show_default=False)]
JobsOption = Annotated[int, typer.Option(min=-1, help="Recordings at a time; -1 for one on each core.")]


class Job(NamedTuple):
    """`name` is unique in its batch. `on_progress` takes the fraction that is done."""

    path: Path
    name: str
    on_progress: Callable[[float], None]


@dataclass
class Outcome(Generic[_T]):
    value: _T
    summary: str
    warnings: Sequence[str]


def unique_names(paths: Sequence[Path]) -> dict[Path, str]:
    """Each recording's own name; a second of the same name becomes NAME-2."""
    from gait_phase_recordings import recording_name
    from gait_phase_recordings.events import without_events_files
    from gait_phase_recordings.recording import without_metadata_file

    firsts: dict[str, Path] = {}
    for path in map(without_metadata_file, without_events_files(paths)):
        firsts.setdefault(os.path.realpath(path), path)
    names = {path: recording_name(path) for path in firsts.values()}
    # Some file systems do not tell capitals apart.
    reserved, given = {name.casefold() for name in names.values()}, set()
    for path, own in names.items():
        number = 1
        while (key := names[path].casefold()) in given or (number > 1 and key in reserved):
            number += 1
            names[path] = f"{own}-{number}"
        given.add(key)
    return names


def run_each(
    work: Callable[[Job], Outcome[_T]], paths: Sequence[Path], jobs: int
) -> tuple[dict[str, _T], dict[str, str]]:
    """Print each one's warnings and summary, or its error. Returns the values and the errors, by name."""
    if jobs == 0:
        raise InputError("--jobs is 0; it must be at least 1, or -1 for one on each core")
    names = unique_names(paths)
    values, errors = {}, {}
    with reading_progress(next(iter(names.values())) if len(names) == 1 else f"{len(names)} recordings") as show:
        if jobs == 1 or len(names) == 1:
            outcomes = (
                _attempt(work, Job(path, name, lambda part, done=done: show((done + part) / len(names))))  # type: ignore[misc]
                for done, (path, name) in enumerate(names.items())
            )
        else:
            from joblib import Parallel, delayed

            tasks = (delayed(_attempt)(work, Job(path, name, lambda _: None)) for path, name in names.items())
            outcomes = Parallel(min(jobs, len(names)), return_as="generator")(tasks)
        for done, ((path, name), outcome) in enumerate(zip(names.items(), outcomes, strict=True), 1):
            show(done / len(names))
            if isinstance(outcome, Outcome):
                values[name] = outcome.value
                for warning in outcome.warnings:
                    typer.echo(f"warning: {path}: {warning}", err=True)
                # A file's name need not be valid text.
                print(outcome.summary.encode(errors="replace").decode())
            else:
                errors[name] = str(outcome)
                report(outcome)
    return values, errors


def _attempt(work: Callable[[Job], Outcome[_T]], job: Job) -> Outcome[_T] | InputError | OSError:
    try:
        return work(job)
    except (InputError, OSError) as error:
        return error

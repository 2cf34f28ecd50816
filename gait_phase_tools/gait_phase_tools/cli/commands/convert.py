"""gait-phase convert"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_tools.cli.read_options import with_read_options

if TYPE_CHECKING:
    from gait_phase_recordings import ReadOptions

_OUTPUT_HELP = "Ends in .csv, .csv.gz, .mcap, .db3 or .bag (ROS 1); with no ending, it is a ROS 2 bag folder."


@with_read_options
def command(
    recording: Annotated[Path, typer.Argument(help="A bag or a table.")],
    output: Annotated[Path | None, typer.Argument(help=_OUTPUT_HELP)] = None,
    out: Annotated[Path | None, typer.Option(help="The output, named as other commands name theirs.")] = None,
    *,
    options: "ReadOptions",
) -> None:
    """Convert a recording, with its reference events, to a bag or to a CSV file in SI units."""
    from gait_phase_recordings import open_recording
    from gait_phase_tools.cli.reading_progress import reading_progress
    from gait_phase_tools.converting import convert

    target = output or out
    if target is None or (output and out):
        raise InputError(f"{recording}: name one output, as in: gait-phase convert walk.csv walk.mcap")
    opened = open_recording(recording, options)
    with reading_progress(opened.name) as on_progress:
        written = convert(opened, target, on_progress)
    for warning in opened.warnings:
        typer.echo(f"warning: {recording}: {warning}", err=True)
    typer.echo(f"wrote {' and '.join(map(str, written))} ({', '.join(opened.sensors)})")

"""gait-phase convert"""

from pathlib import Path
from typing import Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_tools.cli import read_options as reading

_OUTPUT_HELP = "Ends in .csv, .csv.gz, .mcap, .db3 or .bag (ROS 1); with no ending, it is a ROS 2 bag folder."


def command(
    recording: Annotated[Path, typer.Argument(help="A bag or a table.")],
    output: Annotated[Path | None, typer.Argument(help=_OUTPUT_HELP)] = None,
    out: Annotated[Path | None, typer.Option(help="The output, named as other commands name theirs.")] = None,
    sensor_map: reading.MapOption = None,
    rate_hz: reading.RateOption = None,
    gyro_unit: reading.GyroUnitOption = None,
    accel_unit: reading.AccelUnitOption = None,
    time_unit: reading.TimeUnitOption = None,
) -> None:
    """Convert a recording, with its reference events, to a bag or to a CSV file in SI units."""
    from gait_phase_recordings import open_recording
    from gait_phase_recordings.converting import convert
    from gait_phase_tools.cli.reading_progress import reading_progress

    target = output or out
    if target is None or (output and out):
        raise InputError(f"{recording}: name one output, as in: gait-phase convert walk.csv walk.mcap")
    opened = open_recording(recording, reading.read_options(sensor_map, rate_hz, gyro_unit, accel_unit, time_unit))
    with reading_progress(opened.name) as on_progress:
        written = convert(opened, target, on_progress)
    for warning in opened.warnings:
        typer.echo(f"warning: {recording}: {warning}", err=True)
    typer.echo(f"wrote {' and '.join(map(str, written))} ({', '.join(opened.sensors)})")

"""gait-phase export-c"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_common.files import write_text
from gait_phase_common.vocabulary import SIDES
from gait_phase_tools.cli import leg_options as leg

_MOUNTING_HELP = (
    "The sensor's axes that point forward, left and up, such as xyz or -yxz; or its roll, pitch and yaw on the shoe "
    "in degrees, such as rpy=0,20,90. By default the calibration's, or else xyz."
)


def command(
    model: Annotated[str, typer.Argument(help="rsvm, rsvm-paper, or a file of either from `gait-phase train`.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The header to write; else it is printed.")] = None,
    side: Annotated[str, typer.Option(help="left or right: the shoe that it is for, and its namespace.")] = "left",
    mounting: Annotated[str | None, typer.Option(help=_MOUNTING_HELP)] = None,
    calibration: leg.CalibrationOption = None,
    params: leg.ParamsOption = None,
) -> None:
    """Write a shoe detector, its settings and its mounting as the C header of the ESP32 firmware."""
    from gait_phase_estimator.sensor.mounting.stated import parse_mounting
    from gait_phase_tools.c_header import c_header, model_path, stored_mounting

    if side not in SIDES:
        raise InputError(f"--side is {side!r}; it must be left or right")
    if mounting is not None and parse_mounting(mounting) is None:
        raise InputError("--mounting is auto, but the shoe cannot find its own; state it, or give --calibration")
    path = model_path(model)
    mountings = None if mounting is None else [mounting]
    parameters = leg.leg_parameters(mountings=mountings, calibration=calibration, params=params)[side]
    stored = stored_mounting(side, parameters)
    header = c_header(path, side, stored, parameters)
    if out is None:
        sys.stdout.write(header)
    else:
        write_text(out, header, [Path(source) for source in (path, parameters.calibration, params) if source])
        print(f"{out}: {model} for the {side} shoe")
    if stored.rotation is None:
        print("note: no mounting is given, so the sensor's x must point forward and its z up", file=sys.stderr)

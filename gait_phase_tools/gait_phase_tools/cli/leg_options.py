"""The options of every command that runs the estimator."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gait_phase_common.errors import InputError
from gait_phase_common.parameter_files import read_parameter_file
from gait_phase_common.parameters import from_values, refuse_misspelt_names, specs
from gait_phase_common.vocabulary import SEGMENTS, SIDES
from gait_phase_estimator.parameters import LEG_NODE_NAME, LegParameters
from gait_phase_estimator.sensor.mounting.stated import MOUNTING_HELP
from gait_phase_estimator.shoe.detectors import DETECTORS

_PANEL = "Estimator"

DetectorOption = Annotated[
    str | None, typer.Option(help=f"Of the shoe: {', '.join(DETECTORS)}. By default rsvm.", rich_help_panel=_PANEL)
]
DetectorModelOption = Annotated[
    Path | None, typer.Option("--model", help="That detector's model, from `gait-phase train`.", rich_help_panel=_PANEL)
]
MountingOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="[SENSOR:]MOUNTING",
        help=f"Of every sensor, or of one, as in left_shoe:-yxz. It is {MOUNTING_HELP}.",
        rich_help_panel=_PANEL,
    ),
]
CalibrationOption = Annotated[Path | None, typer.Option(help="From `gait-phase calibrate`.", rich_help_panel=_PANEL)]
UseOrientationOption = Annotated[
    bool, typer.Option("--use-orientation", help="Thigh angle from the device's quaternion.", rich_help_panel=_PANEL)
]
ParamsOption = Annotated[
    Path | None, typer.Option(help="The nodes' parameter file; the options override it.", rich_help_panel=_PANEL)
]


def leg_parameters(
    detector: str | None = None,
    model: Path | None = None,
    mountings: list[str] | None = None,
    calibration: Path | None = None,
    use_orientation: bool = False,
    params: Path | None = None,
) -> dict[str, LegParameters]:
    """By side."""
    given = {"detector": detector, "detector_model": model, "calibration": calibration}
    options: dict[str, Any] = {name: str(value) for name, value in given.items() if value is not None}
    if use_orientation:
        options["use_orientation"] = True
    by_side = {}
    for side in SIDES:
        values = _from_file(params, side) if params else {}
        by_side[side] = from_values(LegParameters, values | options | _mountings(mountings or [], side))
    return by_side


def _from_file(path: Path, side: str) -> dict[str, Any]:
    values = read_parameter_file(path).values_for(f"/{side}/{LEG_NODE_NAME}")
    try:
        refuse_misspelt_names(values, [spec.name for spec in specs(LegParameters)])
        from_values(LegParameters, values)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return values


def _mountings(texts: list[str], side: str) -> dict[str, str]:
    targets = {"", *SEGMENTS, *(f"{leg}_{segment}" for leg in SIDES for segment in SEGMENTS)}
    values: dict[str, str] = {}
    # The more exactly a sensor is named, the later it is applied.
    for target, _, mounting in sorted((text.rpartition(":") for text in texts), key=lambda parts: len(parts[0])):
        if target not in targets:
            raise InputError(f"--mounting names the sensor {target!r}; it must be one such as shoe or left_thigh")
        values |= {
            f"{segment}.mounting": mounting for segment in SEGMENTS if target in ("", segment, f"{side}_{segment}")
        }
    return values

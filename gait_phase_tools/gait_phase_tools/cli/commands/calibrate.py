"""gait-phase calibrate"""

import math
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING, Annotated

import typer

from gait_phase_common.errors import InputError
from gait_phase_common.files import refuse_to_overwrite
from gait_phase_tools.cli.read_options import with_read_options
from gait_phase_tools.cli.reading_progress import reading_progress

if TYPE_CHECKING:
    from gait_phase_recordings import ReadOptions

_FEWEST_STRIDES = 4


@with_read_options
def command(
    recording: Annotated[Path, typer.Argument(help="A second of standing, then ten or more strides straight ahead.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The calibration to write, as JSON.")],
    speed_mps: Annotated[
        float | None, typer.Option("--speed", metavar="M/S", help="The walk's known speed, for a leg with no shoe.")
    ] = None,
    *,
    options: "ReadOptions",
) -> None:
    """Save each sensor's mounting and gyro bias, and a shank's or thigh's speed scale, for use from the first step."""
    from gait_phase_estimator.calibration import SPEED_SCALE_LIMITS, write_calibration
    from gait_phase_estimator.segments import describe
    from gait_phase_estimator.sensor.mounting.stated import nearest_axes
    from gait_phase_estimator.sensor.placement import MISPLACED
    from gait_phase_recordings import open_recording
    from gait_phase_tools.results import RecordingRun

    if speed_mps is not None and not 0.1 <= speed_mps <= 3:
        raise InputError(f"--speed is {speed_mps:g}; it must be a walking speed from 0.1 to 3 m/s")
    opened = open_recording(recording, options)
    refuse_to_overwrite(out, opened.files)
    run = RecordingRun(opened)
    with reading_progress(opened.name) as on_progress:
        results = run.collect(on_progress)
    sensors = {}
    for name in sorted(name for name in opened.sensors if "_" in name):
        side, segment = name.split("_")
        report = run.legs[side].sensor_report(segment)
        if misplaced := [
            each.cause for each in run.legs[side].problems() if each.part == segment and MISPLACED in each.cause
        ]:
            raise InputError(f"{recording}: {name}: {misplaced[0]}")
        if not report.trusted and (cures := [text for text in run.warnings if f" {name}=" in text]):
            raise InputError(f"{recording}: {cures[-1]}")
        if not report.trusted:
            raise InputError(
                f"{recording}: the mounting of {name} was not confirmed; record ten strides straight ahead"
            )
        calibration, inferred = report.calibration, not describe(segment).measures_speed
        if inferred and speed_mps is not None:
            speeds_mps = [stride.speed_mps for stride in results[side].strides if math.isfinite(stride.speed_mps)]
            if len(speeds_mps) < _FEWEST_STRIDES:
                raise InputError(f"{recording}: {name} takes too few strides to calibrate its speed")
            scale = calibration.speed_scale * speed_mps / median(speeds_mps)
            if not SPEED_SCALE_LIMITS[0] <= scale <= SPEED_SCALE_LIMITS[1]:
                raise InputError(f"{recording}: {name} walks at about {median(speeds_mps):.1f} m/s; is --speed in m/s?")
            calibration = calibration._replace(speed_scale=scale)
        sensors[name] = calibration
        scaled = f", speed scale {calibration.speed_scale:.2f}" if inferred else ""
        print(f"{name}: mounted nearest to {nearest_axes(report.rotation)}{scaled}")
    for warning in run.warnings:
        typer.echo(f"warning: {recording}: {warning}", err=True)
    write_calibration(out, sensors)
    print(f"wrote {out}")

"""The options of every command that reads recordings. Each defaults to None."""

from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from gait_phase_recordings import ReadOptions

_PANEL = "What the file does not say"

MapOption = Annotated[
    list[str] | None,
    typer.Option(
        "--map",
        metavar="SOURCE=TARGET",
        help="Where a sensor was worn, such as body=right_thigh or /imu=left_shoe. Repeat it for each sensor.",
        rich_help_panel=_PANEL,
    ),
]
RateOption = Annotated[
    float | None,
    typer.Option("--rate", metavar="HZ", help="Sample rate, where there are no times.", rich_help_panel=_PANEL),
]
GyroUnitOption = Annotated[
    str | None, typer.Option("--gyro-unit", metavar="UNIT", help="rad/s, deg/s or mdeg/s.", rich_help_panel=_PANEL)
]
AccelUnitOption = Annotated[
    str | None, typer.Option("--accel-unit", metavar="UNIT", help="m/s2, g or mg.", rich_help_panel=_PANEL)
]
TimeUnitOption = Annotated[
    str | None, typer.Option("--time-unit", metavar="UNIT", help="s, ms, us or ns.", rich_help_panel=_PANEL)
]


def read_options(
    sensor_map: list[str] | None,
    rate_hz: float | None,
    gyro_unit: str | None,
    accel_unit: str | None,
    time_unit: str | None,
) -> "ReadOptions":
    """Check the five options and gather them."""
    from gait_phase_recordings.options import ReadOptions, parse_sensor_map

    return ReadOptions(parse_sensor_map(sensor_map or ()), rate_hz, gyro_unit, accel_unit, time_unit)

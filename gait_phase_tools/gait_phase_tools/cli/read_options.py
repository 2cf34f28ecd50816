"""The options of every command that reads recordings."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from gait_phase_common.axes import AXES_HELP

_FOR_ONE = "With SENSOR= before it, for that sensor alone."
_COLUMNS_HELP = (
    "What the columns are: in order, as in time_ms,accel_x,skip, or by name or number, as in Gx=gyro_x,9=sensor."
)
_TIMES_HELP = "Where times come from: stamps as they are, a bag's received times, or with --rate the counter or rows."
_LIST = list[str] | None

# By the field of ReadOptions: its type, flag, placeholder and help.
_OPTIONS: dict[str, tuple[Any, str, str | None, str]] = {
    "layout": (
        Path | None,
        "--layout",
        "FILE",
        "Options saved by inspect --save-layout. Those given here overrule it.",
    ),
    "sensor_map": (
        _LIST,
        "--map",
        "SOURCE=TARGET",
        "Where a sensor was worn, such as body=right_thigh or /imu=left_shoe. Repeat it for each sensor.",
    ),
    "columns": (_LIST, "--columns", "NAMES", _COLUMNS_HELP),
    "rate_hz": (float | None, "--rate", "HZ", "Sample rate, where there are no times."),
    "times": (str | None, "--times", "SOURCE", _TIMES_HELP),
    "align_starts": (bool, "--align-starts", None, "Sensors with clocks of their own all began together."),
    "gyro_unit": (str | None, "--gyro-unit", "UNIT", "rad/s, deg/s or mdeg/s."),
    "accel_unit": (str | None, "--accel-unit", "UNIT", "m/s2, g or mg."),
    "time_unit": (str | None, "--time-unit", "UNIT", "s, ms, us or ns."),
    "gyro_scale": (_LIST, "--gyro-scale", "FACTOR", f"Multiplies the gyro, as in 2 or 1/16.4. {_FOR_ONE}"),
    "accel_scale": (_LIST, "--accel-scale", "FACTOR", f"Multiplies the accelerometer, as in 1/2048. {_FOR_ONE}"),
    "axes": (_LIST, "--axes", "AXES", f"{AXES_HELP}. {_FOR_ONE}"),
}


def with_read_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command these options, and hands them to it as one ReadOptions, in its parameter `options`."""

    @functools.wraps(command)
    def gathering(*arguments: Any, **values: Any) -> None:
        from gait_phase_recordings.layouts import with_layout
        from gait_phase_recordings.options import ReadOptions, parse_sensor_map

        given = {name: value for name in _OPTIONS if (value := values.pop(name, None)) is not None}
        layout = given.pop("layout", None)
        options = ReadOptions(parse_sensor_map(given.pop("sensor_map", ())), **given)
        command(*arguments, **values, options=with_layout(layout, options) if layout else options)

    parameters = [each for each in inspect.signature(command).parameters.values() if each.name != "options"]
    for name, (kind, flag, placeholder, about) in _OPTIONS.items():
        option = typer.Option(flag, metavar=placeholder, help=about, rich_help_panel="What the file does not say")
        default, annotation = False if kind is bool else None, Annotated[kind, option]
        parameters.append(
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
        )
    gathering.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathering.__annotations__ = {each.name: each.annotation for each in parameters}
    return gathering

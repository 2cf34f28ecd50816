"""What a user can say about a recording that its file does not."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from gait_phase_common.axes import parse_axes
from gait_phase_common.errors import InputError
from gait_phase_recordings.placing import SENSORS, plain_name
from gait_phase_recordings.units import Unit, parse_unit, unit_names

_RATE_LIMITS_HZ = (1.0, 10_000.0)
TIMES = ("stamps", "received", "counter", "rows")


@dataclass(frozen=True)
class ReadOptions:
    """`sensor_map` takes a sensor's name or topic in the file to where it was worn. A unit overrules the file's.

    The lists hold text as the command line takes it. A scale or axes may begin with `SENSOR=`.
    """

    sensor_map: Mapping[str, str] = field(default_factory=dict)
    rate_hz: float | None = None
    gyro_unit: str | None = None
    accel_unit: str | None = None
    time_unit: str | None = None
    columns: Sequence[str] = ()
    times: str | None = None
    align_starts: bool = False
    gyro_scale: Sequence[str] = ()
    accel_scale: Sequence[str] = ()
    axes: Sequence[str] = ()

    def __post_init__(self) -> None:
        low, high = _RATE_LIMITS_HZ
        if self.rate_hz is not None and not low <= self.rate_hz <= high:
            raise InputError(f"--rate is {self.rate_hz:g}; it must be from {low:g} to {high:g} Hz")
        for quantity in ("gyro", "accel", "time"):
            text = getattr(self, f"{quantity}_unit")
            if text is not None and self.unit(quantity) is None:
                raise InputError(f"--{quantity}-unit is {text!r}; it must be one of {unit_names(quantity)}")
        for source, target in self.sensor_map.items():
            if plain_name(target) not in SENSORS:
                raise InputError(f"--map {source}={target}: the target must be one of {', '.join(SENSORS)}")
        if self.times not in (None, *TIMES):
            raise InputError(f"--times is {self.times!r}; it must be one of {', '.join(TIMES)}")
        for sensor in SENSORS:
            self.scale("gyro", sensor), self.scale("accel", sensor), parse_axes(self.for_sensor("axes", sensor))

    def unit(self, quantity: str) -> Unit | None:
        return parse_unit(getattr(self, f"{quantity}_unit") or "", quantity)

    def scale(self, quantity: str, sensor: str) -> float:
        """What the readings are multiplied by, before their unit applies."""
        text = self.for_sensor(f"{quantity}_scale", sensor) or "1"
        above, _, below = text.replace(",", ".").partition("/")
        try:
            if 0 < abs(factor := float(above) / float(below or 1)) < math.inf:
                return factor
        except (ValueError, ZeroDivisionError):
            pass
        raise InputError(f"--{quantity}-scale is {text!r}; it must be a factor, such as 2 or 1/2048")

    def for_sensor(self, option: str, sensor: str) -> str:
        values = {plain_name(entry.rpartition("=")[0]): entry.rpartition("=")[2] for entry in getattr(self, option)}
        if unknown := set(values) - {"", *SENSORS}:
            raise InputError(f"--{option.replace('_', '-')} names {min(unknown)}; name one of {', '.join(SENSORS)}")
        return values.get(sensor, values.get("", ""))

    def column_names(self) -> dict[str, str]:
        """What each column means, by its plain name or its number from 1."""
        entries = [part.rpartition("=") for text in self.columns for part in text.split(",")]
        return {plain_name(old) or str(number): new.strip() for number, (old, _, new) in enumerate(entries, 1)}


def parse_sensor_map(entries: Iterable[str]) -> dict[str, str]:
    """Read entries of the form SOURCE=TARGET; one may hold several, between commas."""
    sensor_map: dict[str, str] = {}
    for entry in (part for text in entries for part in text.split(",")):
        source, _, target = (part.strip() for part in entry.replace(":=", "=").rpartition("="))
        if not source or not target:
            raise InputError(f"--map {entry}: write SOURCE=TARGET, such as body=right_thigh or /imu=left_shoe")
        if sensor_map.setdefault(source, target) != target:
            raise InputError(f"--map names {source} twice")
    return sensor_map

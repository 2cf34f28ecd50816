"""What a user can say about a recording that its file does not."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from gait_phase_common.errors import InputError
from gait_phase_recordings.placing import SENSORS, plain_name
from gait_phase_recordings.units import Unit, parse_unit, unit_names

_RATE_LIMITS_HZ = (1.0, 10_000.0)


@dataclass(frozen=True)
class ReadOptions:
    """`sensor_map` takes a sensor's name or topic in the file to where it was worn. A unit overrules the file's."""

    sensor_map: Mapping[str, str] = field(default_factory=dict)
    rate_hz: float | None = None
    gyro_unit: str | None = None
    accel_unit: str | None = None
    time_unit: str | None = None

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

    def unit(self, quantity: str) -> Unit | None:
        return parse_unit(getattr(self, f"{quantity}_unit") or "", quantity)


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

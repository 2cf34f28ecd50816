"""What a user can say about a recording that its file does not."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from gait_phase_common.errors import InputError

SENSORS = ("left_shoe", "left_thigh", "right_shoe", "right_thigh", "body")


@dataclass(frozen=True)
class ReadOptions:
    """`sensor_map` takes a sensor's name or topic in the file to one of `SENSORS`."""

    sensor_map: Mapping[str, str] = field(default_factory=dict)
    rate_hz: float | None = None
    gyro_unit: str | None = None
    accel_unit: str | None = None
    time_unit: str | None = None

    def __post_init__(self) -> None:
        if self.rate_hz is not None and not (math.isfinite(self.rate_hz) and self.rate_hz > 0):
            raise InputError(f"--rate is {self.rate_hz}; it must be above 0 Hz")


def parse_sensor_map(entries: Iterable[str]) -> dict[str, str]:
    return {source: target for source, _, target in (entry.rpartition("=") for entry in entries)}

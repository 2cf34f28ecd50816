"""From readings, wherever they came from, to stamped samples and a verdict on their sensor."""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from imu_drivers.corrections import correction
from imu_drivers.health import StreamHealth
from imu_drivers.parameters import DriverParameters
from imu_drivers.reading import Ranges, Reading
from imu_drivers.timing.stamper import Stamper

Sink = Callable[[Sequence[tuple[int, Reading]]], None]  # takes stamps in nanoseconds since the epoch

_SILENT_S = 1.0
_SLOW_SHARE = 0.8
_CLOCK_STEP_NS = 50_000_000
_NARROW_GYRO_DPS = 500  # a walking shoe turns faster
_COUNT_WARNINGS = {
    "lost": "samples are being lost; check the cable or radio link, and the computer's load",
    "checksum_errors": "packets arrive damaged; check the cable, and keep it away from motors and stimulators",
    "clipped": "the sensor is clipping; choose a wider range, or strap it tighter",
}


class Report(NamedTuple):
    """At most one of `error` and `warning` is set. The texts stay the same for as long as their cause does."""

    error: str
    warning: str
    values: dict[str, float | int | bool]


def _epoch_offset_ns() -> int:
    # In this order, being interrupted between the two can only make it too small.
    return time.time_ns() - time.monotonic_ns()


class Intake:
    """`accept` and `report` may run on different threads."""

    def __init__(self, parameters: DriverParameters, sink: Sink, top_rate_hz: float) -> None:
        self._stated_ranges = Ranges.of(parameters.gyro_range_dps, parameters.accel_range_g)
        self._rate_hz = parameters.rate_hz
        self._sink, self._correct = sink, correction(parameters)
        self._scales = (parameters.gyro_scale, parameters.accel_scale)
        self._stamper = Stamper(parameters.rate_hz, top_rate_hz)
        self._health = StreamHealth()
        self._offset_ns = max(_epoch_offset_ns() for _ in range(3))
        self._heard_s = -math.inf
        self._narrow_gyro = ""
        self._reported_counts = dict.fromkeys(_COUNT_WARNINGS, 0)

    @property
    def silent_s(self) -> float:
        return time.monotonic() - self._heard_s

    def begin(self, rate_hz: float, ranges: Ranges) -> None:
        """A new stream begins, from a sensor that was set to this rate and these ranges."""
        self._rate_hz = rate_hz
        self._stamper.restart(rate_hz)
        gyro_dps = round(math.degrees(ranges.gyro_radps or 0))
        self._narrow_gyro = ""
        if 0 < gyro_dps <= _NARROW_GYRO_DPS and not self._stated_ranges.gyro_radps:
            self._narrow_gyro = (
                f"the gyro's range is only {gyro_dps} °/s, which a shoe exceeds; "
                f"where that is enough, set gyro_range_dps:={gyro_dps}"
            )
        ranges = Ranges(*(own and own * scale for own, scale in zip(ranges, self._scales, strict=True)))
        self._health.restart(Ranges(*(stated or own for stated, own in zip(self._stated_ranges, ranges, strict=True))))

    def accept(self, readings: Sequence[Reading], flush: bool = False, age_s: float = 0.0) -> None:
        """Take what has just arrived. Call it at least ten times a second, if need be with nothing."""
        now_s = time.monotonic()
        if readings:
            self._heard_s = now_s
        stamped = self._stamper.stamp(list(map(self._correct, readings)), now_s - age_s, flush)
        if not stamped:
            return
        # Stamps follow the system clock when it is set forward, but never back.
        if (offset_ns := _epoch_offset_ns()) > self._offset_ns + _CLOCK_STEP_NS:
            self._offset_ns = offset_ns
        self._sink([(self._offset_ns + round(stamp_s * 1e9), reading) for stamp_s, reading in stamped])
        for stamp_s, reading in stamped:
            self._health.update(stamp_s, reading)

    def report(self, checksum_errors: int, explain_silence: Callable[[], str]) -> Report:
        """The sensor's state. A count warns if it has risen since the last report."""
        health = self._health
        silent = self.silent_s > max(_SILENT_S, 2 / self._rate_hz)
        counts = {"lost": self._stamper.lost, "checksum_errors": checksum_errors, "clipped": health.clipped}
        risen = [text for name, text in _COUNT_WARNINGS.items() if counts[name] > self._reported_counts[name]]
        self._reported_counts = counts
        values = {"rate_hz": 0.0 if silent else round(health.rate_hz, 1), **counts, "frozen": health.frozen}
        if silent:
            return Report(explain_silence(), "", values)
        warnings = [health.doubt, self._narrow_gyro, *risen]
        if health.rate_is_settled and health.rate_hz < _SLOW_SHARE * self._rate_hz:
            warnings.append(f"the rate is well below {self._rate_hz:g} Hz; raise the baud rate, or lower 'rate_hz'")
        if _epoch_offset_ns() < self._offset_ns - 10 * _CLOCK_STEP_NS:
            warnings.append("the system clock was set back, and stamps are now ahead of it; restart the driver")
        if health.frozen:
            frozen = "the sensor is frozen: it repeats one sample; switch it off and on"
            return Report(". ".join(filter(None, [frozen, health.doubt])), "", values)
        return Report("", ". ".join(filter(None, warnings)), values)

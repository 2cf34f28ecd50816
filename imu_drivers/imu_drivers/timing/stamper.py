"""Choosing the clock."""

import math
from collections.abc import Sequence

from imu_drivers.reading import Reading
from imu_drivers.timing.device_clock import DeviceClock
from imu_drivers.timing.envelope import SMALLEST_STEP_S, Stamped
from imu_drivers.timing.fitted_clock import FittedClock

_STUCK_SAMPLES = 20  # a time that repeats this often is no clock


class Stamper:
    """Stamps from whichever clock suits the readings. They always increase, also across `restart`."""

    def __init__(self, rate_hz: float, top_rate_hz: float) -> None:
        self._top_rate_hz = top_rate_hz
        self._last_stamp_s = -math.inf
        self._lost_before = 0
        self._device_s: float | None = None
        self._repeats = 0
        self._new_clocks(rate_hz)

    @property
    def lost(self) -> int:
        return self._lost_before + self._device_clock.lost + self._fitted_clock.lost

    def restart(self, rate_hz: float) -> None:
        """A new stream begins."""
        self._lost_before = self.lost
        self._new_clocks(rate_hz)

    def stamp(self, readings: Sequence[Reading], now_s: float, flush: bool = False) -> list[Stamped]:
        """Takes the readings that arrived together at `now_s`, or none; `flush` gives up any that are held."""
        for reading in readings:
            self._repeats = self._repeats + 1 if reading.time_s == self._device_s else 0
            self._device_s = reading.time_s
        if readings and self._device_s is not None and self._repeats < _STUCK_SAMPLES:
            stamped = self._fitted_clock.stamp((), now_s, flush=True) + self._device_clock.stamp(readings, now_s)
        else:
            stamped = self._fitted_clock.stamp(readings, now_s, flush)
        for at, (stamp_s, reading) in enumerate(stamped):
            self._last_stamp_s = max(stamp_s, self._last_stamp_s + SMALLEST_STEP_S)
            stamped[at] = (self._last_stamp_s, reading)
        return stamped

    def _new_clocks(self, rate_hz: float) -> None:
        self._device_clock = DeviceClock(rate_hz, self._last_stamp_s)
        self._fitted_clock = FittedClock(rate_hz, self._top_rate_hz, self._last_stamp_s)

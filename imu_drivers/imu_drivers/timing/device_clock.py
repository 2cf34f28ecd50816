"""Stamps for a device that has a clock."""

import math
import statistics
from collections import deque
from collections.abc import Sequence

from imu_drivers.reading import Reading
from imu_drivers.timing.envelope import SMALLEST_STEP_S, Envelope, Point, Stamped, lower_slope

_LARGEST_DRIFT = 0.03
_DRIFT_POINTS = 6
_LEAP_S = 1.0
_OUT_OF_LINE_S = 0.1
_LONGEST_LAG_S = 2.0
_CATCH_UP_S = 1.0


class DeviceClock:
    """Maps a device's own clock to the host's, across its drift, wraps and restarts."""

    def __init__(self, rate_hz: float, after_s: float) -> None:
        self.lost = 0
        self._usual_step_s = 1 / rate_hz
        self._steps_s: deque[float] = deque(maxlen=15)
        self._device_s = math.nan
        self._arrival_s = 0.0
        self._lagging_since_s: float | None = None
        self._tick = 0.0  # the device's time with its leaps taken out
        self._stamp_s = after_s
        self._line: Envelope | None = None

    def stamp(self, readings: Sequence[Reading], arrival_s: float) -> list[Stamped]:
        if not readings:
            return []
        last_tick = self._tick
        ticks, leapt = self._advance(readings, arrival_s)
        newest = (ticks[-1], arrival_s)
        if self._line is None or self._has_stood_still(self._line, newest, leapt):
            self._line = Envelope(1.0, newest)
            self._stamp_s = max(self._stamp_s, self._line.time_s(last_tick))
        elif self._line.add(newest):
            slope = lower_slope(self._line.points) if len(self._line.points) >= _DRIFT_POINTS else None
            self._line.refit(max(1 - _LARGEST_DRIFT, min(1 + _LARGEST_DRIFT, slope or 1.0)))
        stamped = []
        for tick, reading in zip(ticks, readings, strict=True):
            self._stamp_s, last_tick = self._line.follow(self._stamp_s, last_tick, tick), tick
            stamped.append((self._stamp_s, reading))
        return stamped

    def _has_stood_still(self, line: Envelope, newest: Point, leapt: bool) -> bool:
        """Whether the host's time ran on without the device's. A backlog is late too, but soon catches up."""
        if leapt:
            return line.lateness_s(newest) > _OUT_OF_LINE_S
        if line.lateness_s(newest) < _LONGEST_LAG_S:
            self._lagging_since_s = None
        elif self._lagging_since_s is None:
            self._lagging_since_s = newest[1]
        return self._lagging_since_s is not None and newest[1] - self._lagging_since_s > _CATCH_UP_S

    def _advance(self, readings: Sequence[Reading], arrival_s: float) -> tuple[list[float], bool]:
        longest_s = arrival_s - self._arrival_s + _LEAP_S
        self._arrival_s = arrival_s
        ticks, leapt = [], False
        for reading in readings:
            device_s = math.nan if reading.time_s is None else reading.time_s
            step_s, self._device_s = device_s - self._device_s, device_s
            if 0 <= step_s <= longest_s:
                self._count_losses(step_s)
            else:
                step_s, leapt = self._usual_step_s, True
            self._tick += step_s
            ticks.append(self._tick)
        return ticks, leapt

    def _count_losses(self, step_s: float) -> None:
        if step_s < SMALLEST_STEP_S:
            return
        self._steps_s.append(step_s)
        if len(self._steps_s) < 5 or abs(step_s - self._usual_step_s) > 0.1 * step_s:
            self._usual_step_s = statistics.median_low(self._steps_s)
            self.lost += max(0, round(step_s / self._usual_step_s) - 1)

"""What is wrong with a sensor's stream, in words that say what to do."""

import math
from typing import NamedTuple

from gait_phase_common.samples import GRAVITY_MPS2
from gait_phase_estimator.sensor.ticks import TICK_S, Six

FULL_RATE_HZ = 50.0
LOWEST_RATE_HZ = 15.0
HIGHEST_RATE_HZ = 2000.0
WRONG_RATE = f"the rate must be from {LOWEST_RATE_HZ:g} to {HIGHEST_RATE_HZ:g} Hz; check it, and the unit of time"
_RATE_TOLERANCE = 0.93
_RATE_WINDOW_S = 1.0
_IMPOSSIBLE_RAD_PER_S = 40.0  # past the 2,000 deg/s of common gyros
_SMALLEST_RANGES = (4.2, 4.2, 4.2, 19.0, 19.0, 19.0)  # 250 deg/s and 2 g
_CLIPPED_RUN = 3
_REMEMBER_S = 10.0
# A repeated sample is frozen once it has claimed this turn, but no sooner and no later than these times.
_FROZEN_TURN_RAD, _FROZEN_SOONEST_S, _FROZEN_LATEST_S = 0.045, 0.15, 1.0
_NO_TURN_RAD_PER_S = 1e-6
_OVER_BIAS_RAD_PER_S = 0.1  # a coarse gyro at rest may repeat its bias
_FROZEN = "it is frozen: every sample repeats the last"


class Problem(NamedTuple):
    """`part` is a segment, or leg. A `blocking` problem disables a sensor; a `passing` one is usual at first."""

    part: str
    cause: str
    blocking: bool = False
    passing: bool = False

    @property
    def text(self) -> str:
        return f"{self.part}: {self.cause}"


class SignalHealth:
    """Watches rate, units, clipping and frozen values. `rate_hz` is NaN for the first second."""

    def __init__(self) -> None:
        self.rate_hz = math.nan
        self.blocked = False
        self._peak_run = 0
        self._accel_mps2 = GRAVITY_MPS2
        self._impossible_s = self._ticked_s = 0.0
        self._clipped_until_s = self._degrees_until_s = -math.inf
        self._clipped_axis = 0
        self.restart()

    def restart(self) -> None:
        self._window_s = self._unchanged_s = self._gyro_unchanged_s = 0.0
        self._window_samples = 0
        self._last: Six = (0.0,) * 6

    def update_sample(self, step_s: float, values: Six) -> None:
        self._window_s += step_s
        self._window_samples += step_s > 0
        if self._window_s >= _RATE_WINDOW_S or self._window_samples >= HIGHEST_RATE_HZ:
            self.rate_hz = self._window_samples / self._window_s
            self._window_s, self._window_samples = 0.0, 0
        (a, b, c, d, e, f), (u, v, w, x, y, z) = values, self._last
        if a == u or b == v or c == w or d == x or e == y or f == z:
            self._note_repeat(step_s, values)
        else:
            self._unchanged_s, self._gyro_unchanged_s, self._peak_run = 0.0, 0.0, 0
        self._last = values

    def _note_repeat(self, step_s: float, values: Six) -> None:
        """A clipped axis repeats a large value while the others change."""
        frozen = values == self._last
        self._unchanged_s = self._unchanged_s + step_s if frozen else 0.0
        self._gyro_unchanged_s = self._gyro_unchanged_s + step_s if values[:3] == self._last[:3] else 0.0
        run, self._peak_run = self._peak_run, 0
        for axis, value in enumerate(values):
            if value == self._last[axis] and not frozen and abs(value) >= _SMALLEST_RANGES[axis]:
                self._peak_run, self._clipped_axis = run + 1, axis
        if self._peak_run >= _CLIPPED_RUN:
            self._clipped_until_s = self._ticked_s + _REMEMBER_S

    def update_tick(self, tick: Six) -> None:
        self._ticked_s += TICK_S
        if math.hypot(tick[0], tick[1], tick[2]) > _IMPOSSIBLE_RAD_PER_S:
            self._impossible_s += TICK_S
        elif self._impossible_s > 0:
            self._impossible_s -= 0.05 * TICK_S
        if self._impossible_s > 0.1:
            self._impossible_s, self._degrees_until_s = 0.1, self._ticked_s + _REMEMBER_S
        accel_mps2 = min(math.hypot(tick[3], tick[4], tick[5]), 20 * GRAVITY_MPS2)
        self._accel_mps2 += (accel_mps2 - self._accel_mps2) * TICK_S / 0.5
        self.blocked = self._blocking_text() is not None

    def problems(self, segment: str) -> list[Problem]:
        found = [Problem(segment, text, True)] if (text := self._blocking_text()) else []
        if LOWEST_RATE_HZ * _RATE_TOLERANCE <= self.rate_hz < FULL_RATE_HZ * _RATE_TOLERANCE:
            found.append(
                Problem(segment, f"the rate is under {FULL_RATE_HZ:g} Hz, so events and speed are less accurate")
            )
        # Still used: with a gyro of exactly zero it may be a simulated sensor at rest, and claims no motion.
        if not found and self._unchanged_s > _FROZEN_LATEST_S:
            found.append(Problem(segment, f"{_FROZEN}, unless it is a simulated one at rest"))
        if self._ticked_s < self._clipped_until_s:
            name = "gyro" if self._clipped_axis < 3 else "accelerometer"
            found.append(Problem(segment, f"the {name} is clipped; set a wider range"))
        return found

    def _blocking_text(self) -> str | None:
        if self._ticked_s < self._degrees_until_s:
            return "it turns impossibly fast: the gyro is probably in deg/s, not rad/s"
        if self._accel_mps2 < 0.35 * GRAVITY_MPS2:
            return "gravity reads far under 9.81: the accelerometer is probably in g, not m/s², or has gravity removed"
        if self._accel_mps2 > 10 * GRAVITY_MPS2:
            return "gravity reads far over 9.81: the accelerometer is probably in mg or counts, not m/s²"
        if self._gyro_unchanged_s > _FROZEN_SOONEST_S and (text := self._frozen_text()):
            return text
        if self.rate_hz < LOWEST_RATE_HZ * _RATE_TOLERANCE or self.rate_hz > HIGHEST_RATE_HZ / _RATE_TOLERANCE:
            return WRONG_RATE
        return None

    def _frozen_text(self) -> str | None:
        rate_rad_per_s = math.hypot(*self._last[:3])
        if rate_rad_per_s < _NO_TURN_RAD_PER_S:
            return None
        if self._unchanged_s > max(_FROZEN_SOONEST_S, min(_FROZEN_TURN_RAD / rate_rad_per_s, _FROZEN_LATEST_S)):
            return _FROZEN
        if self._gyro_unchanged_s > _FROZEN_LATEST_S and rate_rad_per_s > _OVER_BIAS_RAD_PER_S:
            return "its gyro is frozen: every sample repeats the last one's rates"
        return None

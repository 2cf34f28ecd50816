"""Judging a sensor by its samples: rate, clipping, a frozen output, and units that cannot be right."""

import math

from imu_drivers.reading import STANDARD_GRAVITY_MPS2, Ranges, Reading, Vector

_WINDOW_S = 1.0
_FROZEN_S = 1.0
_FROZEN_SAMPLES = 25
_IMPOSSIBLE_RADPS = 45.0  # about 2,600 °/s: beyond a foot, and beyond these gyros
_WEIGHTLESS_MPS2 = 4.0  # no leg falls freely for a second
_SMALLEST_RANGES = Ranges.of(gyro_dps=240, accel_g=1.9)
# What gravity reads under each usual mistake.
_GRAVITY_MISTAKES = {
    1.0: "it is probably in g; for serial_csv, lsl or topic set accel_unit:=g",
    1000.0: "it is probably in mg; for serial_csv, lsl or topic set accel_unit:=mg",
    STANDARD_GRAVITY_MPS2**2: "it was probably in m/s² already; for serial_csv, lsl or topic set accel_unit:=m/s2",
}


class _ClipDetector:
    """With the range unknown, a clip is a high peak with a flat top."""

    def __init__(self, limit: float | None, smallest_limit: float | None) -> None:
        self._limit = limit
        self._highest = smallest_limit or 0.0
        self._last_peak = 0.0

    def clips(self, vector: Vector) -> bool:
        peak = max(map(abs, vector))
        if self._limit:
            return peak >= 0.995 * self._limit
        flat, self._last_peak = peak == self._last_peak, peak
        self._highest = max(self._highest, peak)
        return flat and peak >= 0.95 * self._highest


class StreamHealth:
    """`doubt` says what looks wrong with the units, or is empty."""

    def __init__(self) -> None:
        self.clipped = 0
        self.restart(Ranges())

    def restart(self, ranges: Ranges) -> None:
        self.rate_hz = 0.0
        self.rate_is_settled = False
        self.frozen = False
        self._gyro_clip = _ClipDetector(ranges.gyro_radps, _SMALLEST_RANGES.gyro_radps)
        self._accel_clip = _ClipDetector(ranges.accel_mps2, _SMALLEST_RANGES.accel_mps2)
        self._gravity_doubt = ""
        self._stamp_s = 0.0
        self._impossible_s = -math.inf
        self._values: tuple[Vector, Vector] | None = None
        self._changed_s = 0.0
        self._repeats = 0
        self._window_start_s = 0.0
        self._accel_sizes: list[float] = []

    @property
    def doubt(self) -> str:
        if self._stamp_s - self._impossible_s < 5.0:
            return "the gyro turns impossibly fast, as in °/s; for serial_csv, lsl or topic set gyro_unit:=deg/s"
        return self._gravity_doubt

    def update(self, stamp_s: float, reading: Reading) -> None:
        self._stamp_s = stamp_s
        self.clipped += self._gyro_clip.clips(reading.gyro) | self._accel_clip.clips(reading.accel)
        if max(map(abs, reading.gyro)) > _IMPOSSIBLE_RADPS:
            self._impossible_s = stamp_s
        self._watch_for_freezing(stamp_s, (reading.gyro, reading.accel))
        self._measure(stamp_s, math.hypot(*reading.accel))

    def _watch_for_freezing(self, stamp_s: float, values: tuple[Vector, Vector]) -> None:
        # Both must stand still: at rest, a WitMotion's gyro reads exactly zero.
        if values != self._values:
            self._values, self._changed_s, self._repeats = values, stamp_s, 0
        self._repeats += 1
        self.frozen = self._repeats >= _FROZEN_SAMPLES and stamp_s - self._changed_s >= _FROZEN_S

    def _measure(self, stamp_s: float, accel_mps2: float) -> None:
        sizes = self._accel_sizes
        span_s = stamp_s - self._window_start_s
        if sizes and (span_s >= _WINDOW_S or not self.rate_is_settled):
            self.rate_hz = len(sizes) / span_s
        if sizes and span_s >= _WINDOW_S:
            self.rate_is_settled = True
            mean = sum(sizes) / len(sizes)
            at_rest = len(sizes) >= 5 and max(sizes) - min(sizes) <= 0.1 * mean  # in whatever unit
            if at_rest or (mean < _WEIGHTLESS_MPS2 and not self._gravity_doubt):
                self._gravity_doubt = _doubt_of_gravity(mean)
            sizes.clear()
        if not sizes:
            self._window_start_s = stamp_s
        sizes.append(accel_mps2)


def _doubt_of_gravity(measured: float) -> str:
    if math.isclose(measured, STANDARD_GRAVITY_MPS2, rel_tol=0.15):
        return ""
    for expected, advice in _GRAVITY_MISTAKES.items():
        if math.isclose(measured, expected, rel_tol=0.15):
            return f"gravity reads about {expected:.0f}, not 9.81 m/s²: {advice}"
    side = "below" if measured < STANDARD_GRAVITY_MPS2 else "above"
    return f"gravity reads far {side} 9.81 m/s²; check the range, units and columns, and that the sensor leaves it in"

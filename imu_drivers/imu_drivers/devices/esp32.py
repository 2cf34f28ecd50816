"""The ESP32 shoe, whose samples arrive on a topic, already numbered and stamped."""

import math

from imu_drivers.health import StreamHealth
from imu_drivers.reading import Ranges, Reading

ESP32 = "esp32"

_RATE_HZ = 104
_RANGES = Ranges.of(gyro_dps=2000, accel_g=16)
_SEQUENCES = 2**16
_SILENT_S = 1.0
_SLOW_SHARE = 0.8
# Beyond these ages a bridge with its default limits holds its output.
_FRESH_S = (-0.05, 0.15)


class ShoeStream:
    """Counts losses and judges the stream. `steady_s` is any clock that never jumps."""

    def __init__(self) -> None:
        self._health = StreamHealth()
        self._last: tuple[int, int] | None = None
        self._heard_s = -math.inf
        self._least_age_s = math.inf
        self._lost = self._out_of_order = self._reconnects = 0
        self._reported_lost = self._reported_clipped = 0

    def accept(self, stamp_ns: int, sequence: int, reading: Reading, now_ns: int, steady_s: float) -> bool:
        """False for a sample that repeats or was overtaken: the stamps that pass increase, unless the shoe restarts."""
        if self._last is None or steady_s - self._heard_s > _SILENT_S:
            self._reconnects += self._last is not None
            self._health.restart(_RANGES)
        elif stamp_ns <= self._last[0]:
            self._out_of_order += 1
            return False
        if self._last:
            self._lost += _missing((sequence - self._last[1] - 1) % _SEQUENCES, (stamp_ns - self._last[0]) / 1e9)
        self._last, self._heard_s = (stamp_ns, sequence), steady_s
        self._least_age_s = min(self._least_age_s, (now_ns - stamp_ns) / 1e9)
        self._health.update(stamp_ns / 1e9, reading)
        return True

    def report(self, steady_s: float) -> tuple[str, str, dict[str, float | int | bool]]:
        """An error, a warning and values. Losses, clipping and age are judged over the time since the last report."""
        health, silent = self._health, steady_s - self._heard_s > _SILENT_S
        values = {
            "rate_hz": 0.0 if silent else round(health.rate_hz, 1),
            "lost": self._lost,
            "out_of_order": self._out_of_order,
            "clipped": health.clipped,
            "frozen": health.frozen,
            "reconnects": self._reconnects,
        }
        warnings = self._take_warnings()
        if silent:
            return "no samples; check the shoe's power and sensor, the agent, the namespace and the domain", "", values
        if health.frozen:
            return "the sensor is frozen: it repeats one sample; switch the shoe off and on", "", values
        return "", ". ".join(warnings), values

    def _take_warnings(self) -> list[str]:
        health, age_s = self._health, self._least_age_s
        checks = {
            "samples are being lost; check the radio link or the cable": self._lost > self._reported_lost,
            f"the rate is well below {_RATE_HZ} Hz; check the link, or raise the baud rate": (
                health.rate_is_settled and health.rate_hz < _SLOW_SHARE * _RATE_HZ
            ),
            "the sensor is clipping; strap it tighter": health.clipped > self._reported_clipped,
            "the stamps are ahead of this computer's clock; if that was set back, restart the shoe": age_s
            < _FRESH_S[0],
            "the samples arrive late; check the link, and the agent's clock": _FRESH_S[1] < age_s < math.inf,
        }
        self._reported_lost, self._reported_clipped, self._least_age_s = self._lost, health.clipped, math.inf
        return [text for text, applies in checks.items() if applies]


def _missing(skipped_numbers: int, elapsed_s: float) -> int:
    """A shoe that restarts counts from zero, and so skips more numbers than the time can have held."""
    return skipped_numbers if skipped_numbers <= 1.2 * _RATE_HZ * elapsed_s else 0

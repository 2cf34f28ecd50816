"""What one pass over a recording shows of each sensor: rate, gaps, faults, clipping and mounting."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_estimator.segments import DESCRIPTIONS
from gait_phase_estimator.sensor.mounting.geometry import frame_from_motion
from gait_phase_estimator.sensor.physics import PhysicsCheck
from gait_phase_estimator.sensor.ticks import ticks_of
from gait_phase_recordings.recording import Recording
from gait_phase_tools.offline.signals import unbroken_pieces

_BLOCK_SAMPLES = 4000
_EXCERPT_BLOCKS = 5
_GAP_STEPS = 1.75
_TURNING_RAD_PER_S = 0.5
_FEWEST_TURNING = 20
# Steps and readings are counted in bins of this relative width, so memory does not grow with the recording.
_BIN_WIDTH = 0.0025
_TOP_BINS, _BINS_BELOW = 3, 18
_FEWEST_CLIPPED = 5
# The smallest ranges that sensors are set to are 125 deg/s and 2 g.
_LOWEST_LIMITS = {"gyro": 2.0, "accel": 18.0}


class Clipping(NamedTuple):
    """`channel` is such as `gyro y`; `limit` is in SI units, with its sign."""

    channel: str
    limit: float
    samples: int

    def __str__(self) -> str:
        unit = "rad/s" if self.channel.startswith("gyro") else "m/s2"
        return f"{self.channel} at {self.limit:+.1f} {unit} ({self.samples} samples)"


class AxisMatch(NamedTuple):
    """The sensor's axis, such as `+z`, that lies nearest a direction, and how far off it is."""

    axis: str
    off_deg: float


class Mounting(NamedTuple):
    up: AxisMatch | None
    turns_about: AxisMatch | None


def _nearest_axis(direction: Array, signed: bool) -> AxisMatch:
    index = int(np.argmax(np.abs(direction)))
    sign = ("+" if direction[index] > 0 else "-") if signed else ""
    cosine = min(abs(direction[index]) / np.linalg.norm(direction), 1.0)
    return AxisMatch(sign + "xyz"[index], math.degrees(math.acos(cosine)))


def find_mounting(sensor: str, series: ImuSeries) -> Mounting:
    """Which axis points up and which it swings about, found as the estimators find them."""
    known = np.isfinite(series.accel).all(axis=1)
    gyro, accel = np.nan_to_num(series.gyro[known], posinf=0, neginf=0), series.accel[known]
    if not accel.any():
        return Mounting(None, None)
    segment = DESCRIPTIONS.get(sensor.rpartition("_")[2])
    _, left, up = frame_from_motion(segment is None or segment.upright_when_quiet, gyro, accel)
    turns = (np.linalg.norm(gyro, axis=1) > _TURNING_RAD_PER_S).sum() > _FEWEST_TURNING
    return Mounting(_nearest_axis(up, signed=True), _nearest_axis(left, signed=False) if turns else None)


def check_physics(sensor: str, series: ImuSeries) -> list[str]:
    """What the estimator would say of a leg sensor's scales and handedness."""
    check = PhysicsCheck(sensor)
    causes: dict[str, None] = {}
    for piece in unbroken_pieces(series):
        check.restart()
        for tick in ticks_of(piece)[1].tolist():
            check.update((*tick[:3], *(check.accel_scale * value for value in tick[3:])))
            causes |= {problem.cause: None for problem in check.problems(sensor, gives_strides=True)}
    return list(causes)


def _bins(positive: Array) -> list[int]:
    return np.rint(np.log(positive) / _BIN_WIDTH).astype(int).tolist()


@dataclass
class SensorSurvey:
    """Totals over the blocks of samples that were added."""

    samples: int = 0
    first_s: float = math.nan
    last_s: float = math.nan
    not_finite: int = 0
    repeated: int = 0
    backward: int = 0
    longest_step_s: float = 0.0
    _steps: Counter[int] = field(default_factory=Counter)
    _step_sums_s: dict[int, float] = field(default_factory=dict)
    _readings: dict[tuple[str, int], Counter[int]] = field(default_factory=dict)
    _excerpt: list[tuple[float, Array]] = field(default_factory=list)

    @staticmethod
    def of(series: ImuSeries) -> "SensorSurvey":
        seen = SensorSurvey()
        for start in range(0, len(series.time_s), _BLOCK_SAMPLES):
            parts = [values[start : start + _BLOCK_SAMPLES] for values in (series.time_s, series.gyro, series.accel)]
            seen.add(np.column_stack(parts), has_gyro=True)
        return seen

    def add(self, rows: Array, has_gyro: bool) -> None:
        """Rows of time, gyro and accel."""
        self.samples += len(rows)
        self.not_finite += int((~np.isfinite(rows if has_gyro else rows[:, [0, 4, 5, 6]])).any(axis=1).sum())
        if len(times_s := rows[np.isfinite(rows[:, 0]), 0]):
            steps_s = np.diff(times_s, prepend=self.last_s)
            self.repeated += int((steps_s == 0).sum())
            self.backward += int((steps_s < 0).sum())
            self.longest_step_s = float(steps_s[steps_s > 0].max(initial=self.longest_step_s))
            for step_s, step_bin in zip(steps_s[steps_s > 0].tolist(), _bins(steps_s[steps_s > 0]), strict=True):
                self._steps[step_bin] += 1
                self._step_sums_s[step_bin] = self._step_sums_s.get(step_bin, 0.0) + step_s
            self.first_s = float(times_s[0]) if math.isnan(self.first_s) else self.first_s
            self.last_s = float(times_s[-1])
        for column, (kind, axis) in enumerate(((kind, axis) for kind in _LOWEST_LIMITS for axis in "xyz"), 1):
            for sign in (1, -1):
                values = sign * rows[:, column]
                large = values[np.isfinite(values) & (values > 0.9 * _LOWEST_LIMITS[kind])]
                self._readings.setdefault((f"{kind} {axis}", sign), Counter()).update(_bins(large))
        # The liveliest blocks are kept for the mounting, since a recording may start with minutes of standing.
        turning = float((np.abs(rows[:, 1:4]) > _TURNING_RAD_PER_S).sum())
        self._excerpt = sorted([*self._excerpt, (turning, rows)], key=lambda kept: -kept[0])[:_EXCERPT_BLOCKS]

    @property
    def rate_hz(self) -> float:
        """From the mean of the steps that are near the median step, so that neither gaps nor rounding move it."""
        below = 0
        for step_bin, count in sorted(self._steps.items()):
            below += count
            if 2 * below >= self._steps.total():
                near = [other for other in self._steps if abs(other - step_bin) * _BIN_WIDTH < math.log(1.5)]
                return sum(self._steps[other] for other in near) / sum(self._step_sums_s[other] for other in near)
        return math.nan

    @property
    def gaps(self) -> int:
        least_s = _GAP_STEPS / self.rate_hz
        return sum(count for step_bin, count in self._steps.items() if math.exp(step_bin * _BIN_WIDTH) > least_s)

    def clipping(self) -> list[Clipping]:
        """Where readings pile up at their extreme. Even equal, smooth peaks leave fewer there than just below it."""
        found = []
        for (channel, sign), counts in self._readings.items():
            top = max(counts, default=0)
            at_top = sum(counts[top - step] for step in range(_TOP_BINS))
            below = sum(counts[top - _TOP_BINS - step] for step in range(_BINS_BELOW))
            limit = math.exp(top * _BIN_WIDTH)
            if at_top >= _FEWEST_CLIPPED and at_top > below and limit > _LOWEST_LIMITS[channel.split()[0]]:
                found.append(Clipping(channel, sign * limit, at_top))
        return found

    def excerpt(self) -> ImuSeries:
        rows = np.concatenate([rows for _, rows in sorted(self._excerpt, key=lambda kept: kept[1][0, 0])])
        return ImuSeries(rows[:, 0], rows[:, 1:4], rows[:, 4:7])


def survey(recording: Recording, on_progress: Callable[[float], None] = lambda _: None) -> dict[str, SensorSurvey]:
    """Read the recording once, in bounded memory."""
    surveys = {sensor: SensorSurvey() for sensor in recording.sensors}
    blocks: dict[str, list[tuple[float, ...]]] = {sensor: [] for sensor in recording.sensors}
    for sensor, (time_s, gyro, accel, _) in recording.samples():
        blocks[sensor].append((time_s, *gyro, *accel))
        if len(blocks[sensor]) == _BLOCK_SAMPLES:
            surveys[sensor].add(np.array(blocks[sensor]), recording.details[sensor].has_gyro)
            blocks[sensor].clear()
            on_progress(recording.fraction_read)
    for sensor, block in blocks.items():
        if block:
            surveys[sensor].add(np.array(block), recording.details[sensor].has_gyro)
    return surveys

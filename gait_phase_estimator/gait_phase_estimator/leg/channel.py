"""One sensor's samples, checked, freed of bias, turned into the segment's frame and read by its network."""

import math

from gait_phase_common.samples import ImuSample
from gait_phase_estimator.calibration import SensorCalibration
from gait_phase_estimator.leg.swing_gate import SwingGate
from gait_phase_estimator.sensor.gyro_bias import GyroBias
from gait_phase_estimator.sensor.health import Problem, SignalHealth
from gait_phase_estimator.sensor.mounting.finder import MountingFinder, Trust
from gait_phase_estimator.sensor.network import CycleModel, SensorEstimate
from gait_phase_estimator.sensor.ticks import Six, Tick, Ticker

_SILENT_AFTER_S = 0.12
_SETTLING_S = 1.2  # for a network that starts in mid-stride


class Channel:
    """After `update`, `ticks` holds the ticks that it completed and `broken` says that the motion starts afresh."""

    def __init__(self, segment: str, model: CycleModel, calibration: SensorCalibration, longest_gap_s: float) -> None:
        self.segment = segment
        self.mounting = MountingFinder(segment, model, calibration.rotation)
        self.bias = GyroBias(calibration.gyro_bias_rad_per_s)
        self.health = SignalHealth()
        self.time_s = self.reading_s = -math.inf
        self.period_s = 0.0
        self.reading: SensorEstimate | None = None
        self.ticks: list[Tick] = []
        self.broken = False
        self.settled_from_s = math.inf
        self._ticker = Ticker()
        self._longest_gap_s = longest_gap_s
        self._gate = SwingGate(segment)

    def update(self, sample: ImuSample) -> ImuSample:
        """Takes a finite sample that is later than the last."""
        step_s = sample.time_s - self.time_s
        self.time_s = sample.time_s
        mounting, health = self.mounting, self.health
        turns, was_blocked = mounting.turns, health.blocked
        gap = step_s > self._longest_gap_s
        if gap:
            step_s = 0.0
            self.settled_from_s = sample.time_s + _SETTLING_S
            self._ticker.reset()
            health.restart()
            mounting.restart()
        else:
            self.period_s += (step_s - self.period_s) * (0.05 if self.period_s else 1)
        values = (*sample.gyro, *sample.accel)
        health.update_sample(step_s, values)
        self.ticks = []
        for end_s, raw in self._ticker.update(sample.time_s, values):
            health.update_tick(raw)
            self.bias.update(raw)
            x, y, z = self.bias.rad_per_s
            tick = (raw[0] - x, raw[1] - y, raw[2] - z, raw[3], raw[4], raw[5])
            self.ticks.append((end_s, tick))
            self.reading_s, self.reading = end_s, None if health.blocked else self._read(tick)
        if health.blocked and not was_blocked:
            mounting.restart()
        self.broken = gap or health.blocked != was_blocked or mounting.turns != turns
        return mounting.rotator.to_segment(sample, self.bias.rad_per_s)

    def reading_at(self, time_s: float) -> SensorEstimate | None:
        """The latest reading, unless the sensor has fallen silent."""
        fresh = abs(time_s - self.time_s) <= max(_SILENT_AFTER_S, 2.5 * self.period_s)
        return self.reading if fresh else None

    def problems(self) -> list[Problem]:
        mounting = self.mounting
        found = self.health.problems(self.segment)
        if mounting.standing is Trust.PROVISIONAL:
            cause = "the sensor has slipped" if mounting.slips else "the mounting is not confirmed"
            found.append(Problem(self.segment, f"{cause}: walk a few strides forward", passing=not mounting.slips))
        elif not mounting.trusted:
            cause = f"the motion does not fit the {mounting.standing.value} mounting: has the sensor slipped?"
            found.append(Problem(self.segment, cause))
        return found

    def _read(self, tick: Six) -> SensorEstimate:
        reading = self.mounting.update(tick)
        return self._gate.update(self.mounting.rotator.pitch_rate(tick), reading)

"""One sensor's samples: checked, freed of bias, turned into the segment's frame, and read by its network."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gait_phase_common.samples import Array, ImuSample
from gait_phase_estimator import tuning
from gait_phase_estimator.calibration import SensorCalibration
from gait_phase_estimator.recent_rows import RecentRows
from gait_phase_estimator.sensor.ground import ground_model, step_features
from gait_phase_estimator.sensor.gyro_bias import GyroBias
from gait_phase_estimator.sensor.health import FULL_RATE_HZ, Problem, SignalHealth
from gait_phase_estimator.sensor.kinematics import KINEMATIC_VALUES, Kinematics
from gait_phase_estimator.sensor.method import Method
from gait_phase_estimator.sensor.mounting.finder import MountingFinder
from gait_phase_estimator.sensor.network import CycleModel, CycleNetwork, SensorEstimate, to_estimate
from gait_phase_estimator.sensor.physics import PhysicsCheck
from gait_phase_estimator.sensor.placement import PlacementCheck, PlacementModel
from gait_phase_estimator.sensor.ticks import TICK_S, Six, Ticker
from gait_phase_estimator.sensor.traits import Traits

WINDOW_TICKS = 200


@dataclass(frozen=True)
class SensorSetup:
    traits: Traits
    model: CycleModel
    calibration: SensorCalibration
    new_method: Callable[[], Method]
    longest_gap_s: float
    placement_model: PlacementModel | None
    remembered_rotation: Array | None = None
    physics_name: str = ""


class SensorPipeline:
    """`estimate` is the network's own word, at `estimate_s`, and None while the sensor is unusable.

    `reach_rad` is how far the segment has lately swung, and `row` the last tick's kinematics.
    """

    def __init__(self, setup: SensorSetup) -> None:
        self.name = setup.traits.name
        self.health = SignalHealth()
        self.physics = PhysicsCheck(setup.physics_name)
        self.bias = GyroBias(setup.calibration.gyro_bias_rad_per_s)
        self.mounting = MountingFinder(setup.traits, setup.model, setup.calibration.rotation, setup.remembered_rotation)
        self.placement = PlacementCheck(self.name, setup.placement_model)
        self.method = setup.new_method()
        self.estimate: SensorEstimate | None = None
        self.row: tuple[float, ...] = ()
        self.time_s = self.estimate_s = -math.inf
        self.settled_from_s = math.inf
        self.period_s = self.reach_rad = self._swing_rad = 0.0
        self._longest_gap_s = setup.longest_gap_s
        self._ticker = Ticker()
        self.kinematics = Kinematics(setup.traits)
        self._window = RecentRows(WINDOW_TICKS, KINEMATIC_VALUES)
        self._network = CycleNetwork(setup.model)

    @property
    def trusted(self) -> bool:
        return self.mounting.trusted and not self.placement.looks_like and not self.physics.doubt

    @property
    def aliased(self) -> bool:
        return self.period_s > 1.07 / FULL_RATE_HZ

    def update(self, sample: ImuSample) -> None:
        """Takes a finite sample that is later than the last."""
        if self.physics.accel_scale != 1:
            sample = self.physics.corrected(sample)
        time_s, (wx, wy, wz), (ax, ay, az), _ = sample
        step_s, self.time_s = time_s - self.time_s, time_s
        mounting, health = self.mounting, self.health
        turns, was_blocked = mounting.turns, health.blocked
        gap = step_s > self._longest_gap_s
        if gap:
            step_s = 0.0
            self.settled_from_s = time_s + tuning.SETTLING_S
            self._ticker.reset()
            health.restart()
            self.physics.restart()
            self._forget_motion()
        else:
            self.period_s += (step_s - self.period_s) * (0.05 if self.period_s else 1)
        values = wx, wy, wz, ax, ay, az
        health.update_sample(step_s, values)
        ticks = []
        for end_s, raw in self._ticker.update(time_s, values):
            health.update_tick(raw)
            self.bias.update(raw)
            x, y, z = self.bias.rad_per_s
            tick = (raw[0] - x, raw[1] - y, raw[2] - z, raw[3], raw[4], raw[5])
            ticks.append((end_s, tick))
            self.physics.update(tick)
            self.estimate_s, self.estimate = end_s, None if health.blocked else self._read(tick)
        if health.blocked:
            if not was_blocked:
                self._forget_motion()
            return
        if gap or was_blocked or mounting.turns != turns:
            self.method.reset()
        self.method.update(mounting.rotator.to_segment(sample, self.bias.rad_per_s), ticks, self.estimate)

    def ground_chances(self, lift_s: float, landing_s: float) -> list[float] | None:
        """Of each of `GROUNDS`, for the step between these times, if it saw that step whole."""
        now_s = self.estimate_s
        features = step_features(self._window.view(), self.mounting.rotation, now_s - lift_s, now_s - landing_s)
        return None if features is None else ground_model(self.name).chances(features).tolist()

    def is_live(self, time_s: float) -> bool:
        """It is usable, and has not fallen silent."""
        silence_s = abs(time_s - self.time_s)
        return self.estimate is not None and (silence_s <= tuning.SILENT_AFTER_S or silence_s <= 2.5 * self.period_s)

    def problems(self) -> list[Problem]:
        found = self.health.problems(self.name)
        if not self.health.blocked:
            found += self.physics.problems(self.name, self.mounting.trusted)
            if self.physics.doubt:
                return found
        if misplaced := self.placement.problems():
            return found + misplaced  # what else is wrong follows from it
        found += self.mounting.problems()
        if self.method.speed_fault:
            found.append(Problem(self.name, self.method.speed_fault))
        return found

    def _forget_motion(self) -> None:
        self._network.reset()
        self.kinematics.reset()
        self._window.clear()
        self.mounting.restart()

    def _read(self, tick: Six) -> SensorEstimate:
        mounting, network = self.mounting, self._network
        self.row = self.kinematics.update(tick)
        row = self._window.append(self.row)
        network.inputs[...] = np.arcsinh(mounting.to_inputs.dot(row))
        estimate = to_estimate(network.update().tolist())
        if (memory := mounting.update(tick, estimate, self._window)) is not None:
            network.recall(memory)
        self.placement.update(self._window)
        self._swing_rad += (mounting.rotator.pitch_rate(tick) - self._swing_rad / tuning.SWING_MEMORY_S) * TICK_S
        self.reach_rad *= 1 - TICK_S / tuning.REACH_MEMORY_S
        if abs(self._swing_rad) > self.reach_rad:
            self.reach_rad = abs(self._swing_rad)
        return estimate

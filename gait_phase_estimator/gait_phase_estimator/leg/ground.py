"""The ground under the last step: level, a ramp or stairs, and its incline."""

import math
from collections.abc import Sequence

from gait_phase_common.vocabulary import GROUNDS, RAMPS, STAIRS, Task
from gait_phase_estimator import tuning
from gait_phase_estimator.leg.witness import Witness


class GroundJudge:
    """The numbers are those of the last step, and NaN unless a sensor measures them."""

    def __init__(self) -> None:
        self.ground = Task.LEVEL
        self.incline_rad = self.rise_m = self.landing_pitch_rad = math.nan
        self._looks_like = Task.LEVEL
        # A foot that is still settling gives a first incline with an error that repeats from step to step.
        self._first_rad, self._first_error_rad = math.nan, 0.0

    def judge(self, lift_s: float, landing_s: float, witnesses: Sequence[Witness], running: bool) -> None:
        """Call it early in the stance after each step."""
        scores, weights, incline_rad = dict.fromkeys(GROUNDS, 0.0), 0.0, math.nan
        for sensor, segment, *_ in witnesses:
            if chances := sensor.ground_chances(lift_s, landing_s):
                weights += segment.ground_weight
                for ground, chance in zip(GROUNDS, chances, strict=True):
                    scores[ground] += segment.ground_weight * math.log(chance + tuning.LEAST_GROUND_CHANCE)
                if math.isnan(incline_rad) and not running:
                    incline_rad = sensor.method.incline_rad(sensor.kinematics.up(), sensor.mounting.rotation[1])
        if not weights:
            return
        self._first_rad, incline_rad = incline_rad, incline_rad - self._first_error_rad
        # The sensors ride on one leg, so their evidence is not independent.
        shared = math.sqrt(weights * witnesses[0].segment.ground_weight)
        scores = {ground: score / shared for ground, score in scores.items()}
        scores[self.ground] += tuning.SAME_GROUND_LOG_ODDS
        scores[Task.LEVEL] += witnesses[0].segment.level_log_odds
        for ramp in RAMPS:
            scores[ramp] -= tuning.RAMP_LOG_ODDS
        self._looks_like = ground = max(GROUNDS, key=scores.__getitem__)
        if ground not in STAIRS and not math.isnan(incline_rad):
            ramp = RAMPS[incline_rad < 0]
            tilted = abs(incline_rad) > tuning.RAMP_RAD[self.ground is ramp]
            allowed = self.ground is ramp or scores[ramp] > scores[Task.LEVEL] - tuning.TILTED_LOG_ODDS
            ground = ramp if tilted and allowed else Task.LEVEL
        if ground not in STAIRS:
            self._note_incline(incline_rad, ground)
        elif ground is not self.ground:
            self.incline_rad = math.nan  # until the step is measured
        self._move_to(ground, witnesses)

    def measured(self, witnesses: Sequence[Witness], running: bool) -> None:
        """Call it once the sensors' methods have measured a step."""
        for sensor, *_ in witnesses:
            if not (footing := sensor.method.footing):
                continue
            self.rise_m, self.landing_pitch_rad = footing.rise_m, footing.landing_pitch_rad
            if self.ground in STAIRS:
                fits = (footing.slope_rad > 0) == (self.ground is Task.STAIRS_UP)
                self.incline_rad = footing.slope_rad if fits else math.nan
            elif not running:
                self._review(sensor.method.learn_level(self._looks_like in RAMPS), footing.slope_rad, witnesses)
            self._first_rad = math.nan
            return

    def forget(self, witnesses: Sequence[Witness]) -> None:
        """After a long stop, the next step may be on anything."""
        if self.ground in STAIRS:
            self.incline_rad = math.nan
        self._move_to(Task.LEVEL, witnesses)

    def _review(self, incline_rad: float, path_slope_rad: float, witnesses: Sequence[Witness]) -> None:
        """The foot has come to rest, and its path is known: both are surer than the first verdict."""
        if not math.isnan(error_rad := self._first_rad - incline_rad):
            self._first_error_rad += (error_rad - self._first_error_rad) / 2
        if abs(incline_rad) < tuning.RAMP_RAD[1]:
            self._move_to(Task.LEVEL, witnesses)
        elif abs(incline_rad) > tuning.RAMP_RAD[0] and 0.4 < path_slope_rad / incline_rad < 1.4:
            self._move_to(RAMPS[incline_rad < 0], witnesses)
        self._note_incline(incline_rad, self.ground)

    def _note_incline(self, incline_rad: float, ground: Task) -> None:
        """A tilt that nothing else bears out is the sensor's, and not the ground's."""
        self.incline_rad = incline_rad if ground in RAMPS or abs(incline_rad) < tuning.RAMP_RAD[0] else math.nan

    def _move_to(self, ground: Task, witnesses: Sequence[Witness]) -> None:
        self.ground = ground
        for each in witnesses:
            each.sensor.mounting.level = ground is Task.LEVEL

"""Examples for the cycle networks: inputs, and a target wherever one is known."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from gait_phase_common.vocabulary import Activity, Phase
from gait_phase_estimator.segments import describe
from gait_phase_estimator.sensor.network import INPUTS, encode
from gait_phase_estimator.sensor.ticks import TICK_S, ticks_of
from gait_phase_tools.offline.alignment import rotated
from gait_phase_tools.training.augmentation import draw_clip, drawing_weights
from gait_phase_tools.training.recipes import recipe_for
from gait_phase_tools.training.simulated import fidget_tracks, gait_tracks
from gait_phase_tools.training.tracks import Track

TICKS = 350
# An example has a row a tick: the inputs, then these targets, NaN where unknown.
ACTIVITY, CYCLE, RATE_HZ, SPEED_MPS, MISALIGNED, PHASE, CONTACT = range(INPUTS, INPUTS + 7)

RATES_HZ = (16, 20, 25, 32, 40, 50, 60, 100, 100, 100, 128, 200, 200, 200)
_SIMULATED_GAITS, _SIMULATED_FIDGETS = 300, 150


class Examples:
    def __init__(self, segment: str, recorded: Sequence[Track], rng: np.random.Generator) -> None:
        self._segment, self._recipe, self._rng = describe(segment), recipe_for(segment), rng
        self.recorded = [
            track for track in recorded if track.steps or np.mean(track.activity != Activity.UNKNOWN) > 0.5
        ]
        self._weights = drawing_weights(self.recorded, self._recipe)
        self._gaits = gait_tracks(segment, _SIMULATED_GAITS, rng)
        self._fidgets = fidget_tracks(segment, _SIMULATED_FIDGETS, rng)

    def draw(self) -> np.ndarray:
        rng = self._rng
        kind = rng.choice(["recorded", "simulated gait", "fidget"], p=self._recipe.shares)
        if kind == "recorded":
            track = self.recorded[rng.choice(len(self.recorded), p=self._weights)]
        else:
            simulated = self._fidgets if kind == "fidget" else self._gaits
            track = simulated[rng.integers(len(simulated))]
        rate_hz = rng.choice(RATES_HZ) * rng.uniform(0.95, 1.05)
        trick = rng.choice(["none", "misaligned", "backward"], p=[0.77, 0.19, 0.04])
        if trick == "backward" and self._recipe.reversible and (track.source.impaired or kind != "recorded"):
            trick = "none"  # a slow thigh swings much the same either way
        # Slowed and smoothed, a thigh going backward would pass for one that walks after a stroke.
        mild = self._recipe.reversible and trick == "backward"
        strength = 0.3 if mild else rng.choice([0.3, 0.7, 1, 1])
        habit = self._recipe.hip_habits and not mild and rng.random() < 0.5
        clip = draw_clip(track, rng, TICKS * TICK_S, rate_hz, strength, rng.random() < 0.3, habit, self._recipe)
        series = clip.series
        if trick == "misaligned":
            series = rotated(series, self._wrong_mounting())
        time_s, values = ticks_of(series)
        truth = clip.truth(time_s)
        in_gait = (truth.activity == Activity.WALKING) | (truth.activity == Activity.RUNNING)
        three_phases = (truth.phase != Phase.UNKNOWN) & (truth.phase != Phase.STANCE)
        targets = np.column_stack(
            [
                np.where(truth.activity == Activity.UNKNOWN, np.nan, truth.activity - 1),
                truth.cycle,
                truth.cycle_rate_hz,
                truth.speed_mps,
                np.where(in_gait, trick == "misaligned", np.nan),
                np.where(three_phases, truth.phase - 1, np.nan),
                clip.contact[clip.rows(time_s)],
            ]
        )
        backward = trick == "backward" and not (truth.activity == Activity.OTHER).any()
        # Walking backward looks much like a film of walking played in reverse.
        inputs = (
            encode(self._segment, values[::-1] * [-1, -1, -1, 1, 1, 1])[::-1]
            if backward
            else encode(self._segment, values)
        )
        rows = np.column_stack([inputs, targets])
        if trick == "misaligned":
            rows[in_gait, ACTIVITY] = np.nan
            rows[:, [CYCLE, RATE_HZ, SPEED_MPS, PHASE]] = np.nan
        elif backward:
            rows[in_gait, ACTIVITY] = Activity.OTHER - 1
            rows[:, [CYCLE, RATE_HZ, SPEED_MPS, PHASE]] = np.nan
            if self._recipe.reversible:  # which can hardly tell this from facing backward
                rows[:, MISALIGNED] = np.nan
            rows = rows[::-1]
        example = np.full((TICKS, rows.shape[1]), np.nan, np.float32)
        example[:, :INPUTS] = rows[-1, :INPUTS]
        example[: len(rows)] = rows[:TICKS]
        return example

    def _wrong_mounting(self) -> np.ndarray:
        rng = self._rng
        if rng.random() < 0.6:
            yaw_deg = rng.choice([180, 180, 180, 180, 100, -100]) + rng.uniform(-20, 20)
            return Rotation.from_euler("z", yaw_deg, degrees=True).as_matrix()
        while (rotation := Rotation.from_quat(rng.normal(size=4)).as_matrix())[2, 2] > 0.6:
            pass
        return rotation

"""Fitting speed to the radius of the thigh's orbit, on walks of known speed."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.files import refuse_to_overwrite
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_estimator.model_files import write_model
from gait_phase_estimator.thigh.estimator import PhaseVariableEstimator
from gait_phase_estimator.thigh.speed import KIND, PowerLaw, ThighSpeedModel
from gait_phase_tools.offline.alignment import find_rotation, rotated
from gait_phase_tools.offline.signals import unbroken_pieces
from gait_phase_tools.training.sources import open_source

# Pulls the walking law toward speed in proportion to radius. Healthy walkers' radius and stride time vary together,
# so a free fit leans on stride time, and gives short quick steps twice their speed.
_PULL = 0.002
_SPEED_LIMITS_MPS = (0.05, 12.0)
_SLOWEST_RUN_MPS = 1.8
_FASTEST_WALK_MPS = 2.3
_LONGEST_RUNNING_STRIDE_S = 0.8


class Trial(NamedTuple):
    """One thigh at one known speed. `strides` has a row each: radius in rad/s, and stride time in s."""

    strides: Array
    speed_mps: float

    @property
    def running(self) -> bool:
        quick = np.median(self.strides[:, 1]) < _LONGEST_RUNNING_STRIDE_S
        return bool(self.speed_mps > (_SLOWEST_RUN_MPS if quick else _FASTEST_WALK_MPS))


def middle_strides(thigh: ImuSeries) -> Array:
    """Radius and stride time of the middle half of a walk, where it has its stated speed. Needs the thigh's frame."""
    strides = []
    for piece in unbroken_pieces(thigh):
        ended_s: list[float] = []
        for phase in map(PhaseVariableEstimator().update, piece.samples()):
            if phase.stopped:
                ended_s = []
            elif not math.isnan(phase.stride_radius_rad_per_s):
                ended_s.append(phase.time_s)
                # The portrait takes two orbits to settle.
                if len(ended_s) > 2:
                    strides.append((phase.stride_radius_rad_per_s, ended_s[-1] - ended_s[-2]))
    quarter = len(strides) // 4
    return np.array(strides[quarter : len(strides) - quarter]).reshape(-1, 2)


def read_trials(path: Path, speed_mps: float) -> list[Trial]:
    """A trial for each thigh that took enough strides, however its sensor was mounted."""
    low, high = _SPEED_LIMITS_MPS
    if not low <= speed_mps <= high:
        raise InputError(f"{path}: its speed is {speed_mps:g}; it must be from {low:g} to {high:g} m/s")
    thighs = [series for name, series in open_source(path).load().items() if name.endswith("_thigh")]
    strides = [middle_strides(rotated(thigh, find_rotation("thigh", thigh))) for thigh in thighs]
    return [Trial(rows, speed_mps) for rows in strides if len(rows)]


def fit_power_law(trials: Sequence[Trial], pull: float) -> PowerLaw:
    """Ridge regression on logarithms; each trial counts once, by its median stride."""
    logs = np.log([np.median(trial.strides, axis=0) for trial in trials])
    log_speeds = np.log([trial.speed_mps for trial in trials])
    exponents = np.array([1.0, 0.0])
    if math.isfinite(pull):
        centred = logs - logs.mean(axis=0)
        scatter = centred.T @ centred + pull * len(trials) * np.eye(2)
        exponents += np.linalg.solve(scatter, centred.T @ (log_speeds - logs[:, 0]))
    return PowerLaw(math.exp(np.mean(log_speeds - logs @ exponents)), *exponents.tolist())


def fit_thigh_speed(trials: Sequence[Trial]) -> ThighSpeedModel:
    """A gait with no trial keeps the shipped law. Running trials are too few for more than a proportion."""
    walks, runs = ([trial for trial in trials if trial.running == running] for running in (False, True))
    return ThighSpeedModel(
        fit_power_law(walks, _PULL) if walks else ThighSpeedModel.load().walking,
        fit_power_law(runs, math.inf) if runs else ThighSpeedModel.load().running,
    )


def train(recordings: Sequence[tuple[Path, float]], out: Path, command: str) -> None:
    """Fit on recordings, each with its speed in m/s, and write the model. Those with no walking thigh are left out."""
    refuse_to_overwrite(out, [path for path, _ in recordings])
    by_source = [(path, read_trials(path, speed_mps)) for path, speed_mps in recordings]
    trials = [trial for _, found in by_source for trial in found]
    if not trials:
        named = recordings[0][0] if recordings else out
        raise InputError(f"{named}: no recording has a known speed and a thigh sensor that takes three strides")
    model = fit_thigh_speed(trials)
    if min(model.walking.radius_exponent, model.running.radius_exponent) <= 0:
        raise InputError(f"{recordings[0][0]}: the stated speeds do not rise with the thigh's swing; check them")
    content = {
        "walking": np.array(model.walking),
        "running": np.array(model.running),
        "walking_trials": sum(not trial.running for trial in trials),
        "running_trials": sum(trial.running for trial in trials),
        "command": command,
        "seed": None,  # the fit draws no random numbers
        "sources": sorted(f"{path.parent.name}/{path.name}" for path, found in by_source if found),
    }
    write_model(out, KIND, content)

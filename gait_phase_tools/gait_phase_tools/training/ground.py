"""Training the classifier of a step's ground. Steps are cut where the segment's own network sees them."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.samples import GRAVITY_MPS2, Array
from gait_phase_common.vocabulary import GROUNDS, STAIRS, Task
from gait_phase_estimator.leg.contact import Footsteps
from gait_phase_estimator.segments import describe
from gait_phase_estimator.sensor.ground import step_features
from gait_phase_estimator.sensor.kinematics import KINEMATIC_VALUES, Kinematics
from gait_phase_estimator.sensor.mounting.geometry import IDENTITY, rotation_matrices
from gait_phase_estimator.sensor.network import CONTACT, CycleModel, CycleNetwork, input_matrix
from gait_phase_estimator.sensor.ticks import TICK_S, ticks_of
from gait_phase_tools.training.augmentation import Clip, draw_clip, drawing_weights
from gait_phase_tools.training.perceptron import fit_perceptron
from gait_phase_tools.training.recipes import recipe_for
from gait_phase_tools.training.simulated import gait_tracks
from gait_phase_tools.training.sources import SIMULATED
from gait_phase_tools.training.tracks import Track

_CLIP_TICKS = 400
_BATCH = 50
_CLIPS_A_SIMULATED_TRACK = 12
_RECORDED_SHARE = 0.35
_RATES_HZ = (25, 40, 50, 50, 55, 60, 100, 100, 128, 200)
_KINDS = {"walk": 0.08, "slow": 0.04, "turns": 0.1, "stairs": 0.63, "ramps": 0.15}
_JITTER_S, _EARLY_S = 0.025, 0.14


def draw_steps(
    segment: str,
    recorded: Sequence[Track],
    simulated: Sequence[Track],
    clips: int,
    rng: np.random.Generator,
    progress: Callable[[range], Iterable[int]] = iter,
) -> tuple[Array, np.ndarray]:
    """A row of features for each step, and the place of its ground in `GROUNDS`."""
    recorded = [track for track in recorded if track.task[0] != Task.UNKNOWN]
    weights = drawing_weights(recorded, recipe_for(segment))
    found: list[tuple[Array, int]] = []
    for _ in progress(range(-(-clips // _BATCH))):
        tracks = [
            recorded[rng.choice(len(recorded), p=weights)]
            if recorded and rng.random() < _RECORDED_SHARE
            else simulated[int(rng.integers(len(simulated)))]
            for _ in range(_BATCH)
        ]
        found += _steps(segment, [_clip(track, segment, rng) for track in tracks], rng)
    features, grounds = zip(*found, strict=True)
    return np.array(features, np.float32), np.array(grounds)


def _clip(track: Track, segment: str, rng: np.random.Generator) -> Clip:
    """Stairs have one size, so their steps vary less in size than a walk's, and more in pace: many people trot down."""
    on_stairs, recipe = np.isin(track.task, STAIRS).any(), recipe_for(segment)
    strength = rng.choice([0.2, 0.4, 0.6] if on_stairs else [0.3, 0.7, 1])
    haste = rng.uniform(1.05, 1.8) if on_stairs and track.source.data_set == SIMULATED else 1.0
    # Wherever a sensor may sit in a walk, it may sit on stairs.
    x_m, y_m, z_m = (spread_m / strength for spread_m in recipe.lever_m)
    recipe = recipe._replace(lever_m=(x_m, y_m, z_m))
    habit = recipe.hip_habits and rng.random() < 0.4
    clip = draw_clip(track, rng, _CLIP_TICKS * TICK_S, rng.choice(_RATES_HZ), strength, False, habit, recipe, haste)
    if rng.random() < 0.5:
        _lose_impacts(clip, recipe.lost_impact_mps, rng)
    if rng.random() < 0.25:  # a cheap sensor, whose lost push-off tilts gravity for the whole swing
        for values, most in (
            (clip.series.gyro, rng.uniform(4.4, 6)),
            (clip.series.accel, GRAVITY_MPS2 * rng.uniform(2, 2.5)),
        ):
            np.clip(values, -most, most, out=values)
    return clip


def _lose_impacts(clip: Clip, lost_mps: float, rng: np.random.Generator) -> None:
    """A sensor that clips or aliases a landing goes on as if it had not stopped."""
    usual_mps, rate_hz = lost_mps * rng.normal((0.2, 0, -0.5), (0.5, 0.2, 0.5)), clip.series.rate_hz
    for row in clip.rows(np.array([step.heel_strike_s for step in clip.steps]) + 0.02):
        clip.series.accel[row] += (usual_mps + lost_mps * rng.normal(0, 0.25, 3)) * rate_hz


def _steps(segment: str, clips: Sequence[Clip], rng: np.random.Generator) -> Iterator[tuple[Array, int]]:
    windows = np.zeros((len(clips), _CLIP_TICKS + 1, KINEMATIC_VALUES))
    lengths = []
    for window, clip in zip(windows, clips, strict=True):
        kinematics = Kinematics(describe(segment))
        rows = [kinematics.update(tick) for tick in ticks_of(clip.series)[1].tolist()]
        window[: len(rows)] = rows
        lengths.append(len(rows))
    inputs = np.arcsinh(windows @ input_matrix(IDENTITY)).transpose(1, 0, 2)
    contacts = 0.5 + 0.5 * np.tanh(CycleNetwork(CycleModel.load(segment), len(clips)).run(inputs)[..., CONTACT].T / 2)
    for window, length, contact, clip in zip(windows, lengths, contacts, clips, strict=True):
        footsteps = Footsteps()
        rotation = rotation_matrices(np.array([[0, rng.normal(0, recipe_for(segment).tilt_rad), 0]]))[0]
        for tick, chance in enumerate(contact[:length].tolist()):
            if not (step := footsteps.update(tick * TICK_S, chance)):
                continue
            task = clip.task[clip.rows(np.array(step[1] - 0.05))]
            # On new people the network may see a landing early, as the toes reach down for a stair.
            end = tick - round(rng.uniform(0, _EARLY_S) / TICK_S) * (rng.random() < 0.4)
            lifted_s, landed_s = np.array([end, tick]) * TICK_S - step + rng.normal(0, _JITTER_S, 2)
            seen = task in GROUNDS and lifted_s > landed_s + 0.08
            if seen and (features := step_features(window[: end + 1], rotation, lifted_s, landed_s)) is not None:
                yield features, GROUNDS.index(task)


def fit_ground(
    segment: str, recorded: Sequence[Track], clips: int, seed: int, progress: Callable[[range], Iterable[int]] = iter
) -> dict[str, Array]:
    rng = np.random.default_rng(seed)
    simulated = gait_tracks(segment, 20 + clips // _CLIPS_A_SIMULATED_TRACK, rng, _KINDS)
    features, grounds = draw_steps(segment, recorded, simulated, clips, rng, progress)
    if missing := [ground.word for number, ground in enumerate(GROUNDS) if number not in grounds]:
        raise InputError(f"{clips} clips hold no step of {missing[0]}; give more --clips")
    return fit_perceptron(features, grounds, seed)

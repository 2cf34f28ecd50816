"""Widening thin data: clips of a track as another person, shoe, strap and sensor might have given them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from gait_phase_common.samples import GRAVITY_MPS2, Array, ImuSeries
from gait_phase_common.vocabulary import Activity
from gait_phase_estimator.sensor.mounting.geometry import rotation_matrices
from gait_phase_tools.offline.labeller import Step
from gait_phase_tools.offline.signals import LOWEST_FULL_RATE_HZ
from gait_phase_tools.offline.truth import MID_STANCE, Truth, sample_truth
from gait_phase_tools.training.recipes import USUAL, Recipe
from gait_phase_tools.training.shoe_mounts import add_mount
from gait_phase_tools.training.sources import SIMULATED
from gait_phase_tools.training.thigh_habits import add_habit
from gait_phase_tools.training.tracks import TRACK_RATE_HZ, Track, pitch_further

_MIRROR = np.array([-1, 1, -1, 1, -1, 1])
_MOST_UNLABELLED_S = 100.0  # of one person's activity; more adds no weight
_MARGIN_S = 3.5  # strides that reach into a clip from outside still need their labels


@dataclass(frozen=True)
class Clip:
    """Time starts at zero; the arrays have a value a sample. `activity` is for where `steps` say nothing."""

    series: ImuSeries
    steps: Sequence[Step]
    activity: np.ndarray
    contact: Array
    task: np.ndarray

    def rows(self, time_s: Array) -> np.ndarray:
        return np.minimum(np.searchsorted(self.series.time_s, time_s), len(self.activity) - 1)

    def truth(self, time_s: Array) -> Truth:
        truth, rows = sample_truth(time_s, self.steps), self.rows(time_s)
        truth.activity[:] = np.where(truth.activity == Activity.UNKNOWN, self.activity[rows], truth.activity)
        return truth


def drawing_weights(tracks: Sequence[Track], recipe: Recipe = USUAL) -> Array:
    """A person's share grows only with the root of their recorded time, so that long recordings do not dominate."""
    totals_s: Counter[tuple[str, str]] = Counter()
    for track in tracks:
        totals_s[track.source.subject, track.source.activity] += math.ceil(track.duration_s)
    weights = np.array([t.duration_s / math.sqrt(totals_s[t.source.subject, t.source.activity]) for t in tracks])
    weights *= [_emphasis(t, totals_s[t.source.subject, t.source.activity], recipe) for t in tracks]
    return weights / weights.sum()


def _emphasis(track: Track, total_s: float, recipe: Recipe) -> float:
    """More of what is labelled, rare or hard; less of what is aliased."""
    aliasing = 0.6 if track.source_rate_hz < LOWEST_FULL_RATE_HZ else 1
    if not track.steps:
        return 0.3 * aliasing * math.sqrt(min(_MOST_UNLABELLED_S / total_s, 1))
    running = any(step.running for step in track.steps)
    return (2.5 if running else 1) * (recipe.impaired_weight if track.source.impaired else 1) * aliasing


def draw_clip(
    track: Track,
    rng: np.random.Generator,
    duration_s: float,
    rate_hz: float,
    strength: float = 1.0,
    halts: bool = False,
    thigh_habit: bool = False,
    recipe: Recipe = USUAL,
    haste: float = 1.0,
) -> Clip:
    """At most `duration_s` of the track, sampled at `rate_hz` with aliasing. `halts` splices in a start or stop.

    `haste` multiplies the pace.
    """
    running = track.source.activity == "run" or any(step.running for step in track.steps)
    pace = haste * math.exp(strength * (rng.uniform(-0.18, 0.15) if running else rng.uniform(-0.35, 0.2)))
    size = math.exp(strength * (rng.uniform(-0.2, 0.2) if running else rng.triangular(-0.7, 0, 0.3)))
    # A brisk walk becomes a patient's: short steps, a slow swing, and a stance that is slower still.
    brisk = not running and not track.source.impaired and track.source.activity == "walk"
    if slowed := brisk and strength > 0.5 and rng.random() < 0.3:
        pace, size = math.exp(rng.uniform(-0.6, -0.15)), math.exp(rng.uniform(-0.9, -0.15))
    start_s = rng.uniform(0, max(track.duration_s - 0.7 * duration_s * pace, 0)) * (rng.random() > 0.05)
    rows = np.arange(
        round(max(start_s - _MARGIN_S, 0) * TRACK_RATE_HZ),
        min(round((start_s + 1.2 * duration_s * pace + _MARGIN_S) * TRACK_RATE_HZ), len(track.signals)),
    )
    source_s = rows / TRACK_RATE_HZ
    paces = _paces(track.cycle[rows], source_s, pace, rng, strength * (0.4 if running else 1))
    if slowed:
        paces *= np.exp(-rng.uniform(0.1, 0.9) * np.nan_to_num(np.exp(-(((track.cycle[rows] - 0.3) / 0.22) ** 2))))
    warped_s = np.cumsum(1 / paces) / TRACK_RATE_HZ
    warped_s -= np.interp(start_s, source_s, warped_s)
    steps = [
        Step(*np.interp(step[:3], source_s, warped_s, np.nan, np.nan), step.running, *(size * m for m in step[4:]))  # type: ignore[call-arg]
        for step in track.steps
        if source_s[0] < np.fmin(step.toe_off_s, step.heel_strike_s) < source_s[-1]
    ]

    time_s = np.arange(0, min(duration_s, warped_s[-1]), 1 / TRACK_RATE_HZ)
    position = np.interp(time_s, warped_s, rows)
    at = np.minimum(position.astype(int), len(track.signals) - 2)
    blend = (position - at)[:, None]
    signals, smooth = ((1 - blend) * values[at] + blend * values[at + 1] for values in (track.signals, track.smooth))
    signals = smooth + (signals - smooth) * (1 + strength * rng.uniform(-0.9, 0.7))
    if strength > 0.5 and rng.random() < 0.2:  # some devices filter hard
        signals = gaussian_filter1d(signals, rng.uniform(0.008, 0.02 if running else 0.04) * TRACK_RATE_HZ, axis=0)
    signals *= size * paces[at - rows[0], None] ** np.array([1, 1, 1, 2, 2, 2])
    gains = 1 + strength * rng.normal(size=6) * np.array([0.3, 0.12, 0.3, 0.03, 0.25, 0.08])
    signals *= gains
    gravity = _swung(signals, track.gravity[at], size * gains[0], size * gains[1])
    if thigh_habit and not running:
        add_habit(signals, gravity, [step.heel_strike_s for step in steps], rng)
    if recipe.shoe_mounts and track.source.data_set != SIMULATED:
        add_mount(signals, gravity, steps, rng)
    activity, contact = track.activity[at], track.contact[at]
    if halts:
        steps = _splice_halt(time_s, track.cycle[at], signals, gravity, activity, contact, steps, rng)
    gravity *= GRAVITY_MPS2 / np.linalg.norm(gravity, axis=1, keepdims=True)
    signals[:, 3:] += gravity
    signals = _remounted(signals, rng, strength, recipe) * (_MIRROR if rng.random() < 0.5 else 1)
    if track.source_rate_hz < LOWEST_FULL_RATE_HZ:
        rate_hz = max(rate_hz, 50.0)  # aliased once already
    sample_s = np.arange(0, time_s[-1], 1 / rate_hz)
    sensed = _sensed(np.column_stack([np.interp(sample_s, time_s, column) for column in signals.T]), rng, strength)
    series = ImuSeries(sample_s, sensed[:, :3], sensed[:, 3:])
    sampled = (sample_s * TRACK_RATE_HZ).astype(int)
    return Clip(series, steps, activity[sampled], contact[sampled], track.task[at][sampled])


def _paces(cycle: Array, time_s: Array, pace: float, rng: np.random.Generator, strength: float) -> Array:
    """Recorded seconds per second: a limp that repeats with the stride, and a slow wander."""
    limp = rng.normal(0, 0.15) * np.sin(2 * np.pi * (cycle + rng.random()))
    limp += rng.normal(0, 0.07) * np.sin(4 * np.pi * (cycle + rng.random()))
    lingering_stance = rng.uniform(0, 1.1) * (rng.random() < 0.2) * np.exp(-(((cycle - 0.25) / 0.12) ** 2))
    limp = np.nan_to_num(limp - lingering_stance)
    knots_s = np.arange(time_s[0], time_s[-1] + 1.5, 1.5)
    wander = np.interp(time_s, knots_s, rng.normal(size=len(knots_s))) * rng.choice([0, 0, 0.03, 0.1])
    return pace * np.exp(strength * (limp + wander))


def _swung(signals: Array, gravity: Array, roll_gain: float, pitch_gain: float) -> Array:
    """Gravity as a segment that rolls and pitches so much further would feel it. Turns the acceleration in place."""
    pitch = np.arctan2(gravity[:, 0], gravity[:, 2])
    pitch_further((pitch_gain - 1) * (pitch - np.median(pitch)), gravity, signals[:, 3:])
    gravity[:, 1] += (roll_gain - 1) * (gravity[:, 1] - np.median(gravity[:, 1]))
    return gravity


def _splice_halt(
    time_s: Array,
    cycle: Array,
    signals: Array,
    gravity: Array,
    activity: np.ndarray,
    contact: Array,
    steps: list[Step],
    rng: np.random.Generator,
) -> list[Step]:
    """Stand still, in place, before or after one mid-stance. Returns the steps that remain."""
    stances = np.flatnonzero((cycle[:-1] < MID_STANCE - 0.05) & (cycle[1:] >= MID_STANCE - 0.05))
    if not len(stances) or any(step.running for step in steps):
        return steps
    row = rng.choice(stances)
    starts = rng.random() < 0.6
    from_halt_s = (time_s - time_s[row]) * (1 if starts else -1)
    moving = np.clip(from_halt_s / rng.uniform(0.1, 0.5) + 0.2, 0, 1)[:, None]
    signals *= moving * (1 - rng.uniform(0, 0.35) * np.exp(-np.abs(from_halt_s)))[:, None]
    gravity[:] = moving * gravity + (1 - moving) * gravity[row]
    activity[from_halt_s < (0 if starts else -0.7)] = Activity.STILL
    contact[from_halt_s < 0] = 1
    return [step for step in steps if (np.fmin(step.toe_off_s, step.heel_strike_s) > time_s[row]) == starts]


def _remounted(signals: Array, rng: np.random.Generator, strength: float, recipe: Recipe) -> Array:
    """Move the sensor along the segment, and tilt it."""
    gyro, accel = signals[:, :3], signals[:, 3:]
    lever_m = strength * rng.normal(size=3) * recipe.lever_m
    turning = uniform_filter1d(gyro, 7, axis=0)
    accel = accel + np.cross(np.gradient(turning, axis=0) * TRACK_RATE_HZ, lever_m)
    accel += turning * (turning @ lever_m)[:, None] - np.outer((turning**2).sum(axis=1), lever_m)
    tilt = rotation_matrices(strength * rng.normal(size=(1, 3)) * np.radians([7, 9, 13]) * rng.choice([0.4, 1, 1.3]))[0]
    return np.column_stack([gyro @ tilt.T, accel @ tilt.T])


def _sensed(signals: Array, rng: np.random.Generator, strength: float) -> Array:
    """Bias, noise and a limited range."""
    noise = np.repeat([0.015, 0.12], 3) * rng.lognormal(0, 0.8) * rng.standard_normal(signals.shape)
    signals = signals + strength * (noise + rng.normal(size=6) * np.repeat([0.02, 0.15], 3))
    limits = np.repeat(
        [
            rng.choice([4.4, 8.7, 35], p=[0.08, 0.22, 0.7]),
            GRAVITY_MPS2 * rng.choice([2, 4, 8, 16], p=[0.15, 0.2, 0.2, 0.45]),
        ],
        3,
    )
    return np.clip(signals, -limits, limits)

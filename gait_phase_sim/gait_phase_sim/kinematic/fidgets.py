"""Movements that are not gait. Each draws its own tempo, size and manner, so no two are alike."""

from collections.abc import Callable

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import SIDES
from gait_phase_sim.kinematic.body import FORWARD, LEFT, PITCH, ROLL, UP, YAW, Body, bump, ease, gate, wander
from gait_phase_sim.kinematic.foot import FROM_HEEL_M, FROM_TOES_M, swung
from gait_phase_sim.kinematic.hips import FROM_HIP_M

# Curves by segment and channel. A fidget is given `strength`, which rises from 0 to 1 and falls again.
Movement = dict[str, dict[int, Array]]
Fidget = Callable[[np.random.Generator, Array, Array, bool], Movement]

_FROM_KNEE_M = 0.06 + 0.2j


def _beat_rad(rng: np.random.Generator, time_s: Array, low_hz: float, high_hz: float) -> Array:
    """The phase of a rhythm that is not quite even."""
    frequency_hz = np.exp(rng.uniform(np.log(low_hz), np.log(high_hz)))
    return 2 * np.pi * frequency_hz * (time_s - time_s[0]) + rng.uniform(0.1, 0.8) * wander(
        rng, time_s, frequency_hz / 4
    )


def _size(rng: np.random.Generator, time_s: Array, low: float, high: float) -> Array:
    return rng.uniform(low, high) * np.exp(rng.uniform(0.05, 0.25) * wander(rng, time_s, 0.5))


def _pitched(rng: np.random.Generator, lever_m: complex, pitch_rad: Array) -> dict[int, Array]:
    """A turn about a point, on an axis that is a little askew."""
    offset_m = swung(lever_m, pitch_rad)
    roll, yaw = rng.normal(0, 0.12, 2)
    return {PITCH: pitch_rad, FORWARD: offset_m.real, UP: offset_m.imag, ROLL: roll * pitch_rad, YAW: yaw * pitch_rad}


def _tap(rng: np.random.Generator, time_s: Array, strength: Array, seated: bool) -> Movement:
    """Toes or heel, or one and then the other, beating on the floor."""
    wave = np.sin(_beat_rad(rng, time_s, 0.6, 4.5))
    rest, softness = rng.uniform(-0.8, 0.3), rng.uniform(0.02, 0.15)
    size_rad = strength * _size(rng, time_s, 0.05, 0.4) / (1 - rest)

    def raised_rad(wave: Array) -> Array:
        return size_rad * softness * np.logaddexp(0, (wave - rest) / softness)

    toes, heel = ((1, 0), (1, 0), (0, 1), (0, 1), (0.7, 0.7))[rng.integers(5)]
    on_heel = _pitched(rng, FROM_HEEL_M, -toes * raised_rad(wave))
    on_toes = _pitched(rng, FROM_TOES_M, heel * raised_rad(-wave))
    thigh_rad = -rng.uniform(0.2, 0.45) * on_toes[PITCH] + 0.03 * on_heel[PITCH]
    shoe = {channel: on_heel[channel] + on_toes[channel] for channel in on_heel}
    shank = {PITCH: 0.3 * on_toes[PITCH] + 0.06 * on_heel[PITCH]}
    return {"shoe": shoe, "shank": shank, "thigh": _pitched(rng, FROM_HIP_M * (1j if seated else 1), thigh_rad)}


def _swing(rng: np.random.Generator, time_s: Array, strength: Array, seated: bool) -> Movement:
    """The lower leg from the knee, or the whole leg from the hip, with the foot off the floor."""
    beat_rad = _beat_rad(rng, time_s, 0.4, 1.4)
    size_rad = strength * _size(rng, time_s, 0.1, 0.6 if seated else 0.42)
    leg_rad = size_rad * (np.sin(beat_rad) + rng.uniform(-0.5, 0.3))
    from_knee = seated or rng.random() < 0.25
    shoe = _pitched(rng, 0.06 - (0.45j if from_knee else 0.85j), leg_rad)
    shoe[PITCH] = leg_rad + size_rad * rng.uniform(0, 0.7) * np.sin(beat_rad - rng.uniform(0, 1.5))
    shoe[PITCH] += strength * rng.uniform(-0.1, 0.35)
    shoe[UP] = shoe[UP] + 0.04 * strength
    sideways_rad = rng.normal(0, 0.25) * size_rad * np.cos(beat_rad)
    shoe[ROLL] += sideways_rad
    shoe[LEFT] = 0.5 * sideways_rad
    thigh_rad = leg_rad * (rng.uniform(-0.12, 0.12) if from_knee else rng.uniform(0.7, 1))
    shank = {PITCH: leg_rad, ROLL: sideways_rad, YAW: shoe[YAW]}
    return {"shoe": shoe, "shank": shank, "thigh": _pitched(rng, FROM_HIP_M * (1j if seated else 1), thigh_rad)}


def _shift(rng: np.random.Generator, time_s: Array, strength: Array, seated: bool) -> Movement:
    """Swaying: the unloaded knee bends, its heel may rise, and the foot may swivel."""

    def sway(largest: float) -> Array:
        return strength * rng.uniform(0.2, 1) * largest * wander(rng, time_s, rng.uniform(0.3, 1))

    unloaded = ease(np.sin(_beat_rad(rng, time_s, 0.12, 0.6))) * strength
    shoe = _pitched(rng, FROM_TOES_M, unloaded * rng.uniform(0, 0.3) * rng.integers(2))
    shoe[ROLL] += sway(0.025)
    shoe[YAW] += unloaded * sway(0.2)
    thigh = _pitched(rng, FROM_HIP_M, sway(0.05) - unloaded * rng.uniform(0.02, 0.25))
    thigh[ROLL] += sway(0.07)
    thigh[YAW] += sway(0.25 if seated else 0.12)
    thigh[LEFT] = sway(0.01 if seated else 0.05)
    shank = {PITCH: 0.4 * shoe[PITCH] - thigh[PITCH], ROLL: thigh[ROLL], YAW: (shoe[YAW] + thigh[YAW]) / 2}
    return {"shoe": shoe, "shank": shank, "thigh": thigh}


def _handle(rng: np.random.Generator, time_s: Array, strength: Array, seated: bool) -> Movement:
    """Each sensor is picked up, turned about in the hand, and put back."""

    def in_hand() -> dict[int, Array]:
        pace_hz, vigour = rng.uniform(0.4, 2), rng.uniform(0.15, 1)
        sizes = {ROLL: 0.7, PITCH: 0.7, YAW: 0.9, FORWARD: 0.06, LEFT: 0.06, UP: 0.06}
        return {
            channel: strength * size * (vigour * wander(rng, time_s, pace_hz) + 0.012 * wander(rng, time_s, 9))
            for channel, size in sizes.items()
        }

    shoe, thigh = in_hand(), in_hand()
    return {"shoe": shoe, "shank": {ROLL: thigh[YAW], PITCH: shoe[ROLL], YAW: thigh[PITCH]}, "thigh": thigh}


FIDGETS: dict[str, Fidget] = {"tap": _tap, "swing": _swing, "shift": _shift, "handle": _handle}


def fidget(
    body: Body, kind: str, side: str, seated: bool, start_s: float, end_s: float, rng: np.random.Generator
) -> None:
    """Add a fidget to one leg."""
    span, time_s = body.window(start_s, end_s)
    strength = gate(time_s, start_s, end_s, rng.uniform(0.5, 1.2))
    for segment, curves in FIDGETS[kind](rng, time_s, strength, seated).items():
        body.add(side, segment, span, curves)


def change_seat(body: Body, flexion_rad: float, start_s: float, end_s: float, down: bool) -> None:
    """Sit down or stand up: the thighs turn about the knees, which go forward over the feet and back."""
    span, time_s = body.window(start_s, end_s)
    progress = ease((time_s - start_s) / (end_s - start_s))
    pitch_rad = -flexion_rad * (progress if down else 1 - progress)
    offset_m = swung(_FROM_KNEE_M, pitch_rad)
    curves = {PITCH: pitch_rad, FORWARD: offset_m.real, UP: offset_m.imag}
    for side in SIDES:
        body.add(side, "thigh", span, {channel: curve - curve[0] for channel, curve in curves.items()})
        body.add(side, "shank", span, {PITCH: 0.25 * flexion_rad * bump(progress)})

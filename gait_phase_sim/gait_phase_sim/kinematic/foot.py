"""The shoe's movement in one step: it rolls over its toes, flies, and lands on its heel."""

from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_sim.kinematic.body import (
    FORWARD,
    HEADING,
    LEFT,
    OUTWARD,
    PITCH,
    ROLL,
    UP,
    YAW,
    Body,
    X,
    Y,
    bump,
    ease,
)
from gait_phase_sim.kinematic.steps import Person, PlannedStep

# How long each event comes before the zero crossing of pitch rate, as motion capture and insoles show it.
_HEEL_STRIKE_LEAD_S = 0.008
_TOE_OFF_LEAD_S = {False: 0.020, True: 0.115}
_HEEL_OFF_RAD_PER_S = 0.5
# A forefoot runner's toes stop rising this long before they land, and point this far down.
_FOREFOOT_LEAD_S, _FOREFOOT_RAD = 0.05, 0.16

_Shape = tuple[tuple[float, ...], tuple[float, ...]]

# The three lobes of pitch rate, walking and running: fractions of the lobe's time, and relative heights.
_WALKING_PUSH = ((0, 0.3, 0.5, 0.68, 0.82, 0.92, 1), (0, 0.04, 0.15, 0.48, 1, 0.78, 0))
# Up to toe off. From there the rate falls evenly to zero, in the air.
_RUNNING_PUSH = ((0, 0.22, 0.48, 0.64, 0.76, 1), (0, 0.14, 0.66, 1, 1, 0.52))
_SWING = {
    False: ((0, 0.08, 0.2, 0.45, 0.7, 0.86, 1), (0, 0.55, 0.82, 1, 0.98, 0.65, 0)),
    True: ((0, 0.2, 0.5, 0.75, 0.92, 1), (0, 0.6, 1, 0.9, 0.45, 0)),
}
_LANDING = ((0, 0.18, 0.36, 0.55, 1), (0, 1, 0.55, 0.12, 0))
# Forward speed, by fraction of the swing.
_FORWARD_SPEED = ((-0.17, 0.02, 0.2, 0.45, 0.65, 0.82, 1.05), (0, 0.42, 0.76, 1, 0.98, 0.7, 0))

# The sensor's place (forward + i up) from the points on which the foot turns.
FROM_TOES_M = -0.09 + 0.05j
FROM_HEEL_M = 0.11 + 0.05j
FROM_ANKLE_M = 0.07 - 0.04j


class _Style(NamedTuple):
    push_rad_per_m: float
    toes_up_rad_per_m: float
    lift_m: float


_STYLES = {
    "normal": _Style(0.88, 0.3, 0.03),
    "shuffling": _Style(0.7, 0.12, 0.008),
    "flat-footed": _Style(0.5, 0.03, 0.04),
    "drop-foot": _Style(0.7, -0.14, 0.07),
}


class Footfall(NamedTuple):
    heel_off_s: float
    toe_off_s: float
    heel_strike_s: float


def swung(lever_m: complex, pitch_rad: Array) -> Array:
    """How far (forward + i up) pitching about a point moves a sensor that lies at `lever_m` from it."""
    return lever_m * (np.exp(-1j * pitch_rad) - 1)


def ring(since_s: Array, frequency_hz: float, decay_s: float, phase_rad: float) -> Array:
    """A shaking that starts smoothly and dies away; its largest size is near 1."""
    age = np.maximum(since_s, 0) / decay_s
    return (np.e * age / 2) ** 2 * np.exp(-age) * np.sin(2 * np.pi * frequency_hz * since_s + phase_rad)


def _pitch_range_rad(step: PlannedStep, person: Person) -> tuple[float, float]:
    """How far the toes point down after push-off, and up at landing."""
    style = _STYLES[step.style]
    reach_m = min(0.7 + 0.38 * step.length_m, 1.85) if step.running else min(0.1 + 0.93 * step.length_m, 1.6)
    toes_up_rad = style.toes_up_rad_per_m * reach_m * person.toe_lift * (0.65 if step.running else 1)
    if step.running and person.runs_on_forefoot:
        toes_up_rad = -_FOREFOOT_RAD
    return style.push_rad_per_m * reach_m * person.push_off, toes_up_rad


def _push_off(step: PlannedStep) -> tuple[_Shape, float]:
    """The toes-down lobe and how long it lasts. A runner's leaves the foot a moment to lie flat."""
    if not step.running:
        return _WALKING_PUSH, min(0.36 * step.stride_time_s, 0.55)
    on_floor_s = float(np.clip(step.stride_time_s - step.swing_time_s - 0.11, 0.07, 0.17))
    push_s = on_floor_s + _TOE_OFF_LEAD_S[True]
    fractions, heights = _RUNNING_PUSH
    return ((*(fraction * on_floor_s / push_s for fraction in fractions), 1), (*heights, 0)), push_s


def _pitch_rate(body: Body, time_s: Array, step: PlannedStep, person: Person, rng: np.random.Generator) -> Array:
    def lobe(shape: _Shape, start_s: float, end_s: float, angle_rad: float) -> Array:
        curve = np.interp((time_s - start_s) / (end_s - start_s), *shape)
        return curve * angle_rad / (curve.sum() * body.step_s)

    down_rad, up_rad = np.array(_pitch_range_rad(step, person)) * rng.uniform(0.96, 1.04, 2)
    top_s = step.landing_s - step.swing_time_s + _TOE_OFF_LEAD_S[step.running]
    bottom_s = step.landing_s + _HEEL_STRIKE_LEAD_S
    settling_s = 0.1 if step.running else 0.165 * step.stride_time_s**0.7
    push, push_s = _push_off(step)
    flight = lobe(push, top_s - push_s, top_s, down_rad)
    early_s = _FOREFOOT_LEAD_S if step.running and person.runs_on_forefoot else 0
    flight += lobe(_SWING[step.running], top_s, bottom_s - early_s, -down_rad - up_rad)
    return body.smooth(flight + lobe(_LANDING, bottom_s, bottom_s + settling_s, up_rad), 0.007)


def _footfall(time_s: Array, rate: Array, pitch_rad: Array, step: PlannedStep) -> Footfall:
    def crossing_s(after: int, level: float) -> float:
        index = after + int(np.argmax((rate[after:] > level) != (rate[after] > level)))
        share = (level - rate[index - 1]) / (rate[index] - rate[index - 1])
        return float(time_s[index - 1] + share * (time_s[index] - time_s[index - 1]))

    top = int(np.argmax(pitch_rad))
    push = int(np.argmax(rate[:top]))
    toe_off_s = crossing_s(push, 0) - _TOE_OFF_LEAD_S[step.running]
    heel_off_s = crossing_s(0, min(_HEEL_OFF_RAD_PER_S, 0.3 * rate[push]))
    # A foot that lands flat or toes first has no clear zero crossing.
    heel_first = pitch_rad.min() < -0.05
    heel_strike_s = crossing_s(int(np.argmin(rate)), 0) - _HEEL_STRIKE_LEAD_S if heel_first else step.landing_s
    return Footfall(heel_off_s, toe_off_s, heel_strike_s)


def move_foot(body: Body, step: PlannedStep, person: Person, ringing: float, rng: np.random.Generator) -> Footfall:
    """Add one step to its shoe, and return the times of its events."""
    span, time_s = body.window(step.landing_s - step.swing_time_s - 0.65, step.landing_s + 0.5)
    rate = _pitch_rate(body, time_s, step, person, rng)
    pitch_rad = (np.cumsum(rate) - rate / 2) * body.step_s
    footfall = _footfall(time_s, rate, pitch_rad, step)
    since_s = time_s - footfall.heel_strike_s
    swing_s = footfall.heel_strike_s - footfall.toe_off_s
    swing = 1 + since_s / swing_s

    # The shoe gathers speed as it rolls off its toes, and keeps a little until just after it lands.
    speed = body.smooth(np.interp(swing, *_FORWARD_SPEED), 0.016)
    progress = np.cumsum(speed) / speed.sum()
    on_heel = ease(swing) if pitch_rad.min() < -0.01 else 0
    # As the toes leave the floor the ankle carries on smoothly, and the foot turns about it.
    ankle_m = body.smooth(swung(FROM_TOES_M - FROM_ANKLE_M, pitch_rad), 0.04)
    offset_m = (1 - on_heel) * (ankle_m + swung(FROM_ANKLE_M, pitch_rad)) + on_heel * swung(FROM_HEEL_M, pitch_rad)
    lift_m = 0.08 * step.length_m if step.running else _STYLES[step.style].lift_m
    # It comes down at a steady speed, which the floor stops within a few milliseconds.
    falling_mps = person.impact * min(0.08 + 0.2 * step.length_m / step.stride_time_s, 0.9)
    descent_m = falling_mps * 0.004 * np.logaddexp(0, -(since_s - 0.012) / 0.004) * ease(1 + since_s / (0.5 * swing_s))
    shake = ringing * falling_mps

    def shaken(size: float) -> Array:
        frequency_hz = person.ringing_hz * rng.uniform(0.8, 1.2)
        return shake * size / frequency_hz * ring(since_s, frequency_hz, 0.012, rng.uniform(0, 2 * np.pi))

    outward = OUTWARD[step.side] * min(step.length_m / 1.4, 1.5) * rng.uniform(0.8, 1.2)
    rolling = bump((swing + 0.35) / 0.8) * 0.6 - bump((swing - 0.45) / 0.8)
    curves = {
        X: step.travel_m.real * progress,
        Y: step.travel_m.imag * progress,
        HEADING: step.turn_rad * ease(swing),
        FORWARD: offset_m.real + shaken(0.07),
        LEFT: 0.02 * outward * bump(swing) + shaken(0.04),
        UP: offset_m.imag + lift_m * bump((swing + 0.1) / 1.1) + descent_m + shaken(0.05),
        ROLL: -outward * person.foot_roll_rad * rolling + shaken(0.9),
        PITCH: pitch_rad + shaken(0.35) * ease(since_s / 0.04),
        YAW: outward * person.foot_yaw_rad * (bump(swing / 1.1) - 0.5 * bump((swing + 0.4) / 0.7)) + shaken(0.7),
    }
    body.add(step.side, "shoe", span, curves)
    return footfall

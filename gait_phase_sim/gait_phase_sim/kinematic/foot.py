"""The shoe's movement in one step: it rolls over its toes, flies, and lands on its heel."""

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import STAIRS
from gait_phase_sim.kinematic.body import (
    FORWARD,
    HEADING,
    LEFT,
    MOUNT_PITCH,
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
from gait_phase_sim.kinematic.foot_pitch import FOOT_STYLES, Footfall, foot_manner, is_plain, pitch_of
from gait_phase_sim.kinematic.scenario import Scenario
from gait_phase_sim.kinematic.steps import Footing, Person, PlannedStep

# Forward speed, by fraction of the swing.
_FORWARD_SPEED = ((-0.17, 0.02, 0.2, 0.45, 0.65, 0.82, 1.05), (0, 0.42, 0.76, 1, 0.98, 0.7, 0))
# The same for a foot that must first clear a stair, and its speed up and down.
_LATE_SPEED = ((0, 0.2, 0.42, 0.65, 0.85, 1.02), (0, 0.15, 0.7, 1, 0.6, 0))
_CLIMBING_SPEED = ((-0.05, 0.1, 0.3, 0.55, 0.8), (0, 0.7, 1, 0.45, 0))
_DROPPING_SPEED = ((0.05, 0.32, 0.62, 0.9, 1.05), (0, 1, 0.65, 0.45, 0))
_REBOUND_RAD_PER_S = 9.0
_TOES_BEND_RAD = 1.2

# The sensor's place (forward + i up) from the points on which the foot turns.
FROM_TOES_M = -0.09 + 0.05j
FROM_HEEL_M = 0.11 + 0.05j
FROM_ANKLE_M = 0.07 - 0.04j
_FROM_INSTEP_M = {"instep": 0j, "heel": -0.13 + 0j, "toe": 0.09 - 0.03j}


def swung(lever_m: complex, pitch_rad: Array) -> Array:
    """How far (forward + i up) pitching about a point moves a sensor that lies at `lever_m` from it."""
    return lever_m * (np.exp(-1j * pitch_rad) - 1)


def ring(since_s: Array, frequency_hz: float, decay_s: float, phase_rad: float) -> Array:
    """A shaking that starts smoothly and dies away; its largest size is near 1."""
    age = np.maximum(since_s, 0) / decay_s
    return (np.e * age / 2) ** 2 * np.exp(-age) * np.sin(2 * np.pi * frequency_hz * since_s + phase_rad)


def _resting_pitch_rad(footing: Footing, person: Person) -> float:
    """On a stair the heel may hang or be held up."""
    return person.manners.feet[footing.ground].stance_rad if footing.ground in STAIRS else -footing.ramp_rad


def _progress(body: Body, speed: Array) -> Array:
    speed = body.smooth(speed, 0.016)
    return np.cumsum(speed) / speed.sum()


def _mount_pitch_rad(
    time_s: Array, pitch_rad: Array, footfall: Footfall, step: PlannedStep, person: Person, scenario: Scenario
) -> Array:
    """A soft mount rebounds as the forefoot lands. The toes stay flat until they are torn from the floor."""
    hz, vigour = person.manners.rebound_hz, min(step.length_m / step.stride_time_s, 1.3)
    rebound = ring(time_s - footfall.heel_strike_s - 0.06, hz, 0.02, 0.0)
    own_rad = scenario.softness * _REBOUND_RAD_PER_S * vigour / (2 * np.pi * hz) * rebound
    if scenario.shoe_place == "toe":
        own_rad -= (
            np.tanh(pitch_rad / _TOES_BEND_RAD) * _TOES_BEND_RAD * ease((footfall.toe_off_s - time_s) / 0.11 + 0.2)
        )
    return own_rad


def at_place(pose: Array, place: str) -> Array:
    """A shoe's pose as that of its sensor."""
    offset_m = swung(_FROM_INSTEP_M[place], pose[PITCH])
    pose[FORWARD] += offset_m.real
    pose[UP] += offset_m.imag
    pose[PITCH] += pose[MOUNT_PITCH]
    return pose


def move_foot(body: Body, step: PlannedStep, person: Person, scenario: Scenario, rng: np.random.Generator) -> Footfall:
    """Add one step to its shoe, and return the times of its events."""
    span, time_s = body.window(step.landing_s - step.swing_time_s - 0.65, step.landing_s + 0.5)
    pitch_rad, footfall = pitch_of(body, time_s, step, person, rng)
    since_s = time_s - footfall.heel_strike_s
    swing_s = footfall.heel_strike_s - footfall.toe_off_s
    swing = 1 + since_s / swing_s

    # The shoe gathers speed as it rolls off its toes, and keeps a little until just after it lands.
    progress = climb = _progress(body, np.interp(swing, *_FORWARD_SPEED))
    lift_m = 0.08 * step.length_m if step.running else FOOT_STYLES[step.style].lift_m
    turning = ease(swing)
    if not is_plain(step):
        manner = foot_manner(step, person, step.footing.ground)
        progress = progress + manner.lateness * (_progress(body, np.interp(swing, *_LATE_SPEED)) - progress)
        dropping = (swing - person.manners.drop_delay) / (1 - person.manners.drop_delay)
        rising = np.interp(swing, *_CLIMBING_SPEED) if step.rise_m > 0 else np.interp(dropping, *_DROPPING_SPEED)
        climb = _progress(body, rising)
        lift_m = manner.clearance_m
        turning += person.manners.spin * (ease(1 + swing * swing_s / 0.45) - turning)
    ground_rad = _resting_pitch_rad(step.footing, person) - _resting_pitch_rad(step.stood, person)
    on_heel = ease(swing) if pitch_rad.min() < -0.01 else 0
    # As the toes leave the floor the ankle carries on smoothly, and the foot turns about it.
    ankle_m = body.smooth(swung(FROM_TOES_M - FROM_ANKLE_M, pitch_rad), 0.04)
    offset_m = (1 - on_heel) * (ankle_m + swung(FROM_ANKLE_M, pitch_rad)) + on_heel * swung(FROM_HEEL_M, pitch_rad)
    # It comes down at a steady speed, which the floor stops within a few milliseconds.
    falling_mps = person.impact * min(0.08 + 0.2 * step.length_m / step.stride_time_s, 0.9)
    descent_m = falling_mps * 0.004 * np.logaddexp(0, -(since_s - 0.012) / 0.004) * ease(1 + since_s / (0.5 * swing_s))
    shake = scenario.ringing * falling_mps

    def shaken(size: float) -> Array:
        frequency_hz = person.ringing_hz * rng.uniform(0.8, 1.2)
        return shake * size / frequency_hz * ring(since_s, frequency_hz, 0.012, rng.uniform(0, 2 * np.pi))

    outward = OUTWARD[step.side] * min(step.length_m / 1.4, 1.5) * rng.uniform(0.8, 1.2)
    rolling = bump((swing + 0.35) / 0.8) * 0.6 - bump((swing - 0.45) / 0.8)
    curves = {
        X: step.travel_m.real * progress,
        Y: step.travel_m.imag * progress,
        HEADING: step.turn_rad * turning,
        FORWARD: offset_m.real + shaken(0.07),
        LEFT: 0.02 * outward * bump(swing) + shaken(0.04),
        UP: step.rise_m * climb + offset_m.imag + lift_m * bump((swing + 0.1) / 1.1) + descent_m + shaken(0.05),
        ROLL: -outward * person.foot_roll_rad * rolling + shaken(0.9),
        PITCH: pitch_rad + ground_rad * ease(swing) + shaken(0.35) * ease(since_s / 0.04),
        MOUNT_PITCH: _mount_pitch_rad(time_s, pitch_rad, footfall, step, person, scenario),
        YAW: outward * person.foot_yaw_rad * (bump(swing / 1.1) - 0.5 * bump((swing + 0.4) / 0.7)) + shaken(0.7),
    }
    body.add(step.side, "shoe", span, curves)
    return footfall

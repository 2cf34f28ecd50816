"""The thighs' movement through a passage of steps, with the pelvis that carries them."""

import itertools
from collections.abc import Sequence

import numpy as np

from gait_phase_common.vocabulary import SIDES, STAIRS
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
from gait_phase_sim.kinematic.foot import ring, swung
from gait_phase_sim.kinematic.steps import Person, PlannedStep

FROM_HIP_M = 0.06 - 0.24j
_LEG_M = 0.88

# Thigh flexion, walking and running: times in strides from the landing, and angles as shares of their range.
_FLEXION = {
    False: (
        (-0.58, -0.48, -0.4, -0.32, -0.22, -0.13, -0.02, 0.1),
        (-0.27, -0.38, -0.24, 0.1, 0.48, 0.65, 0.58, 0.52),
    ),
    True: (
        (-0.64, -0.55, -0.45, -0.3, -0.19, -0.1, 0, 0.1),
        (-0.36, -0.36, -0.1, 0.48, 0.7, 0.6, 0.42, 0.36),
    ),
}


def _range_rad(step: PlannedStep, person: Person) -> float:
    return person.hip_swing * (0.35 + 0.33 * step.length_m if step.running else 0.12 + 0.42 * step.forward_m)


def _key_flexions(step: PlannedStep, person: Person, from_rest: bool) -> list[tuple[float, float]]:
    """Times in strides from the landing, and angles."""
    manners = person.manners
    # Going up, the thigh reaches higher. Going down, it is left less far behind.
    ramp_rad = manners.ramp_lean * step.footing.ramp_rad
    lean = (1.6 * ramp_rad, 0.0) if ramp_rad > 0 else (0.3 * ramp_rad, -0.7 * ramp_rad)
    keys = [
        (share, height * _range_rad(step, person) + (lean[0] * height / 0.6 if height > 0 else lean[1]))
        for share, height in zip(*_FLEXION[step.running], strict=True)
    ]
    lift, landing = keys[:3], keys[3:]
    if step.leaving in STAIRS:
        lift = manners.stairs[step.leaving].thigh.lift
    if step.footing.ground in STAIRS:
        landing = manners.stairs[step.footing.ground].thigh.landing
        landing = [(share, angle_rad * (0.35 if step.joins else 1)) for share, angle_rad in landing]
    # From standing, the thigh has not been left behind the body.
    return [(share, angle_rad * (0.2 if from_rest else 1)) for share, angle_rad in lift] + landing


def _swing_thigh(body: Body, steps: Sequence[PlannedStep], person: Person) -> None:
    """All the steps of one leg."""
    times_s = [steps[0].landing_s - 0.8 * steps[0].stride_time_s]
    flexions_rad = [0.0]
    for step in steps:
        for share, flexion_rad in _key_flexions(step, person, step is steps[0]):
            time_s = step.landing_s + share * step.stride_time_s
            if time_s > times_s[-1] + 0.02:
                times_s.append(time_s)
                flexions_rad.append(flexion_rad)
    times_s.append(times_s[-1] + 0.25 * steps[-1].stride_time_s)
    span, time_s_grid = body.window(times_s[0] - 0.2, times_s[-1] + 0.2)
    pitch_rad = -body.smooth(np.interp(time_s_grid, times_s, [*flexions_rad, 0.0]), 0.028)
    offset_m = swung(FROM_HIP_M, pitch_rad)
    body.add(steps[0].side, "thigh", span, {PITCH: pitch_rad, FORWARD: offset_m.real, UP: offset_m.imag})


def _carry_pelvis(body: Body, step: PlannedStep) -> None:
    """Each flight of a foot moves the pelvis half as far; the overlapping flights sum to an even speed."""
    start_s = step.landing_s - 0.7 * step.stride_time_s
    span, time_s = body.window(start_s, start_s + step.stride_time_s)
    stride = (time_s - start_s) / step.stride_time_s
    progress = ease(stride) / 2
    # Lowest in double support when walking, and in mid-stance when running.
    lowest, bounce_m = (0.85, 0.035) if step.running else (0.75, 0.013 * step.length_m)
    curves = {
        X: step.travel_m.real * progress,
        Y: step.travel_m.imag * progress,
        HEADING: step.turn_rad * progress,
        UP: step.rise_m * progress - bounce_m * bump(stride) * np.cos(4 * np.pi * (stride - lowest)),
        LEFT: -0.02 * OUTWARD[step.side] * bump(stride),
    }
    for side in SIDES:
        body.add(side, "thigh", span, curves)


def _step_on_the_spot(body: Body, step: PlannedStep, person: Person) -> None:
    """The knee lifts the foot, and in a side step the legs open and close."""
    span, time_s = body.window(step.landing_s - 1.5 * step.swing_time_s, step.landing_s + 0.5 * step.swing_time_s)
    swing = 1 + (time_s - step.landing_s) / step.swing_time_s
    lift_rad = person.manners.knee_lift_rad * bump((swing + 0.45) / 1.65)
    offset_m = swung(FROM_HIP_M, -0.7 * lift_rad)
    body.add(step.side, "thigh", span, {PITCH: -0.7 * lift_rad, FORWARD: offset_m.real, UP: offset_m.imag})
    body.add(step.side, "shank", span, {PITCH: lift_rad})
    for side, segment in itertools.product(SIDES, ("shank", "thigh")):
        opening_rad = step.sideways_m / (2 * _LEG_M) * (1 if side == step.side else -1)
        body.add(side, segment, span, {ROLL: opening_rad * ease(swing)})


def _shake_thigh(body: Body, step: PlannedStep, person: Person, ringing: float, rng: np.random.Generator) -> None:
    """Rotation out of the plane of walking, and the wobble of flesh after the landing."""
    span, time_s = body.window(step.landing_s - 0.6 * step.stride_time_s, step.landing_s + 0.6)
    since_s = time_s - step.landing_s
    stride = since_s / step.stride_time_s
    shake = ringing * person.impact * min(step.length_m / step.stride_time_s, 2.5)
    outward = OUTWARD[step.side] * min(step.length_m / 1.4, 1.3)
    sizes = {FORWARD: 0.0015, LEFT: 0.001, UP: 0.0012, ROLL: 0.008, PITCH: 0.009, YAW: 0.035}
    curves = {
        channel: shake * size * ring(since_s, 0.4 * person.ringing_hz, 0.03, rng.uniform(0, 2 * np.pi))
        for channel, size in sizes.items()
    }
    curves[ROLL] += 0.08 * outward * bump((stride + 0.55) / 0.6)
    curves[YAW] += 0.12 * outward * bump((stride + 0.4) / 0.6)
    body.add(step.side, "thigh", span, curves)


def move_thighs(
    body: Body, steps: Sequence[PlannedStep], person: Person, ringing: float, rng: np.random.Generator
) -> None:
    """Add a passage of two or more steps to both thighs."""
    for side in SIDES:
        _swing_thigh(body, [step for step in steps if step.side == side], person)
    for step in steps:
        _carry_pelvis(body, step)
        if step.on_the_spot:
            _step_on_the_spot(body, step, person)
        _shake_thigh(body, step, person, ringing, rng)

"""The shank: it stands on the ankle, which the shoe carries, and turns in time with the foot's events."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import STAIRS
from gait_phase_sim.kinematic.body import FORWARD, HEADING, LEFT, OUTWARD, PITCH, ROLL, UP, YAW, Body, bump
from gait_phase_sim.kinematic.foot import FROM_ANKLE_M, ring, swung
from gait_phase_sim.kinematic.foot_pitch import Footfall
from gait_phase_sim.kinematic.steps import Person, PlannedStep

# Pitch in swing, walking and running: times in swings from toe off, and angles as shares of their range.
_SWING = {
    False: ((0, 0.58), (0.21, 0.72), (0.48, 0.5), (0.72, 0.11), (1.01, -0.27)),
    True: ((0, 0.45), (0.2, 0.58), (0.5, 0.88), (0.8, 0.38), (1.01, -0.1)),
}
# The same after heel strike, with times in strides.
_LOADING = {False: ((0.05, -0.2), (0.16, 0.02)), True: ((0.13, 0.17),)}
_AT_HEEL_OFF = {False: 0.22, True: 0.3}
_KNEE_BEND = {"normal": 1.0, "shuffling": 0.85, "flat-footed": 0.75, "drop-foot": 0.95, "toe-walking": 0.95}


class ShankHabits(NamedTuple):
    """`from_ankle_m` is the sensor's place (forward + i up); the others are factors near 1."""

    from_ankle_m: complex
    knee_bend: float
    reach: float

    @classmethod
    def draw(cls, rng: np.random.Generator) -> "ShankHabits":
        return cls(complex(rng.uniform(0, 0.05), rng.uniform(0.06, 0.3)), *rng.uniform(0.85, 1.12, 2))


def _key_pitches(
    step: PlannedStep, footfall: Footfall, person: Person, habits: ShankHabits
) -> list[tuple[float, float]]:
    """Times and angles, from a step's heel off to the stance that follows it."""
    heel_off_s, toe_off_s, strike_s = footfall
    range_rad = 1.0 + 0.3 * step.length_m if step.running else min(0.16 + 0.83 * step.forward_m, 1.5)
    shares = [
        (heel_off_s, _AT_HEEL_OFF[step.running]),
        *((toe_off_s + at * (strike_s - toe_off_s), share) for at, share in _SWING[step.running]),
        *((strike_s + at * step.stride_time_s, share) for at, share in _LOADING[step.running]),
    ]
    bend = habits.knee_bend * _KNEE_BEND[step.style]
    keys = [(time_s, share * range_rad * (bend if share > 0 else habits.reach)) for time_s, share in shares]
    # Going up, it lands on a bent knee. Going down, the knee gives way before the foot leaves.
    lift_rad, landing_rad = (person.manners.ramp_lean * footing.ramp_rad for footing in (step.stood, step.footing))
    lift = [(time_s, angle_rad - (1.2 if lift_rad < 0 else 0.6) * lift_rad) for time_s, angle_rad in keys[:3]]
    landing = [(time_s, angle_rad + max(landing_rad, -0.2 * landing_rad)) for time_s, angle_rad in keys[3:]]

    def timed(stair_keys: list[tuple[float, float]], size: float = 1.0) -> list[tuple[float, float]]:
        return [(toe_off_s + at * (strike_s - toe_off_s), size * angle_rad) for at, angle_rad in stair_keys]

    if step.leaving in STAIRS:
        lift = timed(person.manners.stairs[step.leaving].shank.lift)
    if step.footing.ground in STAIRS:
        landing = timed(person.manners.stairs[step.footing.ground].shank.landing, 0.6 if step.joins else 1)
    return lift + landing


def move_shank(
    body: Body,
    steps: Sequence[PlannedStep],
    footfalls: Sequence[Footfall],
    person: Person,
    habits: ShankHabits,
    ringing: float,
    rng: np.random.Generator,
) -> None:
    """Add all the steps of one leg's passage."""
    keys = [(footfalls[0].heel_off_s - 0.3, 0.0)]
    for step, footfall in zip(steps, footfalls, strict=True):
        for key_s, pitch_rad in _key_pitches(step, footfall, person, habits):
            keys += [(key_s, pitch_rad)] if key_s > keys[-1][0] + 0.02 else []
        _shake(body, step, footfall, person, ringing, rng)
    keys.append((keys[-1][0] + 0.3, 0.0))
    span, time_s = body.window(keys[0][0] - 0.1, keys[-1][0] + 0.1)
    pitch = PchipInterpolator(*zip(*keys, strict=True))(np.clip(time_s, keys[0][0], keys[-1][0]))
    body.add(steps[0].side, "shank", span, {PITCH: body.smooth(pitch, 0.015)})


def _shake(
    body: Body, step: PlannedStep, footfall: Footfall, person: Person, ringing: float, rng: np.random.Generator
) -> None:
    """Rotation out of the plane of walking, and the wobble of the calf after the landing."""
    span, time_s = body.window(footfall.heel_strike_s - 0.7 * step.stride_time_s, footfall.heel_strike_s + 0.6)
    since_s = time_s - footfall.heel_strike_s
    stride = since_s / step.stride_time_s
    shake = ringing * person.impact * min(step.length_m / step.stride_time_s, 2.5)
    sizes = {FORWARD: 0.0006, LEFT: 0.0004, UP: 0.0002, ROLL: 0.005, PITCH: 0.007, YAW: 0.015}
    curves = {
        channel: shake * size * ring(since_s, 0.45 * person.ringing_hz, 0.025, rng.uniform(0, 2 * np.pi))
        for channel, size in sizes.items()
    }
    outward = OUTWARD[step.side] * min(step.length_m / 1.4, 1.3)
    curves[ROLL] += 0.6 * person.foot_roll_rad * outward * bump((stride + 0.45) / 0.7)
    curves[YAW] += 1.3 * person.foot_yaw_rad * outward * bump((stride + 0.55) / 0.8)
    body.add(step.side, "shank", span, curves)


def on_ankle(body: Body, side: str, habits: ShankHabits) -> Array:
    """The shank's whole pose. The body holds only its angles and its wobble."""
    shoe, shank = body.pose(side, "shoe"), body.pose(side, "shank")
    offset_m = swung(habits.from_ankle_m, shank[PITCH]) - swung(FROM_ANKLE_M, shoe[PITCH])
    shoe[FORWARD] += offset_m.real
    shoe[UP] += offset_m.imag
    # The heel and the ankle take up most of the shoe's jolts.
    shank[:ROLL] += 0.7 * body.smooth(shoe[:ROLL], 0.035) + 0.3 * body.smooth(shoe[:ROLL], 0.01)
    # In a turn it twists with the pelvis, over a foot that stands.
    shank[YAW] += 0.4 * (body.pose(side, "thigh")[HEADING] - shank[HEADING])
    return shank

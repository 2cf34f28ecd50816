"""How one person takes stairs, turns and side steps. Angles are in degrees here, as gait papers give them.

The ranges take in the mean curves of Riener et al. (2002), and what recordings of stairs show of different people.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gait_phase_common.vocabulary import Task


class Keys(NamedTuple):
    """Times, and a segment's angles in radians. `lift` belongs to the ground that a step leaves."""

    lift: list[tuple[float, float]]
    landing: list[tuple[float, float]]


class FootManner(NamedTuple):
    """Pitches are toes down. `peak_at` is in swings after toe off; `middle` is the share still to turn back."""

    push_rad: float
    heel_off_strides: float
    peak_at: float
    middle: float
    landing_rad: float
    settling_s: float
    stance_rad: float
    clearance_m: float
    lateness: float


class GroundManner(NamedTuple):
    """The shank's times are in swings after toe off, and the thigh's flexion is timed in strides from the landing."""

    swing_share: float
    shank: Keys
    thigh: Keys


# A range for each field of FootManner.
_FEET = {
    Task.STAIRS_UP: (
        (16, 62), (0.12, 0.24), (0.08, 0.35), (0.2, 0.7), (-9, 16), (0.08, 0.2), (-6, 9), (0.02, 0.07), (0.3, 1)
    ),
    Task.STAIRS_DOWN: (
        (40, 70), (0.11, 0.26), (0.02, 0.12), (-0.2, 0.4), (4, 32), (0.07, 0.17), (0, 9), (0, 0.03), (0, 0.5)
    ),
    Task.LEVEL: (
        (35, 65), (0.15, 0.25), (0.03, 0.1), (0.35, 0.5), (-22, -4), (0.1, 0.18), (0, 0), (0.02, 0.04), (0, 0.2)
    ),
    Task.OTHER: (
        (6, 30), (0.1, 0.2), (0.05, 0.3), (0.3, 0.7), (-5, 12), (0.08, 0.2), (0, 0), (0.01, 0.05), (0, 0.6)
    ),
}  # fmt: skip
_FOOT_ANGLES = [name.endswith("_rad") for name in FootManner._fields]
_SHANKS = {
    Task.STAIRS_UP: (((-0.45, 6), (0, 20), (0.32, 42)), ((0.58, 35), (0.85, 19), (1.02, 15), (1.2, 18), (1.65, 10))),
    Task.STAIRS_DOWN: (((-0.5, 30), (-0.05, 51), (0.1, 52)), ((0.5, 26), (0.9, -4), (1.02, -4), (1.2, 6), (1.55, 16))),
}
_THIGHS = {
    Task.STAIRS_UP: (((-0.55, 3), (-0.46, 0), (-0.38, 5)), ((-0.23, 32), (-0.09, 49), (0, 48), (0.1, 41), (0.26, 19))),
    Task.STAIRS_DOWN: (
        ((-0.58, 13), (-0.47, 14), (-0.39, 21)),
        ((-0.26, 33), (-0.15, 30), (0, 18), (0.06, 16), (0.14, 18)),
    ),
}


def _foot(rng: np.random.Generator, ground: Task) -> FootManner:
    values = rng.uniform(*np.transpose(_FEET[ground]))
    return FootManner(*np.where(_FOOT_ANGLES, np.radians(values), values).tolist())


def _keys(rng: np.random.Generator, usual: tuple[tuple[tuple[float, float], ...], ...], spread: float) -> Keys:
    times, angles_deg = np.transpose([*usual[0], *usual[1]])
    angles_deg += (angles_deg - angles_deg.mean()) * rng.uniform(-spread, spread) + rng.normal(0, 4)
    times += rng.normal(0, 0.13, len(times)) * np.gradient(times)
    keys = list(zip(times.tolist(), np.radians(angles_deg + rng.normal(0, 2, len(times))).tolist(), strict=True))
    return Keys(keys[: len(usual[0])], keys[len(usual[0]) :])


@dataclass(frozen=True)
class Manners:
    """`feet` also has the level step that begins or ends a flight, and under OTHER a step on the spot.

    `spin` is the share of a turn that a foot makes while still loaded. `ramp_lean` scales what a slope changes.
    Going down stairs, the toes reach down just before they land, and the foot starts to drop so many swings late.
    """

    riser_m: float
    tread_m: float
    stairs: dict[Task, GroundManner]
    feet: dict[Task, FootManner]
    knee_lift_rad: float
    spin: float
    spot_stride_s: float
    ramp_lean: float
    rebound_hz: float
    toe_reach_rad: float
    drop_delay: float

    @classmethod
    def draw(cls, rng: np.random.Generator) -> "Manners":
        feet = {ground: _foot(rng, ground) for ground in _FEET}
        stairs = {
            ground: GroundManner(rng.uniform(0.34, 0.44), _keys(rng, _SHANKS[ground], 0.25), _keys(rng, thigh, spread))
            for (ground, thigh), spread in zip(_THIGHS.items(), (0.2, 0.45), strict=True)
        }
        return cls(
            riser_m=rng.uniform(0.14, 0.2),
            tread_m=rng.uniform(0.26, 0.32),
            stairs=stairs,
            feet=feet,
            knee_lift_rad=rng.uniform(0.08, 0.45),
            spin=rng.uniform(0, 0.8) ** 2,
            spot_stride_s=rng.uniform(1.0, 1.6),
            ramp_lean=rng.uniform(0.7, 1.3),
            rebound_hz=rng.uniform(12, 28),
            toe_reach_rad=rng.uniform(0, 0.14),
            drop_delay=rng.uniform(0, 0.2),
        )

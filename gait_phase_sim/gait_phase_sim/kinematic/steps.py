"""Who walks, and when and where each foot lands."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gait_phase_common.vocabulary import RAMPS, SIDES, STAIRS, Task
from gait_phase_sim.kinematic.manners import Manners
from gait_phase_sim.kinematic.scenario import Bout, Scenario

_SPEED_CHANGE_PER_STEP_MPS = 0.6
_SLOWEST_RUN_MPS = 1.5
_ON_THE_SPOT = ("pivot", "sidestep")


@dataclass(frozen=True)
class Person:
    """Habits that last a whole recording. Numbers without a unit are factors near 1."""

    stride_length: float
    push_off: float
    toe_lift: float
    hip_swing: float
    impact: float
    ringing_hz: float
    foot_roll_rad: float
    foot_yaw_rad: float
    first_side: int
    manners: Manners

    @property
    def runs_on_forefoot(self) -> bool:
        """True of the fifth of people who lift their toes least."""
        return self.toe_lift < 0.88

    @classmethod
    def draw(cls, rng: np.random.Generator, manners: Manners) -> "Person":
        return cls(
            stride_length=rng.uniform(0.92, 1.08),
            push_off=rng.uniform(0.85, 1.1),
            toe_lift=rng.uniform(0.8, 1.2),
            hip_swing=rng.uniform(0.9, 1.1),
            impact=rng.uniform(0.6, 1.3),
            ringing_hz=rng.uniform(22, 36),
            foot_roll_rad=rng.uniform(0.05, 0.16),
            foot_yaw_rad=rng.uniform(0.05, 0.2),
            first_side=int(rng.integers(2)),
            manners=manners,
        )


class Footing(NamedTuple):
    """What a foot stands on. `incline_rad` is the ground's, or the flight's."""

    ground: Task = Task.LEVEL
    incline_rad: float = 0.0

    @property
    def ramp_rad(self) -> float:
        return self.incline_rad if self.ground in RAMPS else 0.0


@dataclass(frozen=True)
class PlannedStep:
    """One foot's flight to its landing at `landing_s`. `travel_m` is x + iy on the floor.

    `leaving` is the ground of the body's last step, which shapes the push-off; `stood` is what this foot stood on.
    A step that `joins` lands beside the other foot. `sideways_m` is to the left.
    """

    side: str
    style: str
    running: bool
    landing_s: float
    stride_time_s: float
    swing_time_s: float
    travel_m: complex
    turn_rad: float
    rise_m: float
    sideways_m: float
    stood: Footing
    leaving: Task
    footing: Footing
    joins: bool
    on_the_spot: bool

    @property
    def length_m(self) -> float:
        return abs(self.travel_m)

    @property
    def forward_m(self) -> float:
        return math.sqrt(max(self.length_m**2 - self.sideways_m**2, 0.0))


class _Advance(NamedTuple):
    """How far the body goes with one step. A foot flies as far as two of them."""

    travel_m: complex = 0j
    turn_rad: float = 0.0
    rise_m: float = 0.0
    sideways_m: float = 0.0

    def after(self, last: "_Advance") -> tuple[complex, float, float, float]:
        return self[0] + last[0], self[1] + last[1], self[2] + last[2], self[3] + last[3]


def _timing_s(speed_mps: float, running: bool, style: str, person: Person) -> tuple[float, float]:
    """Stride time and swing time at a speed."""
    if running:
        stride_time_s = (0.83 - 0.037 * speed_mps) * person.stride_length**0.5
        return stride_time_s, stride_time_s * (0.52 + 0.035 * speed_mps)
    stride_time_s = min(1.22 * speed_mps**-0.45, 2.6) * person.stride_length
    if style == "shuffling":
        stride_time_s = max(0.58 * stride_time_s, 0.8)
    return stride_time_s, stride_time_s * min(0.27 + 0.07 * speed_mps, 0.42)


def _bout_timing_s(bout: Bout, speed_mps: float, running: bool, style: str, person: Person) -> tuple[float, float]:
    manners = person.manners
    if bout.ground in STAIRS:
        stride_time_s = min(2 * manners.tread_m / bout.speed_mps, 2.6)
        return stride_time_s, min(manners.stairs[bout.ground].swing_share * stride_time_s, 0.7)
    if bout.kind in _ON_THE_SPOT:
        return manners.spot_stride_s, 0.32 * manners.spot_stride_s
    return _timing_s(speed_mps, running, style, person)


def _footing(bout: Bout, manners: Manners) -> Footing:
    slope_rad = math.atan2(manners.riser_m, manners.tread_m) if bout.ground in STAIRS else bout.slope_rad
    return Footing(bout.ground, -slope_rad if bout.kind.endswith("down") else slope_rad)


def _advance(
    bout: Bout, side: str, distance_m: float, heading_rad: float, turn_rad: float, manners: Manners
) -> _Advance:
    if bout.kind == "sidestep":
        # The foot on that side steps out, and the other joins it.
        leading = "right" if bout.side == "right" else "left"
        left_m = 2 * distance_m * (side == leading) * (1 if leading == "left" else -1)
        return _Advance(1j * cmath.rect(left_m, heading_rad), turn_rad, 0.0, left_m)
    distance_m = manners.tread_m if bout.ground in STAIRS else distance_m
    rise_m = distance_m * math.tan(_footing(bout, manners).incline_rad)
    return _Advance(cmath.rect(distance_m, heading_rad), turn_rad, rise_m)


def plan_steps(
    bouts: Sequence[tuple[Bout, float, float]],
    heading_rad: float,
    scenario: Scenario,
    person: Person,
    rng: np.random.Generator,
) -> list[PlannedStep]:
    """Steps that fill bouts (each with its start and end), from feet side by side to feet side by side."""
    steps: list[PlannedStep] = []
    (first, start_s, _), end_s = bouts[0], bouts[-1][2]
    speed_mps = min(first.speed_mps, 2.0)
    last, landing_s = _Advance(), start_s
    while True:
        bout = next((bout for bout, _, until_s in bouts if landing_s < until_s), bouts[-1][0])
        # Slow down in time for the end.
        wanted_mps = min(bout.speed_mps, 1.2 + 1.3 * (end_s - landing_s))
        speed_mps += float(np.clip(wanted_mps - speed_mps, -_SPEED_CHANGE_PER_STEP_MPS, _SPEED_CHANGE_PER_STEP_MPS))
        plain = bout.kind in ("walk", "run")
        running = plain and (speed_mps > 2.5 or (bout.kind == "run" and speed_mps >= _SLOWEST_RUN_MPS))
        stride_time_s, swing_time_s = _bout_timing_s(bout, speed_mps, running, scenario.style, person)
        step_time_s = stride_time_s / 2 * (1 + (0.015 if plain else 0.035) * float(np.clip(rng.normal(), -2, 2)))
        landing_s += step_time_s if steps else swing_time_s + 0.3 * stride_time_s
        closing = landing_s + 0.8 * stride_time_s > end_s
        if closing and not steps:
            return []
        if len(steps) >= 2:
            # On a change of gait, the foot must still have time to stand between two flights.
            swing_time_s = min(swing_time_s, (0.74 if running else 0.45) * (landing_s - steps[-2].landing_s))
        turn_rad = 0.0 if closing else bout.turn_rad_per_s * step_time_s
        heading_rad += turn_rad
        side = SIDES[(person.first_side + len(steps)) % 2]
        style = scenario.style if scenario.affected_side in ("both", side) else "normal"
        # With an impaired gait, both feet stand on every stair.
        joins = closing or (bout.ground in STAIRS and scenario.style != "normal" and bool(last.rise_m))
        advance = _advance(bout, side, speed_mps * step_time_s, heading_rad, turn_rad, person.manners)
        advance = _Advance(turn_rad=turn_rad) if joins else advance
        footing = steps[-1].footing if joins else _footing(bout, person.manners)
        stood = steps[-2].footing if len(steps) >= 2 else Footing()
        leaving = steps[-1].footing.ground if steps and not steps[-1].joins else Task.LEVEL
        flight = advance.after(last)
        plan = landing_s, stride_time_s, swing_time_s, *flight, stood, leaving, footing, joins
        steps.append(PlannedStep(side, style, running, *plan, on_the_spot=bout.kind in _ON_THE_SPOT))
        if closing:
            return steps
        last = advance

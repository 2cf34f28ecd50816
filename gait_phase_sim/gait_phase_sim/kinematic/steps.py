"""Who walks, and when and where each foot lands."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gait_phase_common.vocabulary import SIDES
from gait_phase_sim.kinematic.scenario import Bout, Scenario

_SPEED_CHANGE_PER_STEP_MPS = 0.6
_SLOWEST_RUN_MPS = 1.5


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

    @property
    def runs_on_forefoot(self) -> bool:
        """True of the fifth of people who lift their toes least."""
        return self.toe_lift < 0.88

    @classmethod
    def draw(cls, rng: np.random.Generator) -> "Person":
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
        )


@dataclass(frozen=True)
class PlannedStep:
    """One foot's flight to its landing at `landing_s`. `travel_m` is x + iy on the floor."""

    side: str
    style: str
    running: bool
    landing_s: float
    stride_time_s: float
    swing_time_s: float
    travel_m: complex
    turn_rad: float

    @property
    def length_m(self) -> float:
        return abs(self.travel_m)


def _timing_s(speed_mps: float, running: bool, style: str, person: Person) -> tuple[float, float]:
    """Stride time and swing time at a speed."""
    if running:
        stride_time_s = (0.83 - 0.037 * speed_mps) * person.stride_length**0.5
        return stride_time_s, stride_time_s * (0.52 + 0.035 * speed_mps)
    stride_time_s = min(1.22 * speed_mps**-0.45, 2.6) * person.stride_length
    if style == "shuffling":
        stride_time_s = max(0.58 * stride_time_s, 0.8)
    return stride_time_s, stride_time_s * min(0.27 + 0.07 * speed_mps, 0.42)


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
    last_travel_m, last_turn_rad, landing_s = 0j, 0.0, start_s
    while True:
        bout = next((bout for bout, _, until_s in bouts if landing_s < until_s), bouts[-1][0])
        # Slow down in time for the end.
        wanted_mps = min(bout.speed_mps, 1.2 + 1.3 * (end_s - landing_s))
        speed_mps += float(np.clip(wanted_mps - speed_mps, -_SPEED_CHANGE_PER_STEP_MPS, _SPEED_CHANGE_PER_STEP_MPS))
        running = speed_mps > 2.5 or (bout.kind == "run" and speed_mps >= _SLOWEST_RUN_MPS)
        stride_time_s, swing_time_s = _timing_s(speed_mps, running, scenario.style, person)
        step_time_s = stride_time_s / 2 * (1 + 0.015 * float(np.clip(rng.normal(), -2, 2)))
        landing_s += step_time_s if steps else swing_time_s + 0.3 * stride_time_s
        closing = landing_s + 0.8 * stride_time_s > end_s
        if closing and not steps:
            return []
        if len(steps) >= 2:
            # On a change of gait, the foot must still have time to stand between two flights.
            swing_time_s = min(swing_time_s, (0.74 if running else 0.45) * (landing_s - steps[-2].landing_s))
        turn_rad = 0.0 if closing else bout.turn_rad_per_s * step_time_s
        heading_rad += turn_rad
        travel_m = 0j if closing else cmath.rect(speed_mps * step_time_s, heading_rad)
        side = SIDES[(person.first_side + len(steps)) % 2]
        style = scenario.style if scenario.affected_side in ("both", side) else "normal"
        flight = (travel_m + last_travel_m, turn_rad + last_turn_rad)
        steps.append(PlannedStep(side, style, running, landing_s, stride_time_s, swing_time_s, *flight))
        if closing:
            return steps
        last_travel_m, last_turn_rad = travel_m, turn_rad

"""What the wearer does with all but the prosthesis: the hip's path, the thigh's swing, and the sound leg's support.

It is planned ahead: this wearer takes no step to catch a fall, and does not stop when the leg misbehaves.
"""

import itertools
import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import Task
from gait_phase_sim.kinematic.scenario import LONGEST_S, Bout
from gait_phase_sim.physical.wearer import Wearer

KINDS = ("stand", "walk", "ramp_up", "ramp_down", "sit")
SPEEDS_MPS = (0.3, 1.6)
STEEPEST_RAD = math.radians(10)

_SPEED_CHANGE_PER_STEP_MPS = 0.45
_AHEAD_AT_LANDING = 0.47  # of the step, from the hip to the ankle
_STANDING_AHEAD_M = 0.03  # from the ankle to the hip
_SHIFT_S = 0.45  # of the weight, at a start or a stop
_SPARE_FLOOR_M = 1000.0  # a wearer who falls may slide far
_CHAIR_S = 1.8
_CHAIR_SUPPORT = 0.7  # by the sound leg and the arms


class Footfall(NamedTuple):
    prosthetic: bool
    lift_s: float
    landing_s: float
    forward_m: float
    height_m: float
    ground: Task


class Pose(NamedTuple):
    """`support` is the share of the weight that does not go through the prosthesis; a seat takes it all.

    At a `grip` of 1 the wearer holds the hip's height and the thigh's angle. At 0 both are left to the prosthesis.
    """

    forward_m: float
    height_m: float
    thigh_rad: float  # of flexion
    support: float
    grip: float


@dataclass(frozen=True)
class Plan:
    """`curves` give the fields of a `Pose` over time. `floor_m` has rows of distance and height."""

    duration_s: float
    curves: tuple[PchipInterpolator, ...]
    footfalls: Sequence[Footfall]
    floor_m: Array
    tasks: Sequence[tuple[float, Task]]
    chairs_s: Sequence[tuple[float, float]]

    @cached_property
    def swings(self) -> list[Footfall]:
        return [each for each in self.footfalls if each.prosthetic]

    def foot_place_m(self, time_s: float) -> float:
        """Where the prosthetic ankle should stand; NaN in a swing."""
        begun = bisect_right(self.swings, time_s, key=lambda swing: swing.lift_s)
        if not begun:
            return 0.0
        return self.swings[begun - 1].forward_m if self.swings[begun - 1].landing_s < time_s else math.nan

    def task_at(self, time_s: Array) -> np.ndarray:
        starts_s, tasks = zip(*self.tasks, strict=True)
        return np.array(tasks)[np.maximum(np.searchsorted(starts_s, time_s, side="right") - 1, 0)]


class _Planner:
    def __init__(self, wearer: Wearer) -> None:
        self._wearer, self._rng = wearer, np.random.default_rng([wearer.seed, 1])
        self._foot_m = self._floor_m = 0.0
        self.knots: dict[str, list[tuple[float, float]]] = {name: [] for name in Pose._fields}
        self.footfalls: list[Footfall] = []
        self.floor = [(-_SPARE_FLOOR_M, 0.0)]
        self.chairs_s: list[tuple[float, float]] = []
        self.tasks = [(0.0, Task.STANDING)]
        self._prosthesis_leads = wearer.leads_with_prosthesis

    def _at(self, time_s: float, **values: float) -> None:
        for name, value in values.items():
            self.knots[name].append((time_s, value))

    def stand(self, time_s: float) -> None:
        place = {"forward_m": self._foot_m + _STANDING_AHEAD_M, "height_m": self._floor_m + self._wearer.leg_m}
        self._at(time_s, **place, thigh_rad=0.0, support=0.5, grip=0.0)

    def sit(self, start_s: float, end_s: float) -> None:
        if end_s - start_s < 2 * _CHAIR_S + 0.5:
            raise InputError(f"sit for {end_s - start_s:g} s is too short; sitting down and getting up take 4.1 s")
        wearer = self._wearer
        seat = {
            "forward_m": self._foot_m - 0.9 * wearer.thigh_m,
            "height_m": self._floor_m + wearer.leg_m - 0.9 * wearer.thigh_m,
        }
        for time_s, inward_s in ((start_s, _CHAIR_S), (end_s, -_CHAIR_S)):
            self.stand(time_s)
            self._at(time_s + 0.2 * inward_s, support=_CHAIR_SUPPORT, grip=0.3)
            self._at(time_s + 0.5 * inward_s, forward_m=self._foot_m - 0.5 * wearer.thigh_m, thigh_rad=0.8)
            self._at(time_s + 0.5 * inward_s, height_m=self._floor_m + wearer.leg_m - 0.37 * wearer.thigh_m)
            self._at(time_s + 0.85 * inward_s, support=_CHAIR_SUPPORT, grip=0.3)
            self._at(time_s + inward_s, **seat, thigh_rad=1.45, support=1.0, grip=1.0)
        self.chairs_s.append((start_s, end_s))
        self.tasks += [(start_s, Task.SITTING_DOWN), (start_s + _CHAIR_S, Task.SITTING)]
        self.tasks += [(end_s - _CHAIR_S, Task.STANDING_UP), (end_s, Task.STANDING)]

    def walk(self, bouts: Sequence[tuple[Bout, float, float]]) -> None:
        start_s, end_s = bouts[0][1], bouts[-1][2]
        steps = self._steps(bouts)
        if len(steps) < 2:
            raise InputError(f"{bouts[0][0].kind} for {end_s - start_s:g} s is too short for two steps")
        self.stand(start_s)
        stood = Footfall(False, start_s, start_s, self._foot_m, self._floor_m, Task.LEVEL)
        for own, other, step in zip([stood, stood, *steps], [stood, *steps], steps, strict=False):
            self._step(own, other, step)
        self.footfalls += steps
        self._foot_m, self._floor_m = steps[-1].forward_m, steps[-1].height_m
        self.tasks.append((steps[-1].landing_s + _SHIFT_S, Task.STANDING))
        self.stand(steps[-1].landing_s + _SHIFT_S)
        self._prosthesis_leads = not self._prosthesis_leads

    def _steps(self, bouts: Sequence[tuple[Bout, float, float]]) -> list[Footfall]:
        wearer, end_s = self._wearer, bouts[-1][2] - _SHIFT_S
        size = math.sqrt(wearer.height_m / 1.75)
        steps: list[Footfall] = []
        landing_s, forward_m, height_m, speed_mps, slope = bouts[0][1], self._foot_m, self._floor_m, 0.25, 0.0
        while True:
            bout = next((bout for bout, _, until_s in bouts if landing_s < until_s), bouts[-1][0])
            wanted_mps = min(bout.speed_mps, 0.1 + 0.65 * (end_s - landing_s))
            speed_mps += float(np.clip(wanted_mps - speed_mps, -_SPEED_CHANGE_PER_STEP_MPS, _SPEED_CHANGE_PER_STEP_MPS))
            speed_mps = max(speed_mps, min(bout.speed_mps, 0.6))
            stride_s = (
                1.22
                * speed_mps**-0.45
                * size
                * wearer.stride_time
                * (1 + 0.015 * float(np.clip(self._rng.normal(), -2, 2)))
            )
            swing_s = stride_s * (0.29 + 0.075 * speed_mps)
            landing_s += stride_s / 2 if steps else swing_s + _SHIFT_S
            closing = landing_s + stride_s / 2 > end_s
            if not closing:
                wanted = math.tan(bout.slope_rad) * (-1 if bout.ground is Task.RAMP_DOWN else 1)
                if wanted != slope:  # between the feet, where neither stands on the bend
                    forward_m, height_m = forward_m + 0.2, height_m + 0.2 * slope
                    self.floor.append((forward_m, height_m))
                    forward_m, height_m, slope = forward_m - 0.2, height_m - 0.2 * wanted, wanted
                length_m = speed_mps * stride_s / 2
                forward_m, height_m = forward_m + length_m, height_m + length_m * slope
            prosthetic = self._prosthesis_leads == (len(steps) % 2 == 0)
            steps.append(Footfall(prosthetic, landing_s - swing_s, landing_s, forward_m, height_m, bout.ground))
            if closing:
                if slope:
                    raise InputError(
                        "a ramp must be followed by a few seconds of walk: the wearer stops only on the level"
                    )
                return steps

    def _step(self, own: Footfall, other: Footfall, step: Footfall) -> None:
        """`own` is where this foot stood, and `other` where the other one stands."""
        wearer, leg_m = self._wearer, self._wearer.leg_m
        length_m, swing_s = step.forward_m - other.forward_m, step.landing_s - step.lift_s
        ahead_m = _AHEAD_AT_LANDING * length_m if length_m else 0.02
        reach_rad = math.asin(ahead_m / leg_m)
        landed_m = step.height_m + leg_m * math.cos(reach_rad) + wearer.heel_m * math.sin(reach_rad) - 0.004
        self._at(step.landing_s, forward_m=step.forward_m - ahead_m, height_m=landed_m)
        for time_s in (step.lift_s, step.landing_s):
            self._at(time_s, support=float(step.prosthetic), grip=float(step.prosthetic))
        self.tasks.append((step.lift_s, step.ground))
        if not step.prosthetic:
            behind_m = step.forward_m - ahead_m - other.forward_m
            self._at(step.landing_s, thigh_rad=-0.75 * math.asin(behind_m / leg_m))
            return
        behind_rad = math.asin((other.forward_m - own.forward_m) * (1 - _AHEAD_AT_LANDING) / leg_m)
        uphill = max(step.height_m - own.height_m, 0.0) / (step.forward_m - own.forward_m)
        peak_rad = wearer.thigh_swing * max(reach_rad + 0.14, 0.42) + 1.2 * uphill
        self._at(step.lift_s, thigh_rad=0.08 - 0.4 * behind_rad)
        self._at(step.lift_s + 0.6 * swing_s, thigh_rad=peak_rad)
        self._at(step.landing_s, thigh_rad=reach_rad + 0.025 + 0.7 * uphill)
        for share, dip_m in ((0.15, 0.012), (0.5, 0.0)):
            raised_m = max(other.height_m, own.height_m - 0.02) + leg_m + wearer.hip_hike_m + 0.2 * uphill * share
            self._at(step.lift_s + share * swing_s, height_m=raised_m - dip_m * behind_rad / 0.4)


def make_plan(bouts: Sequence[Bout], wearer: Wearer) -> Plan:
    """The wearer stands before the first bout and after the last."""
    for bout in bouts:
        if bout.kind not in KINDS or (bout.seated and bout.kind != "sit"):
            raise InputError(f"the wearer with a prosthesis cannot do {bout.kind}; it does {', '.join(KINDS)}")
        if bout.speed_mps and not SPEEDS_MPS[0] <= bout.speed_mps <= SPEEDS_MPS[1]:
            raise InputError(f"the speed is {bout.speed_mps:g}; with a prosthesis it must be from 0.3 to 1.6 m/s")
        if bout.slope_rad > STEEPEST_RAD + 1e-9:
            raise InputError(
                f"the slope is {math.degrees(bout.slope_rad):g}; with a prosthesis it is at most 10 degrees"
            )
    edges_s = np.cumsum([0, *(bout.duration_s for bout in bouts)]).tolist()
    if edges_s[-1] > LONGEST_S:
        raise InputError(f"the bouts last {edges_s[-1]:g} s; at most {LONGEST_S:g} s can be simulated")
    planner = _Planner(wearer)
    planner.stand(-1.0)
    timed = zip(bouts, edges_s, edges_s[1:], strict=False)
    for kind, group in itertools.groupby(timed, lambda each: "walk" if each[0].speed_mps else each[0].kind):
        spell = list(group)
        if kind == "walk":
            planner.walk(spell)
        elif kind == "sit":
            planner.sit(spell[0][1], spell[-1][2])
    planner.stand(edges_s[-1] + 2.0)
    curves = tuple(
        PchipInterpolator(*zip(*sorted(dict(knots).items()), strict=True)) for knots in planner.knots.values()
    )
    last_m = max((step.forward_m for step in planner.footfalls), default=0.0)
    floor_m = np.array([*planner.floor, (last_m + _SPARE_FLOOR_M, planner.floor[-1][1])])
    return Plan(edges_s[-1], curves, planner.footfalls, floor_m, sorted(planner.tasks), planner.chairs_s)

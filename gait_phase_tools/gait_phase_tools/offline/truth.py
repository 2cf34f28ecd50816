"""From steps to what holds at each sample: phase, cycle, activity and speed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import Activity, Event, Phase
from gait_phase_tools.offline.labeller import Step

LONGEST_STRIDE_S = 3.2
_LONGEST_FOOT_FLAT_S = 1.7
_STAIR_RISE_M = 0.2
# A foot that takes no further step stays at mid-stance; for a while nobody can tell that from a slow stride.
MID_STANCE = 0.3
_LAST_STANCE_STRIDES = 0.45
_SHORTEST_STANCE_S = 0.15
# With no toe off known: the cycle up to which any walker, and any runner, is on the ground, and from which in the air.
_SURE_CYCLES = ((0.57, 0.73), (0.25, 0.48))


@dataclass(frozen=True)
class Truth:
    """A value a sample; NaN or UNKNOWN where there is no label. `in_stride` marks samples between two heel strikes."""

    phase: np.ndarray
    activity: np.ndarray
    cycle: Array
    cycle_rate_hz: Array
    speed_mps: Array
    in_stride: np.ndarray


def steps_from_events(events: Iterable[tuple[float, Event]], running: bool = False) -> list[Step]:
    """Group one leg's reference events into steps, each ending in a heel strike."""
    steps = []
    lifts: dict[Event, float] = {}
    for time_s, event in sorted(events):
        if event is Event.HEEL_STRIKE:
            heel_off_s, toe_off_s = (lifts.pop(lift, math.nan) for lift in (Event.HEEL_OFF, Event.TOE_OFF))
            heel_off_s = heel_off_s if heel_off_s < toe_off_s else math.nan
            steps.append(Step(heel_off_s, toe_off_s, time_s, running, math.nan, math.nan, math.nan))
        else:
            lifts[event] = time_s
    return steps


def events_of(steps: Iterable[Step]) -> list[tuple[float, Event]]:
    order = (Event.HEEL_OFF, Event.TOE_OFF, Event.HEEL_STRIKE)
    return [pair for step in steps for pair in zip(step[:3], order, strict=True) if math.isfinite(pair[0])]


def bouts(steps: Sequence[Step]) -> list[list[Step]]:
    """Steps that follow each other with no stop between."""
    found: list[list[Step]] = [[step] for step in steps[:1]]
    for last, step in pairwise(steps):
        too_long = step.heel_strike_s - last.heel_strike_s > LONGEST_STRIDE_S
        if too_long or step.heel_off_s - last.heel_strike_s > _LONGEST_FOOT_FLAT_S:
            found.append([])
        found[-1].append(step)
    return found


def _activity(step: Step) -> Activity:
    if step.forward_m < -0.5 * step.length_m or abs(step.rise_m) > max(_STAIR_RISE_M, 0.35 * step.length_m):
        return Activity.OTHER
    return Activity.RUNNING if step.running else Activity.WALKING


def sample_contact(time_s: Array, steps: Sequence[Step]) -> Array:
    """1 or 0 at each sample, and NaN where the steps do not say. Times must increase."""
    contact = np.full(len(time_s), np.nan)

    def fill(start_s: float, end_s: float, value: float) -> None:
        if start_s < end_s:
            contact[slice(*np.searchsorted(time_s, (start_s, end_s)))] = value

    for bout in bouts(steps):
        for last, step in pairwise(bout):
            fill(last.heel_strike_s, step.toe_off_s, 1)
            if math.isnan(step.toe_off_s):
                stride_s = step.heel_strike_s - last.heel_strike_s
                loaded_until, free_from = _SURE_CYCLES[step.running]
                fill(last.heel_strike_s, last.heel_strike_s + loaded_until * stride_s, 1)
                fill(last.heel_strike_s + free_from * stride_s, step.heel_strike_s, 0)
        for step in bout:
            fill(step.toe_off_s - _SHORTEST_STANCE_S, step.toe_off_s, 1)
            fill(step.heel_strike_s, step.heel_strike_s + _SHORTEST_STANCE_S, 1)
            fill(step.toe_off_s, step.heel_strike_s, 0)
    return contact


def sample_truth(time_s: Array, steps: Sequence[Step]) -> Truth:
    """Labels from each bout's first heel off to shortly after its last heel strike. Times must increase."""
    words = (np.zeros(len(time_s), np.int8) for _ in range(2))
    numbers = (np.full(len(time_s), np.nan) for _ in range(3))
    truth = Truth(*words, *numbers, np.zeros(len(time_s), bool))  # type: ignore[call-arg,arg-type]

    def between(start_s: float, end_s: float) -> slice:
        return slice(*np.searchsorted(time_s, (start_s, end_s))) if start_s < end_s else slice(0, 0)

    def fill(
        rows: slice, step: Step, zero_s: float, stride_s: float, speed_mps: float, lowest: float, top: float
    ) -> None:
        truth.activity[rows] = _activity(step)
        if _activity(step) is not Activity.OTHER:
            truth.cycle[rows] = np.clip((time_s[rows] - zero_s) / stride_s, lowest, top)
            truth.cycle_rate_hz[rows] = 1 / stride_s
            truth.speed_mps[rows] = speed_mps

    for bout in bouts(steps):
        strikes_s = [step.heel_strike_s for step in bout if math.isfinite(step.heel_strike_s)]
        if len(strikes_s) < 2:
            continue
        first_s, last_s = strikes_s[1] - strikes_s[0], strikes_s[-1] - strikes_s[-2]
        lift_s = np.fmin(bout[0].heel_off_s, np.fmin(bout[0].toe_off_s, strikes_s[0]))
        fill(between(lift_s, strikes_s[0]), bout[0], strikes_s[0] - first_s, first_s, math.nan, MID_STANCE, 1)
        after = between(strikes_s[-1], strikes_s[-1] + _LAST_STANCE_STRIDES * last_s)
        stopped = time_s[-1] > strikes_s[-1] + last_s and math.isfinite(bout[-1].heel_strike_s)
        fill(after, bout[-1], strikes_s[-1], last_s, math.nan, 0, MID_STANCE if stopped else 1)
        for last, step in pairwise(bout):
            stride_s = step.heel_strike_s - last.heel_strike_s
            rows = between(last.heel_strike_s, step.heel_strike_s)
            fill(rows, step, last.heel_strike_s, stride_s, step.length_m / stride_s, 0, 1)
            truth.in_stride[rows] = True
            truth.phase[between(last.heel_strike_s, step.heel_off_s)] = Phase.INITIAL_STANCE
            if math.isnan(step.heel_off_s):
                truth.phase[between(last.heel_strike_s, step.toe_off_s)] = Phase.STANCE
        for step in bout:
            truth.phase[between(step.heel_off_s, step.toe_off_s)] = Phase.TERMINAL_STANCE
            truth.phase[between(step.toe_off_s, step.heel_strike_s)] = Phase.SWING
    truth.phase[truth.activity == Activity.OTHER] = Phase.UNKNOWN
    return truth

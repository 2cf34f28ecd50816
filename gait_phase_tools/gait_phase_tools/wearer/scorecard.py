"""The wearer's scorecard: the share of real steps that each kind of device served, or failed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from exo_controller_bridge.safety.support import SUPPORT_NM_PER_RAD, SUPPORT_NM_S_PER_RAD, SUPPORT_UNDER_RAD
from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import GROUNDS, STAIRS, Task
from gait_phase_tools.evaluation.metrics import share
from gait_phase_tools.wearer.commands import Commands
from gait_phase_tools.wearer.steps import Steps

_LONGEST_STANCE_S = 2.0  # a longer one is a stop
_RECORDED_REST_S = 1.0  # a recording that starts later may have cut a walk
_PUSH_NM, _SWING_TORQUE_NM = 6.0, 5.0
_BENT_RAD = 0.6
_FREE_NM_PER_RAD, _FREE_NM_S_PER_RAD = 5.0, 10.0


class Row(NamedTuple):
    words: str
    wanted_percent: float
    is_fault: bool = False  # so that less is better


ROWS = {
    "swings_served": Row("Swings stimulated: half intensity for 80 % of the swing", 99),
    "first_swings_served": Row("First swings from standing stimulated", 97),
    "second_swings_served": Row("Second swings stimulated", 90),
    "stair_swings_served": Row("Swings on stairs stimulated", 97),
    "stances_without_rest": Row("Stances in which stimulation never falls below half", 1, True),
    "rest_stimulated": Row("Time stimulated while sitting or standing", 0.2, True),
    "steps_assisted": Row("Steps from the fourth on with 80 % of the peak torque", 90),
    "stops_pushed": Row("Stops followed by a push-off over 6 Nm", 3, True),
    "steps_down_pushed": Row("Steps down stairs with a push-off over 6 Nm", 5, True),
    "swings_pushed": Row("Swings with a torque over 5 Nm", 0.3, True),
    "standing_supported": Row("Standing time with the knee supported", 100),
    "stances_unsupported": Row("Stances with the knee unsupported between 20 and 55 %", 0.2, True),
    "stair_stances_unsupported": Row("Stances on stairs with the knee unsupported", 1, True),
    "swings_bent": Row("Swings with 0.6 rad of knee flexion commanded", 97),
    "sitting_free": Row("Sitting time with a free knee", 95),
}


@dataclass
class Scorecard:
    """For each row that applies: how many steps or ticks counted, and of how many. Scorecards pool by adding."""

    counts: dict[str, np.ndarray] = field(default_factory=dict)

    def __add__(self, other: "Scorecard") -> "Scorecard":
        names = [name for name in ROWS if name in self.counts or name in other.counts]
        return Scorecard({name: np.add(self.counts.get(name, 0), other.counts.get(name, 0)) for name in names})

    def percent(self, name: str) -> float:
        return 100 * share(*self.counts.get(name, (0, 0)))

    def summary(self) -> dict[str, dict[str, Any]]:
        """The rows with something to count."""
        rows = {}
        for name, (_, total) in self.counts.items():
            percent, row = self.percent(name), ROWS[name]
            met = percent <= row.wanted_percent if row.is_fault else percent >= row.wanted_percent
            rows[name] = {"percent": percent, "of": int(total), "wanted_percent": row.wanted_percent, "met": bool(met)}
        return {name: row for name, row in rows.items() if row["of"]}


class _Scorer:
    """A stance is the one after the swing of the same number."""

    def __init__(self, time_s: Array, steps: Steps) -> None:
        seen = (steps.swings_s[:, 0] >= time_s[0]) & (steps.swings_s[:, 1] <= time_s[-1])
        self._time_s, self._steps, self._swings_s, grounds = time_s, steps, steps.swings_s[seen], steps.grounds[seen]
        starts_s, ends_s = self._swings_s.T
        self._stances_s = np.column_stack([ends_s, np.append(starts_s[1:], np.inf)[: len(ends_s)]])
        self._goes_on = np.diff(self._stances_s)[:, 0] < _LONGEST_STANCE_S
        # A reference may end before the walk does, so a stop must be followed by a rest.
        rests_s = np.sort(np.concatenate([steps.standing_s[:, 0], steps.sitting_s[:, 0], [np.inf]]))
        self._stops = ~self._goes_on & (rests_s[np.searchsorted(rests_s, ends_s)] < ends_s + _LONGEST_STANCE_S)
        opens = ~np.append(False, self._goes_on[:-1])[: len(ends_s)]
        numbers = np.arange(len(opens))
        first = np.maximum.accumulate(np.where(opens, numbers, 0))
        walked_until_s = steps.swings_s[steps.swings_s[:, 0] < time_s[0], 1].max(initial=-np.inf)
        rested_s = max(time_s[0] + _RECORDED_REST_S, walked_until_s + _LONGEST_STANCE_S)
        self._place, self._from_rest = numbers - first, starts_s[first] > rested_s
        self._stairs, self._down = np.isin(grounds, STAIRS), grounds == Task.STAIRS_DOWN
        self._flat = np.isin(grounds, GROUNDS) & ~self._stairs

    def _each(self, spans_s: Array, values: np.ndarray, judge: Callable[[Array], Any]) -> np.ndarray:
        rows = np.searchsorted(self._time_s, spans_s)
        return np.array([judge(values[start : max(end, start + 1)]) for start, end in rows], float)

    def _ticks(self, spans_s: Array, values: np.ndarray) -> np.ndarray:
        return np.concatenate(
            [values[:0], *(values[start:end] for start, end in np.searchsorted(self._time_s, spans_s))]
        )

    def stimulation(self, intensity: Array, plateau: float) -> Iterator[tuple[str, np.ndarray]]:
        on, stepped = intensity >= plateau / 2, self._flat | self._stairs
        served = self._each(self._swings_s, on, np.mean) >= 0.8
        yield "swings_served", served[self._flat & (self._place > 0)]
        yield "first_swings_served", served[stepped & self._from_rest & (self._place == 0)]
        yield "second_swings_served", served[stepped & self._from_rest & (self._place == 1)]
        yield "stair_swings_served", served[self._stairs]
        yield "stances_without_rest", self._each(self._stances_s[stepped & self._goes_on], on, np.all)
        yield "rest_stimulated", self._ticks(np.vstack([self._steps.standing_s, self._steps.sitting_s]), intensity > 0)

    def ankle(self, effort_nm: Array, peak_nm: float) -> Iterator[tuple[str, np.ndarray]]:
        until_s = np.minimum(self._stances_s[:, 1], self._stances_s[:, 0] + _LONGEST_STANCE_S)
        pushed_nm = self._each(np.column_stack([self._stances_s[:, 0], until_s]), -effort_nm, np.max)
        # Stairs end a level walk as a stop does.
        level = np.convolve(np.append(self._flat, False), np.ones(4))[1 : len(pushed_nm) + 1] == 4
        yield "steps_assisted", pushed_nm[level & self._goes_on & (self._place >= 2)] >= 0.8 * peak_nm
        yield "stops_pushed", pushed_nm[self._stops & (self._place > 0)] > _PUSH_NM
        yield "steps_down_pushed", pushed_nm[self._down] > _PUSH_NM
        yield "swings_pushed", self._each(self._swings_s, np.abs(effort_nm), np.max) > _SWING_TORQUE_NM

    def knee(self, knee: Array) -> Iterator[tuple[str, np.ndarray]]:
        _, position_rad, stiffness, damping = knee.T
        supported = (stiffness >= SUPPORT_NM_PER_RAD) & (position_rad < SUPPORT_UNDER_RAD) | (
            damping >= SUPPORT_NM_S_PER_RAD
        )
        yield "standing_supported", self._ticks(self._steps.standing_s, supported)
        for name, chosen in (("stances_unsupported", self._flat), ("stair_stances_unsupported", self._stairs)):
            stances_s = self._stances_s[chosen & self._goes_on]
            yield name, self._each(stances_s[:, :1] + np.diff(stances_s) * (0.2, 0.55), ~supported, np.any)
        bent = (position_rad >= _BENT_RAD) & (stiffness > 0)
        yield "swings_bent", self._each(self._swings_s[self._flat | self._stairs], bent, np.any)
        yield (
            "sitting_free",
            self._ticks(self._steps.sitting_s, (stiffness < _FREE_NM_PER_RAD) & (damping < _FREE_NM_S_PER_RAD)),
        )


def score(commands: Commands, steps: Steps, span_s: tuple[float, float] = (-np.inf, np.inf)) -> Scorecard:
    """The rows that fit the outputs: a stimulator's first channel, a knee with a spring, or an ankle's torque.

    The peak and the plateau are the largest that were commanded within `span_s`.
    """
    rows = slice(*np.searchsorted(commands.time_s, span_s))
    time_s, names = commands.time_s[rows], commands.names
    if not len(time_s):
        return Scorecard()
    scorer, first = _Scorer(time_s, steps), commands.of(names[0])[rows]
    found: Iterator[tuple[str, np.ndarray]] = iter(())
    if names[0].isdigit():
        found = scorer.stimulation(first[:, 0], first.max() or 1.0)
    elif "knee" in names and commands.of("knee")[rows, 2:].any():
        found = scorer.knee(commands.of("knee")[rows])
    elif "ankle" in names and not (ankle := commands.of("ankle")[rows])[:, 2:].any():
        found = scorer.ankle(ankle[:, 0], -ankle[:, 0].min() or np.inf)
    return Scorecard({name: np.array([hits.sum(), len(hits)], int) for name, hits in found})

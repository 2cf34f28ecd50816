"""What each heuristic buys: the figures of `bench.trials` with it switched off. Names given on the line choose some."""

import math
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from operator import attrgetter
from typing import Any
from unittest.mock import patch

import numpy as np
from joblib import Parallel, delayed

from bench.common import print_table
from bench.trials import Trial, alone, remounted, tally, together
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import tuning
from gait_phase_estimator.segments import DESCRIPTIONS, SHOE

Suite = Callable[[Sequence[str]], Iterator[Trial]]
Figures = dict[tuple[str, str], float]
NEVER = 1e9

# By the trials that each can affect: what switches it off, in `tuning`, in every segment's description or in the code.
# The rules for stairs are not here, since no `train` person wore a shoe sensor on stairs.
SWITCHES: dict[Suite, dict[str, dict[str, Any]]] = {
    alone: {
        "gyro bias": {"LARGEST_BIAS_RAD_PER_S": 0},
        "least swing": {"least_swing_rad": -1},
        "gait hysteresis": {"GAIT": (0.5, 0.5)},
        "running hysteresis": {"RUNNING": (0.5, 0.5)},
        "running memory": {"RUNNING_MEMORY_S": 1e-9},
        "lingering stance": {"LATEST_LIFT": 0},
        "following": {"FOLLOW_S": 1e-9},
        "fastest cycle": {"FASTEST_STRIDES_PER_S": NEVER},
        "clock": {"CLOCK_ERROR": NEVER},
        "clock spread": {"CLOCK_SPREAD_WEIGHT": 0, "CLOCK_ERROR": 0.02},
        "clock apart": {"CLOCK_APART_WEIGHT": 0},
        "clock surprise": {"CLOCK_SURPRISE": NEVER},
        "waiting for gait": {"WAIT_FOR_GAIT_S": 0},
        "lift after rest": {"SHORTEST_REST_S": NEVER},
        "no repeats": {"SHORTEST_REPEAT_S": 0},
        "heel strike window": {"HEEL_STRIKE_WINDOW": (0, 1)},
        "heel off window": {"HEEL_OFF_WINDOW": (0, 1)},
        "toe off window": {"TOE_OFF_WINDOW": (0, 1)},
        "patience": {"PATIENCE_S": 0},
        "airborne": {"AIRBORNE_FROM": 1},
        "forget lifts": {"WAIT_AFTER_LANDING_S": tuning.WAIT_FOR_GAIT_S},
        "lift margin": {"LIFT_MARGIN": 0},
        "network speed memory": {"NETWORK_SPEED_MEMORY_S": 1e-9},
        "aliased speed": {"ALIASED_AGREEMENT": 0},
    },
    remounted: {
        "doubt hysteresis": {"DOUBT": (0.5, 0.5)},
        "doubt rest": {"DOUBT_REST_S": NEVER},
        "upright at rest": {"RESTING_S": NEVER},
        "search on tilt": {"SEARCH_TILT_RAD": math.pi},
        "stated tilt": {"STATED_TILT_RAD": math.pi},
        "slip tilt": {"SLIP_TILT_RAD": math.pi},
        "nudge": {"NUDGE": 0},
        "refinable": {"refinable_rad": math.pi},
        "recency": {"RECENCY_POWER": 0},
        "least fit": {"LEAST_FIT": 0},
        "assumed forward": {"STRIDES_OVER_ASSUMED": 0},
        "replay credit": {"REPLAY_CREDIT": 0},
        "veto": {"sensor.mounting.finder.MountingFinder.contradicted": False},
        "veto exception": {"sensor.mounting.finder.MountingFinder.contradicted": property(attrgetter("_doubted"))},
        "take memory": {"sensor.network.CycleNetwork.recall": lambda *_: None},
    },
    together: {
        "settling": {"SETTLING_S": 0},
        "votes": {"vote": 0},
        "error factors": {"error_factor": 1},
        "disagreement": {"DISAGREEMENT": (1, 0.12)},
        "lone disagreement": {"LONE_DISAGREEMENT": 0},
        "disagreement fade": {"DISAGREEMENT_FADES_S": 1e-9},
        "blend": {"leg.fusion.CycleFusion._joined": lambda _, step_s, cycle, witnesses: cycle},
        "offsets": {"OFFSET_MEMORY_S": NEVER},
        "speed scaling": {"leg.strides.StrideKeeper._learn_scales": lambda *_: None},
    },
}


@cache
def trials_of(suite: Suite) -> list[Trial]:
    return list(suite(SEGMENTS))


def figures(suite: Suite, values: dict[str, Any]) -> Figures:
    """By group and name, in points: per cent, or for a time hundredths of a second."""
    sums: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros(2))
    traits = {name: value for name, value in values.items() if hasattr(SHOE, name)}
    with ExitStack() as stack:
        stack.enter_context(
            patch.dict(DESCRIPTIONS, {name: replace(one, **traits) for name, one in DESCRIPTIONS.items()})
        )
        for name in values.keys() - traits.keys():
            target = name if "." in name else f"tuning.{name}"
            stack.enter_context(patch(f"gait_phase_estimator.{target}", values[name]))
        for trial in trials_of(suite):
            for name, value in tally(trial).items():
                sums[trial.group, name] += value
    return {
        key: 100 * (total / count) ** (0.5 if "RMSE" in key[1] else 1) for key, (total, count) in sums.items() if count
    }


def _change(key: tuple[str, str], points: float) -> str:
    return f"{points:+.2f} {key[1]} ({key[0]})" if abs(points) >= 0.005 else ""


def main() -> None:
    chosen = [
        (name, suite, values)
        for suite, switches in SWITCHES.items()
        for name, values in switches.items()
        if name in sys.argv[1:] or not sys.argv[1:]
    ]
    usual = {key: value for suite in SWITCHES for key, value in figures(suite, {}).items()}
    results = Parallel(-1, return_as="generator")(delayed(figures)(suite, values) for _, suite, values in chosen)

    def rows() -> Iterator[tuple[str, ...]]:
        for (name, *_), off in zip(chosen, results, strict=True):
            changes = sorted(
                ((key, off[key] - usual[key]) for key in off.keys() & usual.keys()), key=lambda item: item[1]
            )
            yield name, f"{sum(points for _, points in changes):+.2f}", _change(*changes[-1]), _change(*changes[0])

    header = ("Switched off", "Sum of all changes", "Largest loss", "Largest gain")
    print_table("Change of the figures on `train` people and in simulation, in points", header, rows())


if __name__ == "__main__":
    main()

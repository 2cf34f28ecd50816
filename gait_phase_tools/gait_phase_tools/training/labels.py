"""The steps to learn from: the labeller's, corrected by what a recording's reference and its index know."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import Event
from gait_phase_recordings import read_events
from gait_phase_tools.offline.labeller import Step, label_steps
from gait_phase_tools.offline.signals import LOWEST_FULL_RATE_HZ
from gait_phase_tools.offline.truth import steps_from_events
from gait_phase_tools.training.sources import Source

_CLEAR_DIFFERENCE_S, _OTHER_STEP_S = 0.05, 0.4
_SHORTEST_SWING_S = 0.15


class Labels(NamedTuple):
    """One leg's steps by the labeller, or by the reference where there is no shoe."""

    source: Source
    steps: list[Step]
    reference: list[tuple[float, Event]]
    shoe_rate_hz: float

    @staticmethod
    def of(source: Source, side: str, shoe: ImuSeries | None) -> "Labels":
        reference = [(event.time_s, event.event) for event in read_events(source.path) or () if event.side == side]
        if shoe is None:
            return Labels(source, steps_from_events(reference, source.activity == "run"), [], 0.0)
        return Labels(source, label_steps(shoe), reference, shoe.rate_hz)

    def reference_lags_s(self) -> list[float]:
        """How long after each step's heel strike the reference has it; NaN where it has none."""
        strikes_s = np.array([time_s for time_s, event in self.reference if event is Event.HEEL_STRIKE])
        lags_s = (min(strikes_s - step.heel_strike_s, key=abs, default=math.nan) for step in self.steps)
        return [lag_s if abs(lag_s) < _OTHER_STEP_S else math.nan for lag_s in lags_s]


def reconciled(legs: Sequence[Labels]) -> list[list[Step]]:
    """Each leg's steps. A data set's reference is first moved by its usual lag, which brings it to our convention."""
    lags_s: dict[str, list[float]] = defaultdict(list)
    for leg in legs:
        lags_s[leg.source.data_set] += filter(math.isfinite, leg.reference_lags_s())
    usual_lag_s = {name: float(np.median(lags or [0])) for name, lags in lags_s.items()}
    return [_corrected(leg, usual_lag_s[leg.source.data_set]) for leg in legs]


def _corrected(leg: Labels, usual_lag_s: float) -> list[Step]:
    """A flat, dragged or aliased landing can mislead the labeller. A reference that clearly differs is believed."""
    slow = leg.shoe_rate_hz < LOWEST_FULL_RATE_HZ
    steps = []
    for step, lag_s in zip(leg.steps, leg.reference_lags_s(), strict=True):
        measured_s = step.heel_strike_s + lag_s - usual_lag_s
        differs = abs(measured_s - step.heel_strike_s) > (0 if slow and step.running else _CLEAR_DIFFERENCE_S)
        believed = differs and measured_s > step.toe_off_s + _SHORTEST_SWING_S
        steps.append(step._replace(heel_strike_s=measured_s) if believed else step)
    # The networks follow stairs as they do a walk; the ground is another model's job.
    steps = [step._replace(running=step.running and leg.source.activity != "walk", rise_m=0.0) for step in steps]
    return _with_known_speed(steps, leg.source.speed_mps) if slow else steps


def _with_known_speed(steps: list[Step], speed_mps: float) -> list[Step]:
    """A slow stream cannot be integrated. A stated speed holds away from the start and the end of the walk."""
    lengths_m = [math.nan] + [speed_mps * (b.heel_strike_s - a.heel_strike_s) for a, b in pairwise(steps)]
    edge = max(len(steps) // 4, 1)
    return [
        step._replace(length_m=length_m if edge < number < len(steps) - edge else math.nan, forward_m=math.nan)
        for number, (step, length_m) in enumerate(zip(steps, lengths_m, strict=False))
    ]

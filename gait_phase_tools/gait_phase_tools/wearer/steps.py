"""What the wearer really did, as far as a recording shows it: each swing, and the time spent standing and sitting."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import Event, Task
from gait_phase_tools.evaluation.tasks import true_tasks
from gait_phase_tools.offline.labeller import label_steps
from gait_phase_tools.offline.signals import runs
from gait_phase_tools.offline.truth import steps_from_events

EVENTS_FILE, SHANK_RULE, LABELLER, NO_STEPS = "its events file", "the shank's swing", "the offline labeller", "nothing"

_AFTER_TOE_OFF_S = 0.05
_SWINGS_S = (0.12, 1.5)
_SWINGING_RAD_PER_S = 1.0
_SHORTEST_STANCE_S = 0.33
_STILL_RAD_PER_S = 0.3
_CLEAR_OF_STEPS_S = 1.0

Modes = tuple[Array, Sequence[str]]


@dataclass(frozen=True)
class Steps:
    """`swings_s` has a row of start and end for each swing, and `grounds` its Task. The rests are rows of spans."""

    swings_s: Array
    grounds: np.ndarray
    standing_s: Array
    sitting_s: Array
    reference: str


def _spans_s(time_s: Array, mask: np.ndarray) -> Array:
    return time_s[np.minimum(np.array(runs(mask), int).reshape(-1, 2), len(time_s) - 1)]


def _shank_swings_s(shank: ImuSeries) -> Array:
    forward = -uniform_filter1d(shank.gyro[:, 1], max(round(0.04 * shank.rate_hz), 1)) > _SWINGING_RAD_PER_S
    swings_s: list[Array] = []
    for span_s in _spans_s(shank.time_s, forward):
        # On a stair the shank turns forward once more, under load, as the knee straightens.
        if np.ptp(span_s) > _SWINGS_S[0] and not (swings_s and span_s[0] - swings_s[-1][1] < _SHORTEST_STANCE_S):
            swings_s.append(span_s)
    return np.array(swings_s).reshape(-1, 2)


def _swings_s(sensors: Mapping[str, ImuSeries], events: Sequence[tuple[float, Event]]) -> tuple[Array, str]:
    if any(event is Event.TOE_OFF for _, event in events):
        steps, reference = steps_from_events(events), EVENTS_FILE
    elif "shank" in sensors:
        return _shank_swings_s(sensors["shank"]), SHANK_RULE
    elif "shoe" in sensors:
        steps, reference = [step for step in label_steps(sensors["shoe"]) if not step.forward_m < 0], LABELLER
    else:
        steps, reference = [], NO_STEPS
    return np.array([(step.toe_off_s + _AFTER_TOE_OFF_S, step.heel_strike_s) for step in steps]).reshape(
        -1, 2
    ), reference


def find_steps(sensors: Mapping[str, ImuSeries], events: Sequence[tuple[float, Event]], modes: Modes | None) -> Steps:
    """`sensors` are one leg's, by segment and in its frame. With no modes, a leg that is still is taken to stand."""
    swings_s, reference = _swings_s(sensors, events)
    lengths_s = swings_s[:, 1] - swings_s[:, 0]
    swings_s = swings_s[(_SWINGS_S[0] < lengths_s) & (lengths_s < _SWINGS_S[1])]
    if not sensors:
        return Steps(swings_s, np.full(len(swings_s), Task.LEVEL), np.empty((0, 2)), np.empty((0, 2)), reference)
    series = next(iter(sensors.values()))
    time_s, window = series.time_s, max(round(2 * _CLEAR_OF_STEPS_S * series.rate_hz), 1)
    if modes is None:
        still = maximum_filter1d(np.linalg.norm(series.gyro, axis=1), window) < _STILL_RAD_PER_S
        return Steps(swings_s, np.full(len(swings_s), Task.LEVEL), _spans_s(time_s, still), np.empty((0, 2)), reference)
    tasks, grounds = true_tasks(modes, time_s), true_tasks(modes, swings_s.mean(axis=1))
    # A label's ends are rough, and a step may fall on either side of one.
    standing, sitting = (~maximum_filter1d(tasks != task, window) for task in (Task.STANDING, Task.SITTING))
    return Steps(swings_s, grounds, _spans_s(time_s, standing), _spans_s(time_s, sitting), reference)

"""Other mountings, tried by replaying the last seconds through the network."""

from typing import NamedTuple

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_estimator import tuning
from gait_phase_estimator.sensor.mounting.geometry import HALF_TURN, IDENTITY
from gait_phase_estimator.sensor.network import CycleModel, CycleNetwork, Memory, input_matrix, judge
from gait_phase_estimator.sensor.ticks import TICK_S

_QUARTER_TURN = np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]])
_YAWS = np.array([IDENTITY, HALF_TURN, _QUARTER_TURN, _QUARTER_TURN.T])


class Candidate(NamedTuple):
    """`fit` is the chance that it is right, and `lead` how far that exceeds the present mounting's."""

    rotation: Array
    fit: float
    lead: float
    strides: float
    memory: Memory


def best_candidate(model: CycleModel, window: Array, present: Array, seen: Array) -> Candidate:
    """Of the present mounting, and the turns about the vertical of the one that the motion shows."""
    rotations = np.concatenate([[present], _YAWS @ seen])
    streams = np.arcsinh(np.stack([window @ input_matrix(rotation) for rotation in rotations], axis=1))
    trial = CycleNetwork(model, len(rotations))
    aligned, gait, rate_hz = judge(trial.run(streams))
    moving = np.linalg.norm(window[:, :3], axis=1) > tuning.MOVING_RAD_PER_S
    # Later ticks count for more: the network needs a while, and the sensor may have moved meanwhile.
    fit = np.average(aligned, axis=0, weights=(moving + 1e-6) * np.arange(len(window)) ** tuning.RECENCY_POWER)
    best = int(np.argmax(fit))
    strides = float((aligned * gait * rate_hz)[:, best].sum()) * TICK_S
    return Candidate(rotations[best], float(fit[best]), float(fit[best] - fit[0]), strides, trial.memory(best))

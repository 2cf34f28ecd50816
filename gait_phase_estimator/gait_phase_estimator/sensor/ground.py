"""The ground that a step was taken on, from the shape of that step as one sensor felt it.

Impacts are left out: they tell of the shoe, the strap and the sensor more than of the ground.
"""

import math
from functools import cache

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import GROUNDS
from gait_phase_estimator.model_files import SHIPPED, ModelFile
from gait_phase_estimator.perceptron import Perceptron
from gait_phase_estimator.sensor.kinematics import CLIMB, GRAVITY, SPEED
from gait_phase_estimator.sensor.ticks import TICK_S

# A step is cut into stretches: its push-off, its swing, and the time since it landed.
_PUSH_OFF = (-0.7, -0.4, -0.2)  # in swings
_SWING = tuple(number / 6 for number in range(6))
_LANDING = (0.0, 1 / 3, 2 / 3)
_STRETCHES = len(_PUSH_OFF) + len(_SWING) + len(_LANDING)
FEATURES = 4 * _STRETCHES + 3


def step_features(window: Array, rotation: Array, lifted_s: float, landed_s: float) -> Array | None:
    """The foot lifted and landed so long before the end of a window of kinematics. None if that is too long ago."""
    lift, landing = len(window) - lifted_s / TICK_S, len(window) - landed_s / TICK_S
    if lift < 1:
        return None
    starts = [lift + share * (landing - lift) for share in _PUSH_OFF + _SWING]
    starts += [landing + share * (len(window) - landing) for share in _LANDING]
    edges = np.array([*(min(max(round(start), 0), len(window) - 1) for start in starts), len(window)])
    sums = np.add.reduceat(window, edges[:-1])
    means = sums / np.maximum(edges[1:] - edges[:-1], 1)[:, None]
    up = means[:, GRAVITY].dot(rotation.T)
    length_m, rise_m = sums[len(_PUSH_OFF) - 1 :, SPEED : CLIMB + 1].sum(axis=0) * TICK_S
    parts = (
        0.5 * means[:, :3].dot(rotation[1]),
        2.5 * np.arctan2(up[:, 0], up[:, 2]),
        means[:, SPEED],
        2.5 * means[:, CLIMB],
        (2 * length_m, 8 * rise_m, 2 * math.log(2 * (lifted_s - landed_s))),
    )
    return np.arcsinh(np.concatenate(parts))


@cache
def ground_model(segment: str) -> Perceptron:
    """Its classes are `GROUNDS`."""
    kind = f"{segment}-ground"
    return Perceptron.read(ModelFile(SHIPPED / f"{kind}.json", kind), FEATURES, len(GROUNDS))

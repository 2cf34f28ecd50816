"""Gait phase, cycle and speed from shoe and thigh IMUs.

The names here, with `recordings` and `simulation`, are the library's public surface.
"""

from gait_phase_estimator.leg.estimator import LegEstimator
from gait_phase_estimator.leg.parameters import LegParameters, SensorParameters
from gait_phase_estimator.leg.timeline import LegUpdate
from gait_phase_estimator.types import Activity, Event, GaitEvent, GaitState, ImuSample, Phase, Stride

__all__ = [
    "Activity",
    "Event",
    "GaitEvent",
    "GaitState",
    "ImuSample",
    "LegEstimator",
    "LegParameters",
    "LegUpdate",
    "Phase",
    "SensorParameters",
    "Stride",
]

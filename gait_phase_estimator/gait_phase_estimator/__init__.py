"""Gait phase, cycle and speed from shoe, shank and thigh IMUs."""

from gait_phase_common.samples import ImuSample
from gait_phase_common.vocabulary import Activity, Event, Phase, Task
from gait_phase_estimator.estimates import GaitEvent, GaitState, LegState, LegUpdate, Stride
from gait_phase_estimator.leg.estimator import LegEstimator
from gait_phase_estimator.parameters import LegParameters, SensorParameters
from gait_phase_estimator.released import forward_released_paths

forward_released_paths()

__all__ = [
    "Activity",
    "Event",
    "GaitEvent",
    "GaitState",
    "ImuSample",
    "LegEstimator",
    "LegParameters",
    "LegState",
    "LegUpdate",
    "Phase",
    "SensorParameters",
    "Stride",
    "Task",
]

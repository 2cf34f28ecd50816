"""The thigh's phase variable, and speed from the radius of its orbit."""

from gait_phase_estimator.thigh.estimator import PhaseVariableEstimator, ThighPhase
from gait_phase_estimator.thigh.parameters import PhaseVariableParameters
from gait_phase_estimator.thigh.speed import ThighSpeedModel

__all__ = ["PhaseVariableEstimator", "PhaseVariableParameters", "ThighPhase", "ThighSpeedModel"]

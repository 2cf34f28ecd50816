"""`gait_phase_estimator.types`, whose names now stand in three modules."""

# ruff: noqa: F401
from gait_phase_common.samples import GRAVITY_MPS2, Array, ImuSample, ImuSeries, Vector
from gait_phase_common.vocabulary import SEGMENTS, SIDES, Activity, Event, Phase
from gait_phase_estimator.estimates import GaitEvent, GaitState, Stride

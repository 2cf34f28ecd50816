"""Turning a whole recording into our frame, for labelling and training."""

import math

import numpy as np
from scipy.stats import skew

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_estimator.segments import describe
from gait_phase_estimator.sensor.mounting.geometry import HALF_TURN, IDENTITY, angle_between_rad, frame_from_motion
from gait_phase_tools.offline.labeller import label_steps
from gait_phase_tools.offline.signals import cut, low_pass, resample, unbroken_pieces

_RATE_HZ = 50.0
_ALIGNED_RAD = math.radians(30)
_CLEAR_LEAD = 3
_MOST_SAMPLES = 120_000
_TURNING_RAD_PER_S = 1.0


def rotated(series: ImuSeries, rotation: Array) -> ImuSeries:
    return ImuSeries(series.time_s, series.gyro @ rotation.T, series.accel @ rotation.T)


def find_rotation(segment: str, series: ImuSeries, like: Array | None = None) -> Array:
    """The mounting of a sensor that mostly walked forward; with `like`, the one that faces the same way."""
    series = _liveliest(series)
    pieces = [resample(piece, _RATE_HZ) for piece in unbroken_pieces(series)]
    if not pieces:
        return IDENTITY
    gyro, accel = np.concatenate([piece.gyro for piece in pieces]), np.concatenate([piece.accel for piece in pieces])
    rotation = frame_from_motion(describe(segment).upright_when_quiet, gyro, accel, IDENTITY if like is None else like)
    if like is not None:
        return rotation
    if describe(segment).measures_speed:  # its own path shows the way
        # Either way some steps seem to go forward, so it takes a clear lead to turn the sensor round.
        forward = _CLEAR_LEAD * _walked_forward_m(series, rotation) >= _walked_forward_m(series, HALF_TURN @ rotation)
    else:  # the swing forward is quicker than the way back
        forward = skew(low_pass(gyro @ rotation[1], 4, _RATE_HZ)) <= 0
    rotation = rotation if forward else HALF_TURN @ rotation
    return IDENTITY if angle_between_rad(rotation, IDENTITY) < _ALIGNED_RAD else rotation


def _liveliest(series: ImuSeries) -> ImuSeries:
    """Of hours, the stretch that turns most."""
    parts = (cut(series, slice(at, at + _MOST_SAMPLES)) for at in range(0, len(series.time_s), _MOST_SAMPLES))
    return max(parts, key=lambda part: (np.abs(part.gyro) > _TURNING_RAD_PER_S).sum(), default=series)


def _walked_forward_m(shoe: ImuSeries, rotation: Array) -> float:
    return float(np.nansum([step.forward_m for step in label_steps(rotated(shoe, rotation))]))

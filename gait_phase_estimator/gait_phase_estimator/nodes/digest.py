"""A leg's samples and states in batches, on a hidden topic, for whoever draws them.

One more listener to the sensors' and states' own topics would cost the rig a send for every sample.
"""

from array import array
from typing import NamedTuple

import numpy as np
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from std_msgs.msg import Float64MultiArray

from gait_phase_common.ros.qos import NEWEST
from gait_phase_common.samples import Array, Vector
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator.calibration import SensorCalibration
from gait_phase_estimator.estimates import LegState
from gait_phase_estimator.leg.estimator import LegEstimator

TOPIC = "gait/_digest"
SAMPLE_VALUES = 7  # time, gyro and accel
_FORMAT = 1
_PERIOD_S = 0.1
_SENSOR_VALUES = 16  # before its samples: segment, count, trust, rotation, bias and speed scale


class SensorDigest(NamedTuple):
    samples: Array  # in the sensor's own axes
    calibration: SensorCalibration
    trusted: bool


class Digest(NamedTuple):
    """Times are the stamps, in seconds. An empty one still shows that the estimator lives."""

    states: Array  # a LegState a row
    sensors: dict[str, SensorDigest]


class DigestPublisher:
    """Call `add` only while `is_heard`."""

    def __init__(self, node: Node, leg: LegEstimator) -> None:
        self.is_heard = False
        self._leg = leg
        self._states = array("d")
        self._samples: dict[str, array[float]] = {}
        self._publisher = node.create_publisher(Float64MultiArray, TOPIC, NEWEST)
        node.create_timer(_PERIOD_S, self._publish, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def add(self, segment: str, stamp_s: float, gyro: Vector, accel: Vector, state: LegState | None) -> None:
        self._samples.setdefault(segment, array("d")).extend((stamp_s, *gyro, *accel))
        if state:
            self._states.extend((stamp_s, *state[1:]))

    def _publish(self) -> None:
        states, samples, self._states, self._samples = self._states, self._samples, array("d"), {}
        self.is_heard = self._publisher.get_subscription_count() > 0
        if not self.is_heard:
            return
        data = array("d", (_FORMAT, len(states))) + states
        for segment, values in samples.items():
            report = self._leg.sensor_report(segment)
            data.extend((SEGMENTS.index(segment), len(values), report.trusted, *report.rotation.ravel().tolist()))
            data.extend((*report.calibration.gyro_bias_rad_per_s, report.calibration.speed_scale))
            data += values
        self._publisher.publish(Float64MultiArray(data=data))


def read_digest(message: Float64MultiArray) -> Digest | None:
    """None for one of another format."""
    try:
        head, data = np.split(np.array(message.data), [2])
        if head[0] != _FORMAT:
            return None
        states, data = np.split(data, [int(head[1])])
        sensors = {}
        while len(data):
            head, samples, data = np.split(data, [_SENSOR_VALUES, _SENSOR_VALUES + abs(int(data[1]))])
            x, y, z, scale = head[12:].tolist()
            calibration = SensorCalibration(head[3:12].reshape(3, 3), (x, y, z), scale)
            sensors[SEGMENTS[int(head[0])]] = SensorDigest(
                samples.reshape(-1, SAMPLE_VALUES), calibration, bool(head[2])
            )
        return Digest(states.reshape(-1, len(LegState._fields)), sensors)
    except (IndexError, OverflowError, ValueError):
        return None

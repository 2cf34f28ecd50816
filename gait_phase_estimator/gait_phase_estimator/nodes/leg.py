"""The estimator of one leg as a node, for any of its shoe, shank and thigh.

One node holds all the sensors, so that a sample reaches `gait/state` in a single hop.
"""

import math
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from statistics import median
from typing import Any

from rclpy.node import Node
from sensor_msgs.msg import Imu

from gait_phase_common.errors import InputError
from gait_phase_common.parameters import ParameterError, parameter
from gait_phase_common.ros.clock import ESTIMATOR, tell_the_time
from gait_phase_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Status
from gait_phase_common.ros.parameters import declare, given_names, refuse_misspelt
from gait_phase_common.ros.qos import SENSOR_SUBSCRIPTION
from gait_phase_common.ros.running import run_node
from gait_phase_common.ros.stamps import NS_PER_S
from gait_phase_common.samples import ImuSample
from gait_phase_common.vocabulary import SEGMENTS, SIDES
from gait_phase_estimator.leg.estimator import LegEstimator
from gait_phase_estimator.nodes.digest import DigestPublisher
from gait_phase_estimator.nodes.imu_bytes import read_imu
from gait_phase_estimator.nodes.publishing import LegPublishers
from gait_phase_estimator.parameters import LEG_NODE_NAME, LegParameters
from gait_phase_estimator.segments import describe
from gait_phase_estimator.sensor.mounting.stated import nearest_axes

_SILENT_S = 1.0
_RANKS = {f"{segment}_estimator": rank for rank, segment in enumerate(SEGMENTS)}


@dataclass(frozen=True)
class LegNodeParameters(LegParameters):
    side: str = parameter(
        "", "Which leg; by default the last part of the namespace, or else left.", choices=("", *SIDES)
    )
    sensors: tuple[str, ...] = parameter(
        SEGMENTS,
        "The sensors to listen for. If this is set, one that never speaks is named in the diagnostics.",
        choices=SEGMENTS,
    )
    publish_phases: bool = parameter(
        True, "Publish gait/discrete_phase and gait/events. Turn it off when the shoe sends its own."
    )


class LegNode(Node):
    _NAME = LEG_NODE_NAME
    _SEGMENTS: tuple[str, ...] = SEGMENTS

    def __init__(self, **node_options: Any) -> None:
        super().__init__(self._NAME, **node_options)
        settings = declare(self, LegNodeParameters)
        refuse_misspelt(self)
        segments = [segment for segment in self._SEGMENTS if segment in settings.sensors]
        if not segments:
            raise ParameterError(f"parameter 'sensors' must name {' or '.join(self._SEGMENTS)}")
        side = settings.side or ("right" if self.get_namespace().endswith("/right") else "left")
        self._leg = LegEstimator(side, settings, live=True)
        has_phase_variable = any(describe(segment).gives_phase_variable for segment in segments)
        self._out = LegPublishers(self, has_phase_variable, settings.publish_phases)
        self._digest = DigestPublisher(self, self._leg)
        self._heard_s = dict.fromkeys(segments, -math.inf)
        self._awaits_all = "sensors" in given_names(self)
        self._unstamped: set[str] = set()
        self._work_s: deque[float] = deque(maxlen=200)
        self._topics = {}
        for segment in segments:
            oriented = describe(segment).gives_phase_variable and settings.use_orientation
            topic = f"{segment}/imu/data" if oriented else f"{segment}/imu/data_raw"
            subscription = self.create_subscription(
                Imu, topic, partial(self._on_imu, segment, oriented), SENSOR_SUBSCRIPTION, raw=True
            )
            self._topics[segment] = subscription.topic_name
        tell_the_time(self, ESTIMATOR)
        self._diagnostics = Diagnostics(self, self._statuses)

    def _on_imu(self, segment: str, oriented: bool, data: bytes) -> None:
        started_s = time.monotonic()
        if (reading := read_imu(data)) is None:
            return
        stamp_ns, gyro, accel, quat = reading
        # A recording may well begin at zero.
        if stamp_ns == 0 and self._heard_s[segment] > -math.inf:
            stamp_ns = self.get_clock().now().nanoseconds or time.time_ns()
            self._unstamped.add(segment)
        if not self._work_s:
            self._out.origin_ns = stamp_ns
        self._heard_s[segment] = started_s
        sample = ImuSample((stamp_ns - self._out.origin_ns) / NS_PER_S, gyro, accel, quat if oriented else None)
        self._out.publish(update := self._leg.update(segment, sample), stamp_ns)
        if self._digest.is_heard:
            self._digest.add(segment, stamp_ns / NS_PER_S, gyro, accel, None if self._out.muted else update.leg)
        self._work_s.append(time.monotonic() - started_s)

    def _statuses(self) -> Iterator[Status]:
        problems = self._leg.problems()
        heard = [segment for segment, heard_s in self._heard_s.items() if heard_s > -math.inf]
        for segment in heard if heard and not self._awaits_all else self._topics:
            report = self._leg.sensor_report(segment)
            own = [problem for problem in problems if problem.part == segment]
            texts = [problem.cause for problem in own]
            if segment in self._unstamped:
                texts.append("its messages have no stamps, so their time of arrival is used")
            if time.monotonic() - self._heard_s[segment] > _SILENT_S:
                texts = [f"waiting for sensor_msgs/Imu on {self._topics[segment]}"]
            values = {
                "rate_hz": f"{report.rate_hz:.1f}",
                "mounting": nearest_axes(report.rotation),
                "mounting_standing": report.standing,
                "moves_like": self._leg.moves_like(segment),
                **report.counts,
            }
            level = ERROR if any(problem.blocking for problem in own) else WARN if texts else OK
            yield Status(segment, level, "; ".join(texts) or "ok", values)
        texts = [problem.cause for problem in problems if problem.part == "leg"]
        try:
            self._leg.remember_mountings()
        except (InputError, OSError) as error:
            texts.append(f"the mountings were not saved: {error}")
        rivals = [end.node_name for end in self.get_publishers_info_by_topic(self._out.state.topic_name)]
        if self.get_name() in rivals:
            rivals.remove(self.get_name())
        # Two streams of states would reach a controller interleaved. The one from nearer the ground is the better.
        rank = SEGMENTS.index(next(iter(self._topics)))
        self._out.muted = rank > 0 and any(_RANKS.get(name, 0) <= rank for name in rivals)
        if rivals:
            texts.append(f"another node also publishes gait/state; run one {LEG_NODE_NAME} to join the sensors")
        work = {"median_latency_ms": f"{1000 * median(self._work_s):.3f}"} if self._work_s else {}
        yield Status("leg", WARN if texts else OK, "; ".join(texts) or "ok", work)


class ShoeNode(LegNode):
    _NAME = "shoe_estimator"
    _SEGMENTS = ("shoe",)


class ShankNode(LegNode):
    _NAME = "shank_estimator"
    _SEGMENTS = ("shank",)


class ThighNode(LegNode):
    _NAME = "thigh_estimator"
    _SEGMENTS = ("thigh",)


def main() -> None:
    run_node(LegNode)


def shoe_main() -> None:
    run_node(ShoeNode)


def shank_main() -> None:
    run_node(ShankNode)


def thigh_main() -> None:
    run_node(ThighNode)

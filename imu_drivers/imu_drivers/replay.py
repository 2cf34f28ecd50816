"""Plays a recording, a bag or a table, as sensor_msgs/Imu."""

import math
import posixpath
import time
from collections.abc import Iterator
from itertools import islice, pairwise
from statistics import median
from typing import Any, NamedTuple

from gait_phase_common.cli import run_command
from gait_phase_common.ros.check import require_ros

if __name__ == "__main__":
    run_command(require_ros)  # before the imports that need it

from rclpy.clock import Clock, ClockType
from rclpy.node import Node, NodeNameNonExistentError
from rosgraph_msgs.msg import Clock as ClockMessage
from std_msgs.msg import String

from gait_phase_common.announcements import encode
from gait_phase_common.errors import InputError
from gait_phase_common.ros import qos
from gait_phase_common.ros.parameters import declare, refuse_misspelt
from gait_phase_common.ros.running import spin_nodes
from gait_phase_common.ros.stamps import NS_PER_S, from_ns
from gait_phase_common.samples import ImuSample
from gait_phase_recordings import Recording, open_recording
from gait_phase_recordings.units import to_ns
from imu_drivers.publishing import ImuPublisher, Noise
from imu_drivers.reading import Reading
from imu_drivers.replay_parameters import ReplayParameters, errors_in_parameter_words, in_parameter_words

_LOOP_GAP_S = 1.0
# A subscriber sees a new publisher some time after the publisher has seen it.
_SETTLE_S = 0.5
_LINGER_S = 0.5
# Times that leap further than this are a clock being set: the stamps keep the leap, but nobody waits it out.
_LEAP_FORWARD_S = 10.0
_LEAP_BACK_S = 1.0
_PAUSE_S = 0.25
_SHORTEST_TICK_S = 0.002
# Each /clock message wakes every node that follows it, so it is sent at 50 Hz, and at 100 Hz in a fast replay.
_CLOCK_TICK_S = 0.02
_LARGEST_BATCH = qos.SENSOR_PUBLISHER.depth
_LATEST_STAMP_NS = (2**31 - 1) * NS_PER_S


class _Cue(NamedTuple):
    """A sample, how far into the replay it is due, and what the loops so far add to its time."""

    due_s: float
    shift_ns: int
    sensor: str
    sample: ImuSample


def _cues(recording: Recording, loop: bool) -> Iterator[_Cue]:
    due_s, shift_ns = 0.0, 0
    while True:
        first_s, latest_s = math.nan, -math.inf
        origins_s: dict[str, float] = {}
        for sensor, sample in recording.samples():
            if not math.isfinite(sample.time_s):
                continue
            if not origins_s:
                first_s = sample.time_s
                origins_s = dict.fromkeys(recording.sensors, first_s - due_s)
            if not -_LEAP_BACK_S < sample.time_s - origins_s[sensor] - due_s < _LEAP_FORWARD_S:
                origins_s[sensor] = sample.time_s - due_s
            due_s = max(due_s, sample.time_s - origins_s[sensor])
            latest_s = max(latest_s, sample.time_s)
            yield _Cue(due_s, shift_ns, sensor, sample)
        if not (loop and origins_s):
            return
        due_s += _LOOP_GAP_S
        shift_ns += to_ns(latest_s + _LOOP_GAP_S) - to_ns(first_s)


def _sample_period_s(recording: Recording) -> float:
    start = list(islice(recording.samples(), 200))
    times_s = [sample.time_s for sensor, sample in start if sensor == start[0][0]]
    return median([later - earlier for earlier, later in pairwise(times_s) if later > earlier] or [_CLOCK_TICK_S])


class ReplayNode(Node):
    """`stamp_offset_ns` is a stamp minus its time in the recording, for the pass being played."""

    def __init__(self, **node_options: Any) -> None:
        super().__init__("replay", **node_options)
        self._settings = parameters = declare(self, ReplayParameters)
        refuse_misspelt(self)
        with errors_in_parameter_words():
            self._recording = recording = open_recording(parameters.recording, parameters.read_options())
        self._cues = _cues(recording, parameters.loop)
        self._next = next(self._cues, None)
        if self._next is None:
            raise InputError(f"{recording.path}: has no sample with a time")
        self._first_time_ns = to_ns(self._next.sample.time_s)
        self._outputs = {
            name: ImuPublisher(self, name.replace("_", "/"), name, about.has_quat, Noise())
            for name, about in recording.details.items()
        }

        self._clock_publisher = None
        self._tick_s = min(max(_sample_period_s(recording) / parameters.rate, _SHORTEST_TICK_S), _CLOCK_TICK_S)
        if parameters.publish_clock:
            self._clock_publisher = self.create_publisher(ClockMessage, "/clock", qos.RELIABLE)
            self._tick_s = _CLOCK_TICK_S / min(max(parameters.rate, 1.0), 2.0)

        self._source_publisher = self.create_publisher(String, "~/source", qos.LATCHED)
        self._announced_offset_ns: int | None = None

        self.finished = False
        self.stamp_offset_ns = 0
        self._first_offset_ns = 0
        self._clock_ns = 0
        self._latest_ns: dict[str, int] = {}
        self._clock_played_s = 0.0
        self._warnings_logged = 0
        self._start_by_s = time.monotonic() + parameters.wait_for_subscribers_s
        self._started_s: float | None = None
        self._last_sent_s = 0.0
        self._timer = self.create_timer(self._tick_s, self._tick, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _tick(self) -> None:
        now_s = time.monotonic()
        if self._started_s is None:
            if self._is_heard():
                self._start_by_s = min(self._start_by_s, now_s + _SETTLE_S)
            if now_s < self._start_by_s:
                return
            # Slightly in the past, so that a sample is due by the tick meant for it and need not wait for the next.
            self._started_s = now_s - 0.1 * self._tick_s
            self._start(now_s - self._started_s)
        elif self._clock_publisher and now_s - self._last_sent_s > _PAUSE_S:
            # After a pause, catching up would rush the clock, and with it a bridge, through many strides.
            self._started_s += now_s - self._last_sent_s - self._tick_s
        if self._next is not None:
            self._play_until((now_s - self._started_s) * self._settings.rate)
            self._last_sent_s = now_s
        elif now_s - self._last_sent_s > _LINGER_S and not self.finished:
            self.get_logger().info(f"finished {self._recording.path}")
            self.finished = True
            self._timer.cancel()
        for warning in self._recording.warnings[self._warnings_logged :]:
            self.get_logger().warning(f"{self._recording.path}: {in_parameter_words(warning)}")
            self._warnings_logged += 1

    def _is_heard(self) -> bool:
        heard = [output.has_subscriber() for output in self._outputs.values()]
        awaited = self._settings.wait_for_nodes
        return any(heard) and all(map(self._listens, awaited)) if awaited else all(heard)

    def _listens(self, node_name: str) -> bool:
        """A node is in the graph, and may follow the clock, long before it has loaded its models and subscribed."""
        namespace, name = posixpath.split(posixpath.join(self.get_namespace(), node_name))
        try:
            return any(topic != "/clock" for topic, _ in self.get_subscriber_names_and_types_by_node(name, namespace))
        except NodeNameNonExistentError:
            return False
        except RuntimeError as error:
            raise InputError(f"parameter 'wait_for_nodes' holds {node_name!r}, which is no node's name") from error

    def _start(self, ago_s: float) -> None:
        if not self._clock_publisher:
            self._first_offset_ns = self.get_clock().now().nanoseconds - to_ns(ago_s) - self._first_time_ns
        # Whole seconds are added to times near zero, since a stamp of zero means that there is none.
        self._first_offset_ns += max(0, 1 - (self._first_time_ns + self._first_offset_ns) // NS_PER_S) * NS_PER_S
        self.stamp_offset_ns = self._first_offset_ns
        topics = (out.topic + ("" if out.has_subscriber() else " (no subscriber)") for out in self._outputs.values())
        self.get_logger().info(f"playing {self._recording.path} on {', '.join(topics)}")

    def _announce_source(self) -> None:
        """With this, a bag of the replay can be scored against the recording's events."""
        self._announced_offset_ns = self.stamp_offset_ns
        text = encode(recording=str(self._recording.path.absolute()), stamp_offset_ns=self.stamp_offset_ns)
        self._source_publisher.publish(String(data=text))

    def _play_until(self, played_s: float) -> None:
        batch: list[tuple[_Cue, int]] = []
        while self._next is not None and self._next.due_s <= played_s and len(batch) < _LARGEST_BATCH:
            self.stamp_offset_ns = self._first_offset_ns + self._next.shift_ns
            if self.stamp_offset_ns != self._announced_offset_ns:
                self._announce_source()
            stamp_ns = to_ns(self._next.sample.time_s) + self.stamp_offset_ns
            batch.append((self._next, min(max(stamp_ns, 1), _LATEST_STAMP_NS)))
            self._next = next(self._cues, None)
        if self._clock_publisher:
            if batch:
                self._latest_ns |= {cue.sensor: stamp_ns for cue, stamp_ns in batch}
                # The clock follows a recording whose own was set back, or every later sample would look stale.
                was_set_back = max(self._latest_ns.values()) < self._clock_ns - to_ns(_LEAP_BACK_S)
                stamps_ns = self._latest_ns.values() if was_set_back else [self._clock_ns, *(ns for _, ns in batch)]
                self._clock_ns = max(stamps_ns)
                self._clock_played_s = batch[-1][0].due_s
            else:
                # Time goes on through a gap in the recording.
                self._clock_ns = min(self._clock_ns + to_ns(played_s - self._clock_played_s), _LATEST_STAMP_NS)
                self._clock_played_s = played_s
            self._clock_publisher.publish(ClockMessage(clock=from_ns(self._clock_ns)))
        for cue, stamp_ns in batch:
            self._outputs[cue.sensor].publish([(stamp_ns, Reading(cue.sample.gyro, cue.sample.accel, cue.sample.quat))])


def main() -> None:
    run_command(lambda: spin_nodes([ReplayNode], finished=lambda nodes: nodes[0].finished))


if __name__ == "__main__":
    main()

"""For the live benchmarks: nodes in processes that can be measured, and a simulated walker that feeds them over DDS."""

import os
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import rclpy
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Imu

from bench.common import ROOT
from gait_phase_common.ros.qos import SENSOR_PUBLISHER, SENSOR_SUBSCRIPTION
from gait_phase_common.ros.running import make_executor
from gait_phase_common.ros.stamps import NS_PER_S
from gait_phase_common.samples import ImuSample
from gait_phase_sim import Scenario, parse_bouts, simulate

RATE_HZ = 200
NAMESPACE = "/bench"
# The sensors take turns, evenly spaced, so that no message waits for the feeder to send another.
SENSORS = ("left_shoe", "right_shoe", "left_thigh", "right_thigh")
TURN_NS = NS_PER_S // RATE_HZ // len(SENSORS)

_STAMP = struct.Struct("<iI")
_STAMP_OFFSET = 4  # after CDR's header
_START_UP_S = 120.0


def keep_to_this_computer() -> None:
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = str(1 + os.getpid() % 100)


def runner(*arguments: str) -> list[str]:
    return ["gait_phase_bringup.runner", "live", f"namespace:={NAMESPACE}", *arguments]


class Processes:
    """Python modules, each run with its arguments until the block ends. The figures come from Linux's /proc."""

    def __init__(self, commands: Sequence[Sequence[str]]) -> None:
        self._commands = commands

    def __enter__(self) -> "Processes":
        self._log = tempfile.TemporaryFile("w+")
        self._running = [
            subprocess.Popen([sys.executable, "-m", *command], cwd=ROOT, stdout=self._log, stderr=subprocess.STDOUT)
            for command in self._commands
        ]
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._running:
            process.terminate()
        for process in self._running:
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()
        self._log.close()

    def check(self) -> None:
        if any(process.poll() is not None for process in self._running):
            sys.exit(f"a node has ended:\n{self.printed()[-2000:]}")

    def printed(self) -> str:
        # Not by `seek`, which would move the place where they write.
        return os.pread(self._log.fileno(), os.fstat(self._log.fileno()).st_size, 0).decode(errors="replace")

    def cpu_s(self) -> float:
        """User and system time of all their threads."""
        return sum(int(stat[11]) + int(stat[12]) for stat in self._stats()) / os.sysconf("SC_CLK_TCK")

    def resident_mb(self) -> float:
        return sum(int(stat[21]) for stat in self._stats()) * os.sysconf("SC_PAGE_SIZE") / 1e6

    def _stats(self) -> list[list[str]]:
        self.check()
        return [Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split() for process in self._running]


class Walker:
    """The four sensors of a simulated walk, which repeats for ever. Turn number n is n * TURN_NS into it."""

    def __init__(self, bouts: str) -> None:
        sensors = simulate(Scenario(parse_bouts(bouts), rate_hz=RATE_HZ), 0).sensors
        self._samples = [
            sample for row in zip(*(sensors[name].samples() for name in SENSORS), strict=True) for sample in row
        ]
        reused = Imu()
        self._messages = [_serialised(sample, reused) for sample in self._samples]

    def sample(self, turn: int) -> ImuSample:
        return self._samples[turn % len(self._samples)]._replace(time_s=turn * TURN_NS / NS_PER_S)

    def message(self, turn: int, stamp_ns: int) -> bytes:
        data = self._messages[turn % len(self._messages)]
        return data[:_STAMP_OFFSET] + _STAMP.pack(*divmod(stamp_ns, NS_PER_S)) + data[_STAMP_OFFSET + _STAMP.size :]


def _serialised(sample: ImuSample, message: Imu) -> bytes:
    gyro, accel = message.angular_velocity, message.linear_acceleration
    (gyro.x, gyro.y, gyro.z), (accel.x, accel.y, accel.z) = sample.gyro, sample.accel
    return bytes(serialize_message(message))


def stamp_ns_of(data: bytes) -> int:
    """Of a serialised message that begins with a stamp or a header."""
    sec, nanosec = _STAMP.unpack_from(data, _STAMP_OFFSET)
    return int(sec * NS_PER_S + nanosec)


class Feeder:
    """Publishes a walker in real time, and hears the answers. It handles only bytes, so it adds little of its own."""

    def __init__(self, node: Any, executor: Any, walker: Walker) -> None:
        self._node, self._executor, self._walker = node, executor, walker
        topics = (f"{name.replace('_', '/')}/imu/data_raw" for name in SENSORS)
        self._publishers = [node.create_publisher(Imu, topic, SENSOR_PUBLISHER) for topic in topics]
        self._answer_topics: list[str] = []
        self.origin_ns = self.turns = 0

    def listen(
        self, message_type: type, topic: str, on_data: Callable[[bytes], object], qos: Any = SENSOR_SUBSCRIPTION
    ) -> None:
        self._node.create_subscription(message_type, topic, on_data, qos, raw=True)
        self._answer_topics.append(topic)

    def wait_for(self, processes: Processes) -> None:
        deadline_s = time.monotonic() + _START_UP_S
        while not (
            all(publisher.get_subscription_count() for publisher in self._publishers)
            and all(map(self._node.count_publishers, self._answer_topics))
        ):
            processes.check()
            if time.monotonic() > deadline_s:
                sys.exit("the nodes did not come up")
            self.idle(0.1)
        self.idle(1.0)

    def feed(self, seconds: float, on_send: Callable[[int], object] = lambda stamp_ns: None) -> None:
        """Go on from the last call."""
        self.origin_ns = self.origin_ns or time.time_ns()
        for turn in range(self.turns, self.turns + round(seconds * RATE_HZ) * len(SENSORS)):
            stamp_ns = self.origin_ns + turn * TURN_NS
            data = self._walker.message(turn, stamp_ns)
            self._spin_until(stamp_ns)
            on_send(stamp_ns)
            self._publishers[turn % len(SENSORS)].publish(data)
            self.turns += 1

    def idle(self, seconds: float) -> None:
        self._spin_until(time.time_ns() + round(seconds * NS_PER_S))

    def _spin_until(self, time_ns: int) -> None:
        while (left_ns := time_ns - time.time_ns()) > 0:
            self._executor.spin_once(timeout_sec=left_ns / NS_PER_S)


@contextmanager
def feeding(walker: Walker) -> Iterator[Feeder]:
    with ExitStack() as cleanup:
        rclpy.init(args=[])
        cleanup.callback(rclpy.try_shutdown)
        node, executor = rclpy.create_node("feeder", namespace=NAMESPACE), make_executor()
        cleanup.callback(node.destroy_node)
        cleanup.callback(executor.shutdown)
        executor.add_node(node)
        cleanup.callback(executor.remove_node, node)
        yield Feeder(node, executor, walker)

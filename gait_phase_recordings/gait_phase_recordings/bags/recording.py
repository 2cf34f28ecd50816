"""The IMU topics of a bag, as a recording."""

import math
import struct
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSample
from gait_phase_recordings.bags.imu import IMU_TYPE, Quaternion, decode_imu
from gait_phase_recordings.bags.reader import Bag
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.placing import plain_name
from gait_phase_recordings.recording import Recording, SensorDetails
from gait_phase_recordings.units import NS_PER_S, SI

_PROBE_MESSAGES = 20
# How many samples may pass between a raw reading and the orientation of the same stamp.
_PAIRING_SAMPLES = 256
_IDENTITY = (1.0, 0.0, 0.0, 0.0)


@dataclass
class _Clock:
    """The times of one topic: its stamps, or where it has none, its receive times or a stated rate."""

    is_stamped: bool
    rate_hz: float | None
    count: int = 0
    stamp_minus_received_ns: int | None = None
    unstamped: int = 0

    def time_s(self, stamp_ns: int, received_ns: int) -> float:
        self.count += 1
        if not self.is_stamped:
            if self.stamp_minus_received_ns is None:
                self.stamp_minus_received_ns = -received_ns
            start_s = -self.stamp_minus_received_ns / NS_PER_S
            return start_s + (self.count - 1) / self.rate_hz if self.rate_hz else received_ns / NS_PER_S
        # Zero is a true time at the start of a recording, and later a stamp that was left out.
        if stamp_ns or self.stamp_minus_received_ns is None:
            self.stamp_minus_received_ns = stamp_ns - received_ns
        else:
            self.unstamped += 1
        return (received_ns + self.stamp_minus_received_ns) / NS_PER_S


class _Pairing:
    """Holds raw samples back until the orientations with their stamps, from another topic, have had time to come."""

    def __init__(self, delay: int) -> None:
        self._delay = delay
        self._samples: deque[tuple[str, int, ImuSample]] = deque()
        self._orientations: dict[tuple[str, int], deque[Quaternion | None]] = {}

    def add_orientation(self, sensor: str, stamp_ns: int, quat: Quaternion | None) -> None:
        self._orientations.setdefault((sensor, stamp_ns), deque(maxlen=2 * self._delay)).append(quat)
        if len(self._orientations) > 4 * self._delay:
            del self._orientations[next(iter(self._orientations))]

    def add_sample(self, sensor: str, stamp_ns: int, sample: ImuSample) -> Iterator[tuple[str, ImuSample]]:
        self._samples.append((sensor, stamp_ns, sample))
        return self.release(self._delay)

    def release(self, keep: int) -> Iterator[tuple[str, ImuSample]]:
        while len(self._samples) > keep:
            sensor, stamp_ns, sample = self._samples.popleft()
            if quats := self._orientations.get((sensor, stamp_ns)):
                sample = sample._replace(quat=quats.popleft())
                if not quats:
                    del self._orientations[sensor, stamp_ns]
            yield sensor, sample


class BagRecording(Recording):
    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        self._bag = bag = Bag(path)
        self.files, self.format, self.warnings = bag.files, bag.format, list(bag.warnings)
        imu_topics = sorted(
            name
            for name, topic in bag.topics.items()
            if topic.type_name == IMU_TYPE and topic.count and topic.encoding in ("cdr", "ros1")
        )
        if not imu_topics:
            cut = "".join(f"; {warning}" for warning in bag.warnings if "metadata.yaml" not in warning)
            raise InputError(f"{path}: has no sensor_msgs/Imu messages; {bag.describe_topics()}{cut}")

        # `data` beside `data_raw` is the same sensor with its orientation, unless the map asks for it by name.
        asked = set(map(plain_name, options.sensor_map))
        beside = [name for name in imu_topics if name.endswith("data") and f"{name}_raw" in imu_topics]
        chosen = [name for name in beside if plain_name(name) in asked]
        hidden = {f"{name}_raw" if name in chosen else name for name in beside}
        placed = self._place([name for name in imu_topics if name not in hidden or plain_name(name) in asked])
        self._sensors = {topic: sensor for sensor, topic in placed.items()}
        self._orientation_topics = {
            name: self._sensors[f"{name}_raw"]
            for name in beside
            if name not in chosen and f"{name}_raw" in self._sensors
        }

        given = {quantity: options.unit(quantity) for quantity in ("gyro", "accel")}
        self._gyro_scale, self._accel_scale = (unit.in_si if unit else 1.0 for unit in given.values())
        unit_words = [f"{u.name}, as given" if u else f"{SI[q].name}, as ROS defines it" for q, u in given.items()]
        self.time_source = "header stamps"
        self._stamped: dict[str, bool] = {}
        for topic, sensor in self._sensors.items():
            start = [self._decode(topic, data) for _, _, data in islice(bag.raw_messages([topic]), _PROBE_MESSAGES)]
            self._stamped[topic] = len(start) == 1 or len({stamp_ns for stamp_ns, *_ in start}) > 1
            if not self._stamped[topic]:
                self.time_source = f"{options.rate_hz:g} Hz, as given" if options.rate_hz else "the bag's receive times"
                self._warn(f"{topic} has no running header stamps; its times come from {self.time_source}")
            has_gyro = any(not math.isnan(gyro[0]) for _, gyro, _, _ in start)
            # A driver that knows no orientation often leaves the default there, and no mark that it is absent.
            has_quat = any(quat not in (None, _IDENTITY) for *_, quat in start)
            has_quat |= sensor in self._orientation_topics.values()
            self.details[sensor] = SensorDetails(topic, has_gyro, has_quat, *unit_words)

    def _decode(self, topic: str, data: bytes) -> tuple:
        try:
            return decode_imu(data, self._bag.topics[topic].encoding == "ros1")
        except struct.error:
            self._warn(f"{topic} has damaged messages, which were read as NaN")
            return 0, (math.nan,) * 3, (math.nan,) * 3, None

    def _read(self) -> Iterator[tuple[str, ImuSample]]:
        topics = [*self._sensors, *self._orientation_topics]
        total = sum(self._bag.topics[topic].count for topic in topics)
        clocks = {topic: _Clock(stamped, self._options.rate_hz) for topic, stamped in self._stamped.items()}
        pairing = _Pairing(_PAIRING_SAMPLES if self._orientation_topics else 0)
        own_quat = {sensor for sensor, about in self.details.items() if about.has_quat}
        own_quat -= set(self._orientation_topics.values())

        for count, (topic, received_ns, data) in enumerate(self._bag.raw_messages(topics)):
            self.fraction_read = min(count / total, 1.0)
            stamp_ns, gyro, accel, quat = self._decode(topic, data)
            if topic in self._orientation_topics:
                pairing.add_orientation(self._orientation_topics[topic], stamp_ns, quat)
                continue
            sensor = self._sensors[topic]
            if self._gyro_scale != 1 or self._accel_scale != 1:
                gyro = tuple(value * self._gyro_scale for value in gyro)
                accel = tuple(value * self._accel_scale for value in accel)
            sample = ImuSample(
                clocks[topic].time_s(stamp_ns, received_ns), gyro, accel, quat if sensor in own_quat else None
            )
            yield from pairing.add_sample(sensor, stamp_ns, sample)
        yield from pairing.release(0)
        for topic, clock in clocks.items():
            if clock.unstamped:
                self._warn(f"{clock.unstamped} messages on {topic} have no stamp; they were timed by their arrival")

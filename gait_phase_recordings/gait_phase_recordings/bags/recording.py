"""The IMU topics of a bag, as a recording."""

import math
import struct
from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array, ImuSample
from gait_phase_recordings.bags.imu import IMU_TYPE, Quaternion, decode_imu
from gait_phase_recordings.bags.reader import Bag
from gait_phase_recordings.joining import bunched_step, evened
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.placing import place, plain_name
from gait_phase_recordings.recording import Recording, SensorDetails
from gait_phase_recordings.units import NS_PER_S, SI

_PROBE_MESSAGES, _PROBE_STAMPS = 20, 2000
_LEAP_NS, _FEWEST_LEAPS = 400_000_000, 3
# How many samples may pass between a raw reading and the orientation of the same stamp.
_PAIRING_SAMPLES = 256
_IDENTITY = (1.0, 0.0, 0.0, 0.0)


class _Stamps:
    """One pass over a topic's stamps. Zero is a true time at the start, and later a stamp that was left out."""

    def __init__(self) -> None:
        self.left_out = 0
        self._stamp_minus_received_ns: int | None = None

    def time_s(self, stamp_ns: int, received_ns: int) -> float:
        if stamp_ns or self._stamp_minus_received_ns is None:
            self._stamp_minus_received_ns = stamp_ns - received_ns
        else:
            self.left_out += 1
        return (received_ns + self._stamp_minus_received_ns) / NS_PER_S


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
        readable = {name: topic for name, topic in bag.topics.items() if topic.encoding in ("cdr", "ros1")}
        imu_topics = sorted(name for name, topic in readable.items() if topic.type_name == IMU_TYPE and topic.count)
        if not imu_topics:
            cut = "".join(f"; {warning}" for warning in bag.warnings if "metadata.yaml" not in warning)
            raise InputError(f"{path}: has no sensor_msgs/Imu messages; {bag.describe_topics()}{cut}")

        # `data` beside `data_raw` is the same sensor with its orientation, unless the map asks for it by name.
        asked = set(map(plain_name, options.sensor_map))
        beside = [name for name in imu_topics if name.endswith("data") and f"{name}_raw" in imu_topics]
        chosen = [name for name in beside if plain_name(name) in asked]
        hidden = {f"{name}_raw" if name in chosen else name for name in beside}
        offered = [name for name in imu_topics if name not in hidden or plain_name(name) in asked]
        placed = place(offered, options.sensor_map, self.doubts, self.warnings)
        self._sensors = {topic: sensor for sensor, topic in placed.items()}
        paired = [name for name in beside if name not in chosen and f"{name}_raw" in self._sensors]
        self._orientation_topics = {name: self._sensors[f"{name}_raw"] for name in paired}

        given = {quantity: options.unit(quantity) for quantity in ("gyro", "accel")}
        in_si = {quantity: unit.in_si if unit else 1.0 for quantity, unit in given.items()}
        self._scales = {sensor: [in_si[each] * options.scale(each, sensor) for each in given] for sensor in placed}
        unit_words = [f"{u.name}, as given" if u else f"{SI[q].name}, as ROS defines it" for q, u in given.items()]
        self.time_source = "header stamps"
        self._times_s = {topic: self._times_without_stamps(topic) for topic in self._sensors}
        for topic, sensor in self._sensors.items():
            start = [self._decode(topic, data) for _, _, data in islice(bag.raw_messages([topic]), _PROBE_MESSAGES)]
            has_gyro = any(not math.isnan(gyro[0]) for _, gyro, _, _ in start)
            # A driver that knows no orientation often leaves the default there, and no mark that it is absent.
            has_quat = any(quat not in (None, _IDENTITY) for *_, quat in start)
            has_quat |= sensor in self._orientation_topics.values()
            self._describe(sensor, SensorDetails(topic, has_gyro, has_quat, *unit_words))

    def _times_without_stamps(self, topic: str) -> Array | None:
        """The receive times, or those at a stated rate, where they are asked for or the stamps are of no use."""
        messages, times = islice(self._bag.raw_messages([topic]), _PROBE_STAMPS), self._options.times
        pairs = np.fromiter(((self._decode(topic, data)[0], at) for _, at, data in messages), (np.int64, 2))
        stamped_ns, received_ns = np.diff(pairs, axis=0).T
        # A nanosec field in the wrong unit makes the stamps leap every second, while the messages keep coming.
        leaps = (np.abs(stamped_ns) > _LEAP_NS) & (received_ns < _LEAP_NS / 2)
        fault = "no running header stamps" if len(stamped_ns) and not stamped_ns[:_PROBE_MESSAGES].any() else ""
        if leaps.sum() >= max(_FEWEST_LEAPS, received_ns.sum() / NS_PER_S / 5):
            fault = "header stamps that keep leaping, as when a driver fills nanosec wrongly"
        if times == "stamps" or not (fault or times):
            return None
        rate_hz = None if times == "received" else self._options.rate_hz
        self.time_source = f"{rate_hz:g} Hz, as given" if rate_hz else "the bag's receive times"
        self._warn("" if times else f"{topic} has {fault}; its times come from {self.time_source}")
        arrivals_s = np.fromiter((at / NS_PER_S for _, at, _ in self._bag.raw_messages([topic])), float)
        numbers = np.arange(len(arrivals_s), dtype=float)
        if rate_hz:
            return arrivals_s[:1] + numbers / rate_hz
        return evened(arrivals_s, numbers) if bunched_step(received_ns.tolist()) else arrivals_s

    def _decode(self, topic: str, data: bytes) -> tuple:
        try:
            return decode_imu(data, self._bag.topics[topic].encoding == "ros1")
        except struct.error:
            self._warn(f"{topic} has damaged messages, which were read as NaN")
            return 0, (math.nan,) * 3, (math.nan,) * 3, None

    def _read(self) -> Iterator[tuple[str, ImuSample]]:
        topics = [*self._sensors, *self._orientation_topics]
        total = sum(self._bag.topics[topic].count for topic in topics)
        stamps = {topic: _Stamps() for topic in self._sensors}
        others_s = {topic: map(float, times_s) for topic, times_s in self._times_s.items() if times_s is not None}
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
            gyro_scale, accel_scale = self._scales[sensor]
            if gyro_scale != 1 or accel_scale != 1:
                gyro, accel = tuple(value * gyro_scale for value in gyro), tuple(value * accel_scale for value in accel)
            time_s = next(others_s[topic]) if topic in others_s else stamps[topic].time_s(stamp_ns, received_ns)
            sample = ImuSample(time_s, gyro, accel, quat if sensor in own_quat else None)
            yield from pairing.add_sample(sensor, stamp_ns, sample)
        yield from pairing.release(0)
        for topic, seen in stamps.items():
            if seen.left_out:
                self._warn(f"{seen.left_out} messages on {topic} have no stamp; they were timed by their arrival")

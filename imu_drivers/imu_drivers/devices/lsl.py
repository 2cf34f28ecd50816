"""A stream of the Lab Streaming Layer, through pylsl."""

import importlib
from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from gait_phase_common.errors import InputError
from imu_drivers.devices.base import Device
from imu_drivers.devices.parameters import ACCEL_UNITS, GYRO_UNITS, MOTION_COLUMNS, DeviceParameters
from imu_drivers.links import READ_TIMEOUT_S, LinkError
from imu_drivers.reading import Reading, is_measurement
from imu_drivers.timing.sender_stamps import SenderStamps, plausible_age_s

LSL = "lsl"

_SEARCH_S = 0.6
_ANSWER_S = 3.0
# A leg has no use for older samples.
_BUFFER_S = 1


class Lsl(Device):
    """`port` is the stream's name or source id."""

    def __init__(self, parameters: DeviceParameters) -> None:
        super().__init__(parameters)
        try:
            self._pylsl: Any = importlib.import_module("pylsl")
        except (ImportError, RuntimeError) as error:  # the second where it finds no liblsl
            raise InputError(f"{parameters.port}: needs pylsl, the 'lsl' extra; run 'pip install pylsl'") from error
        if any(parameters.columns.count(name) != 1 for name in MOTION_COLUMNS):
            raise InputError(f"parameter 'columns' must name each of {', '.join(MOTION_COLUMNS)} once")
        self._inlet: Any = None
        self._unreadable = 0

    @property
    def checksum_errors(self) -> int:
        return self._unreadable

    @property
    def restarts_when_silent(self) -> bool:
        return True

    def open(self) -> None:
        """There is nothing to take until the stream has been found."""

    def start(self) -> None:
        port, streams = self.parameters.port, self._pylsl.resolve_streams(_SEARCH_S)
        found = [stream for stream in streams if port in (stream.name(), stream.source_id())]
        if len(found) != 1:
            heard = ", ".join(
                sorted(f"{one.name()} (source id {one.source_id() or 'none'})" for one in found or streams)
            )
            cause = "several LSL streams have this name; give a source id" if found else "no such LSL stream"
            raise LinkError(f"{port}: {cause}; there are {heard or 'none: start the sender, and check the firewall'}")
        if found[0].channel_format() == self._pylsl.cf_string:
            raise LinkError(f"{port}: is a stream of text, not of an IMU")
        self.rate_hz = found[0].nominal_srate() or self.parameters.rate_hz
        self._stamps = SenderStamps()
        try:
            self._inlet = self._pylsl.StreamInlet(found[0], _BUFFER_S, max_chunklen=1, recover=False)
            self._read_layout(self._inlet.info(_ANSWER_S))
            self._inlet.time_correction(_ANSWER_S)  # the first takes a moment; later ones are at hand
            self._inlet.open_stream(_ANSWER_S)
        except RuntimeError as error:
            raise LinkError(f"{port}: the LSL stream does not answer; check the sender's firewall") from error

    def read(self) -> list[Reading]:
        try:
            first, stamp_s = self._inlet.pull_sample(READ_TIMEOUT_S)
            if first is None:
                return []
            others, stamps_s = self._inlet.pull_chunk()
            correction_s = self._inlet.time_correction(_ANSWER_S)
        except RuntimeError as error:
            raise LinkError(f"{self.parameters.port}: the LSL stream has ended; start its sender again") from error
        readings = []
        for sample, sent_s in zip([first, *others], [stamp_s, *stamps_s], strict=True):
            if is_measurement(values := self._pick(sample)):
                ax, ay, az, wx, wy, wz = (value * unit for value, unit in zip(values, self._units, strict=True))
                readings.append(Reading((wx, wy, wz), (ax, ay, az), None, self._stamps.time_s(sent_s, self.rate_hz)))
                self.age_s = plausible_age_s(self._pylsl.local_clock() - sent_s - correction_s)
            else:
                self._unreadable += 1
        return readings

    def close(self) -> None:
        if self._inlet is not None:
            self._inlet.close_stream()
        self._inlet = None

    def explain_silence(self) -> str:
        return "the LSL stream has no samples; check that its sender is running"

    def _read_layout(self, info: Any) -> None:
        """What the stream says of its channels counts wherever a parameter has its default."""
        from gait_phase_recordings.units import parse_unit

        given, default, count = self.parameters, DeviceParameters(), info.channel_count()
        labels, units = (_described(info, field) for field in ("label", "unit"))
        places = [given.columns.index(name) for name in MOTION_COLUMNS]
        if given.columns == default.columns:
            places = _labelled(labels) or (places if count == len(places) else [count])
        if max(places) >= count:
            named = f" ({', '.join(labels)})" if any(labels) else ""
            raise LinkError(f"{given.port}: has {count} channels{named}; set 'columns' to say what each is")
        self._pick = itemgetter(*places)
        self._units = []
        for kind, known, own in (("accel", ACCEL_UNITS, places[:3]), ("gyro", GYRO_UNITS, places[3:])):
            name = getattr(given, f"{kind}_unit")
            stated = (parse_unit(units[at], kind) if name == getattr(default, f"{kind}_unit") else None for at in own)
            self._units += [unit.in_si if unit else known[name] for unit in stated]


def _described(info: Any, field: str) -> list[str]:
    texts, channel = [], info.desc().child("channels").child("channel")
    for _ in range(info.channel_count()):
        texts.append("" if channel.empty() else channel.child_value(field))
        channel = channel if channel.empty() else channel.next_sibling("channel")
    return texts


def _labelled(labels: Sequence[str]) -> list[int]:
    """The channels of MOTION_COLUMNS, if the labels name each once, as a table's header would."""
    from gait_phase_recordings.columns import find_channels

    found = [(f"{one.kind}_{one.axis}", at) for at, one in find_channels(labels).items()]
    places = [[at for name, at in found if name == wanted] for wanted in MOTION_COLUMNS]
    return [own[0] for own in places] if all(len(own) == 1 for own in places) else []

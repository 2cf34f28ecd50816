"""What the driver asks of a sensor, and the part that all sensors which stream bytes share."""

import threading
import time
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from gait_phase_common.parameters import ParameterError
from imu_drivers.devices.parameters import DeviceParameters
from imu_drivers.links import ByteLink, LinkError
from imu_drivers.links.serial_port import SerialLink
from imu_drivers.reading import Ranges, Reading


class Device(ABC):
    """A sensor on a port. Each connection is `open`, `start`, many `read`, `close`; the first three raise LinkError."""

    has_orientation = False
    ranges = Ranges()
    top_rate_hz = 1000.0
    age_s = 0.0  # of the last reading as `read` returned it, where the device knows

    def __init__(self, parameters: DeviceParameters) -> None:
        if not parameters.port:
            raise ParameterError(f"parameter 'port' is not set; it must say where the {parameters.device} is connected")
        self.parameters = parameters
        self.rate_hz = parameters.rate_hz  # `start` puts the rate that the device really took here
        self.stopping = threading.Event()

    @property
    def checksum_errors(self) -> int:
        return 0

    @property
    def restarts_when_silent(self) -> bool:
        """A sensor that lost power for a moment has forgotten its set-up, though its port stayed open."""
        return self.parameters.configure

    @abstractmethod
    def open(self) -> None:
        """Take the port, without waiting for the sensor."""

    @abstractmethod
    def start(self) -> None:
        """Identify the sensor and, unless only listening, set it up."""

    @abstractmethod
    def read(self) -> list[Reading]:
        """The next samples; none after a short wait."""

    @abstractmethod
    def close(self) -> None:
        """Never fails, whatever the state."""

    @abstractmethod
    def explain_silence(self) -> str:
        """Why the open port may be giving no samples, and what to do."""


class Decoder(ABC):
    """Bytes to readings, however the stream is cut. It keeps less than two packets between calls."""

    checksum_errors = 0

    @abstractmethod
    def feed(self, data: bytes) -> list[Reading]: ...

    @abstractmethod
    def reset(self) -> None:
        """Forget the stream so far, but not the count of errors."""

    def idle(self, quiet_s: float) -> list[Reading]:
        """Nothing has arrived for `quiet_s`: give up what was waiting for the bytes after it."""
        return []


D = TypeVar("D", bound=Decoder)


class StreamDevice(Device, Generic[D]):
    """A decoder behind a serial port, or behind another link."""

    def __init__(self, parameters: DeviceParameters, decoder: D, link: ByteLink | None = None) -> None:
        super().__init__(parameters)
        self.decoder = decoder
        self.link = link or SerialLink(parameters.port, parameters.baud)
        self.undecoded_bytes = 0  # since the last sample
        self._heard_s = 0.0

    @property
    def checksum_errors(self) -> int:
        return self.decoder.checksum_errors

    def open(self) -> None:
        self.link.open()
        self.decoder.reset()
        self.undecoded_bytes = 0
        self._heard_s = time.monotonic()

    def start(self) -> None:
        while not self.link.ready:
            self.read()
        if self.parameters.configure:
            self.configure()

    def configure(self) -> None:
        """Send the commands that start the stream, if the sensor takes any."""

    def read(self) -> list[Reading]:
        if self.stopping.is_set():
            raise LinkError("the driver is stopping")
        data = self.link.read()
        if not data:
            return self.decoder.idle(time.monotonic() - self._heard_s)
        self._heard_s = time.monotonic()
        readings = self.decoder.feed(data)
        self.undecoded_bytes = 0 if readings else self.undecoded_bytes + len(data)
        return readings

    def close(self) -> None:
        self.link.close()

    @property
    def hears_garbage(self) -> bool:
        return self.undecoded_bytes > 64 and time.monotonic() - self._heard_s < 3.0

    def explain_silence(self) -> str:
        if self.hears_garbage:
            return f"bytes arrive, but no {self.parameters.device} samples; {self.link.garbage_advice}"
        if not self.link.ready:
            return "still connecting; check that the sensor is on and near"
        advice = "" if self.parameters.configure else ", and that it is streaming ('configure' is false)"
        return f"nothing arrives; check the sensor's power, cable and baud rate{advice}"

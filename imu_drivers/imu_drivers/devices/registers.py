"""The part that all I2C chips share: finding the chip, setting it up and polling it."""

import time
from abc import abstractmethod
from collections.abc import Mapping
from typing import ClassVar

from imu_drivers.devices.base import Device
from imu_drivers.devices.parameters import DeviceParameters
from imu_drivers.links import READ_TIMEOUT_S, LinkError
from imu_drivers.links.i2c import I2cLink
from imu_drivers.reading import Reading

_POLLS_A_SAMPLE = 8


class RegisterDevice(Device):
    """A chip whose registers hold its newest sample. Scales and rate come from what the registers really say."""

    addresses: ClassVar[tuple[int, ...]]
    identity_register: ClassVar[int]
    identities: ClassVar[Mapping[int, str]]  # the `device` that drives each chip of the family
    reset_command: ClassVar[tuple[int, int]]
    reset_time_s: ClassVar[float]
    range_register: ClassVar[int]
    status_register: ClassVar[int]
    ready_mask: ClassVar[int]
    data_register: ClassVar[int]
    data_size: ClassVar[int]

    def __init__(self, parameters: DeviceParameters) -> None:
        super().__init__(parameters)
        self._link = I2cLink(parameters.port)
        self._range_setting = 0
        self._ready_s: float | None = None
        self._not_ready_s = 0.0

    @abstractmethod
    def settings(self) -> dict[int, int]:
        """The value to write to each register, in order."""

    @abstractmethod
    def adopt(self, settings: Mapping[int, int]) -> None:
        """Take the scales, `ranges` and `rate_hz` from the values that those registers hold."""

    @abstractmethod
    def decode(self, block: bytes) -> Reading: ...

    def open(self) -> None:
        self._link.open()

    def start(self) -> None:
        self._find_chip()
        if self.parameters.configure:
            self._link.write_byte(*self.reset_command)
            self.stopping.wait(self.reset_time_s)
            for register, value in self.settings().items():
                self._link.write_byte(register, value)
            self.stopping.wait(0.1)  # a gyro's first samples are wrong
        held = {register: self._link.read_byte(register) for register in self.settings()}
        if self.parameters.configure and held != self.settings():
            raise LinkError(f"{self.parameters.port}: the chip does not keep its settings; check its power and wiring")
        self.adopt(held)
        self._range_setting = held[self.range_register]
        self._ready_s = None

    def read(self) -> list[Reading]:
        period_s = 1 / self.rate_hz
        poll_s = min(period_s / _POLLS_A_SAMPLE, READ_TIMEOUT_S)
        due_s = (self._ready_s or 0.0) + period_s - poll_s
        time.sleep(min(max(due_s - time.monotonic(), 0.0), READ_TIMEOUT_S))
        now_s = time.monotonic()
        if self._link.read_byte(self.status_register) & self.ready_mask != self.ready_mask:
            self._not_ready_s = now_s
            time.sleep(poll_s)
            return []
        reading = self.decode(self._link.read_block(self.data_register, self.data_size))
        skipped = self._count_overwritten(time.monotonic(), period_s)
        # After a dip in its supply a chip can run on at its smallest range, and would read eight times too high.
        if self._link.read_byte(self.range_register) != self._range_setting:
            raise LinkError(f"{self.parameters.port}: the chip was reset; check its power and wiring")
        return [reading._replace(skipped=skipped)]

    def close(self) -> None:
        self._link.close()

    def explain_silence(self) -> str:
        advice = "check its power" if self.parameters.configure else "it may be asleep: set configure:=true"
        return f"the chip answers but does not measure; {advice}"

    def _count_overwritten(self, now_s: float, period_s: float) -> int:
        """Follows when the chip finishes its samples, to tell how many came and went while we were kept waiting."""
        last_s = now_s - period_s if self._ready_s is None else self._ready_s
        periods = max(1, int((now_s - last_s) / period_s))
        self._ready_s = min(now_s, max(last_s + periods * period_s, self._not_ready_s))
        return periods - 1

    def _find_chip(self) -> None:
        port, device = self.parameters.port, self.parameters.device
        silent, strangers = [], []
        for address in [self.parameters.i2c_address] if self.parameters.i2c_address else self.addresses:
            self._link.address = address
            try:
                identity = self._link.read_byte(self.identity_register)
            except LinkError as error:
                silent.append(error)
                continue
            found = self.identities.get(identity)
            if found == device:
                return
            advice = f"set device:={found}" if found else "check 'device' and 'i2c_address'"
            message = f"{port}: the chip at {address:#04x} is no {device} (its identity is {identity:#04x}); {advice}"
            strangers.append(LinkError(message))
        raise (strangers or silent)[0]

"""A private D-Bus with an emulated BlueZ and one sensor on it, so that the real bleak runs without a radio."""

import asyncio
import math
import struct
import subprocess
import threading
import time

from dbus_fast import Message, MessageType, Variant
from dbus_fast.aio import MessageBus

from support.imu_wire import swaying, wit_long_sample

ADDRESS = "02:00:00:00:00:01"
_ADAPTER = "/org/bluez/hci0"
_DEVICE = f"{_ADAPTER}/dev_{ADDRESS.replace(':', '_')}"
_SERVICE = f"{_DEVICE}/service000c"
_NOTIFY, _WRITE = f"{_SERVICE}/char000d", f"{_SERVICE}/char0010"
_SIGNATURES = {bool: "b", int: "n", list: "as", bytes: "ay", str: "s"}
_BUS_CONFIGURATION = """<busconfig><listen>{address}</listen><auth>EXTERNAL</auth><policy context="default">
<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>"""


def _variants(**values):
    return {name: Variant(_SIGNATURES[type(value)], value) for name, value in values.items()}


class EmulatedBluez:
    """A WitMotion: sends 100 Hz, four frames to a notification. Point DBUS_SYSTEM_BUS_ADDRESS at `address`."""

    _interval_s, _number = 0.04, 0

    def __init__(self, folder):
        self.address = f"unix:path={folder}/bus"
        self.powered, self.in_range, self.uuid_ending = True, True, "00805f9a34fb"
        self.connected = False
        self.commands = []
        self._configuration = folder / "bus.conf"
        self._scanning = self._notifying = False
        self._serving, self._stop = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()))

    def __enter__(self):
        self._configuration.write_text(_BUS_CONFIGURATION.format(address=self.address))
        command = ["dbus-daemon", f"--config-file={self._configuration}", "--nofork", "--print-address"]
        self._daemon = subprocess.Popen(command, stdout=subprocess.PIPE)
        self._daemon.stdout.readline()
        self._thread.start()
        assert self._serving.wait(30)
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()
        self._daemon.terminate()
        self._daemon.communicate()

    async def _serve(self):
        self._bus = await MessageBus(bus_address=self.address).connect()
        self._bus.add_message_handler(self._answer)
        await self._bus.request_name("org.bluez")
        self._serving.set()
        due_s = time.monotonic()
        while not self._stop.is_set():
            due_s += self._interval_s
            await asyncio.sleep(due_s - time.monotonic())
            payloads = self._payloads()
            if not self.in_range:
                self._connect(False)
            elif self._notifying:
                for payload in payloads:
                    self._announce(_NOTIFY, "GattCharacteristic1", Value=payload)
            elif self._scanning and not self.connected:
                self._announce(_DEVICE, "Device1", RSSI=-50)
        self._bus.disconnect()

    def _payloads(self):
        self._number += 4
        return [b"".join(wit_long_sample(*swaying(at)) for at in range(self._number - 4, self._number))]

    def _characteristics(self):
        """By path: UUID and flags. The first is the service."""
        found = {_SERVICE: ("ffe5", []), _NOTIFY: ("ffe4", ["notify"]), _WRITE: ("ffe9", ["write-without-response"])}
        return {
            path: (f"0000{short}-0000-1000-8000-{self.uuid_ending}", flags) for path, (short, flags) in found.items()
        }

    def _written(self, path, data, options):
        if path == _WRITE:
            self.commands.append(data)

    def _announce(self, path, interface, **values):
        body = [f"org.bluez.{interface}", _variants(**values), []]
        self._bus.send(
            Message.new_signal(path, "org.freedesktop.DBus.Properties", "PropertiesChanged", "sa{sv}as", body)
        )

    def _connect(self, connected):
        if connected != self.connected:
            self.connected, self._notifying = connected, False
            self._announce(_DEVICE, "Device1", Connected=connected, ServicesResolved=connected)

    def _objects(self):
        (_, (service, _)), *characteristics = self._characteristics().items()
        state = {"Connected": self.connected, "ServicesResolved": self.connected}
        return {
            _ADAPTER: {"org.bluez.Adapter1": _variants(Powered=self.powered, Roles=["central"])},
            _DEVICE: {"org.bluez.Device1": _variants(Address=ADDRESS, Alias="WT901BLE68", Adapter=_ADAPTER, **state)},
            _SERVICE: {"org.bluez.GattService1": _variants(UUID=service, Device=_DEVICE)},
            **{
                path: {"org.bluez.GattCharacteristic1": _variants(UUID=uuid, Service=_SERVICE, Flags=flags)}
                for path, (uuid, flags) in characteristics
            },
        }

    def _answer(self, call):
        if call.message_type != MessageType.METHOD_CALL:
            return None
        match call.member:
            case "GetManagedObjects":
                return Message.new_method_return(call, "a{oa{sa{sv}}}", [self._objects()])
            case "StartDiscovery" | "StopDiscovery":
                self._scanning = call.member == "StartDiscovery"
            case "Connect" | "Disconnect":
                self._connect(call.member == "Connect")
            case "StartNotify":
                self._notifying = call.path == _NOTIFY
            case "WriteValue":
                self._written(call.path, bytes(call.body[0]), call.body[1])
        return Message.new_method_return(call)


class EmulatedDot(EmulatedBluez):
    """An Xsens DOT as its specification has it. What that forbids is ignored, and noted in `violations`."""

    _interval_s = 0.03
    _SETTINGS = f"{_SERVICE}/char0014"

    def __init__(self, folder):
        super().__init__(folder)
        self.rate_hz, self.mode, self.measuring, self.largest_notification = 20, 2, False, 244
        self.violations = []
        self._clock_s, self._sampled_s = 2**32 / 1e6 - 1.0, None  # about to wrap

    def _characteristics(self):
        found = {_SERVICE: (2000, []), _NOTIFY: (2002, ["notify"])}
        found |= {_WRITE: (2001, ["read", "write"]), self._SETTINGS: (1002, ["read", "write"])}
        return {path: (f"1517{short}-4947-11e9-8646-d663bd873d93", flags) for path, (short, flags) in found.items()}

    def _written(self, path, data, options):
        if options["type"].value != "request" or len(data) != (3 if path == _WRITE else 32):
            self.violations.append(f"malformed {data.hex()}")
        elif path == self._SETTINGS:
            rate_hz = int.from_bytes(data[24:26], "little")
            if self.measuring or data[0] != 0x10 or rate_hz not in (1, 4, 10, 12, 15, 20, 30, 60):
                self.violations.append(f"settings {data.hex()}")
            else:
                self.rate_hz = rate_hz
        elif data[0] != 1 or (data[1] and not self._notifying):
            self.violations.append(f"control {data.hex()}")
        else:
            self.measuring, self.mode, self._sampled_s = bool(data[1]), data[2] if data[1] else self.mode, None

    def _payloads(self):
        if not (self.measuring and self.mode == 26):
            return []
        self._sampled_s, payloads = self._sampled_s or self._clock_s, []
        self._clock_s += self._interval_s
        while self._sampled_s + 1 / self.rate_hz <= self._clock_s:
            self._sampled_s += 1 / self.rate_hz
            self._number += 1
            gyro, accel = swaying(self._number)
            values = (0.6, 0.0, 0.8, 0.0, *accel, *map(math.degrees, gyro))
            payload = struct.pack("<I10f", round(self._sampled_s * 1e6) % 2**32, *values).ljust(63, b"\0")
            payloads.append(payload[: self.largest_notification])
        return payloads

"""A private D-Bus with an emulated BlueZ and one WitMotion on it, so that the real bleak runs without a radio."""

import asyncio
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
    """Sends 100 Hz, four frames to a notification. Point DBUS_SYSTEM_BUS_ADDRESS at `address`."""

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
        start_s, number = time.monotonic(), 0
        while not self._stop.is_set():
            number += 4
            await asyncio.sleep(start_s + number / 100 - time.monotonic())
            if not self.in_range:
                self._connect(False)
            elif self._notifying:
                frames = b"".join(wit_long_sample(*swaying(at)) for at in range(number - 4, number))
                self._announce(_NOTIFY, "GattCharacteristic1", Value=frames)
            elif self._scanning and not self.connected:
                self._announce(_DEVICE, "Device1", RSSI=-50)
        self._bus.disconnect()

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
        def gatt(short_uuid, **values):
            return _variants(UUID=f"0000{short_uuid}-0000-1000-8000-{self.uuid_ending}", **values)

        state = {"Connected": self.connected, "ServicesResolved": self.connected}
        return {
            _ADAPTER: {"org.bluez.Adapter1": _variants(Powered=self.powered, Roles=["central"])},
            _DEVICE: {"org.bluez.Device1": _variants(Address=ADDRESS, Alias="WT901BLE68", Adapter=_ADAPTER, **state)},
            _SERVICE: {"org.bluez.GattService1": gatt("ffe5", Device=_DEVICE)},
            _NOTIFY: {"org.bluez.GattCharacteristic1": gatt("ffe4", Service=_SERVICE, Flags=["notify"])},
            _WRITE: {"org.bluez.GattCharacteristic1": gatt("ffe9", Service=_SERVICE, Flags=["write-without-response"])},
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
            case "WriteValue" if call.path == _WRITE:
                self.commands.append(bytes(call.body[0]))
        return Message.new_method_return(call)

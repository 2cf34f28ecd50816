"""A Bluetooth LE device that sends notifications and takes writes, through bleak."""

import asyncio
import importlib.util
import re
from contextlib import suppress
from typing import Any

from gait_phase_common.errors import InputError
from imu_drivers.links import READ_TIMEOUT_S, LinkError

_CONNECT_TIMEOUT_S = 10.0
_DISCONNECT_TIMEOUT_S = 2.0
_FAREWELL_TIMEOUT_S = 0.5


def is_bluetooth_address(port: str) -> bool:
    """macOS hides a device's address behind a UUID."""
    return bool(re.fullmatch(r"(\w\w:){5}\w\w|\w{8}(-\w{4}){3}-\w{12}", port))


class BluetoothLink:
    """Its event loop runs only inside `read` and `close`, on the caller's thread. `farewell` is written last."""

    garbage_advice = "check 'device', and that 'port' is this sensor's address"

    def __init__(self, address: str, notify_uuid: str, write_uuid: str, farewell: bytes = b"") -> None:
        if importlib.util.find_spec("bleak") is None:
            raise InputError(f"{address}: Bluetooth needs bleak, the 'ble' extra; run 'pip install bleak'")
        self._address = address
        self._notify_uuid = notify_uuid
        self._write_uuid = write_uuid
        self._farewell = farewell
        self._loop: asyncio.AbstractEventLoop | None = None
        self.ready = False

    def open(self) -> None:
        self._received = bytearray()
        self._news = asyncio.Event()
        self._outgoing: asyncio.Queue[tuple[str, bytes]] = asyncio.Queue()
        self._loop = asyncio.new_event_loop()
        self._connection = self._loop.create_task(self._connect_and_serve())

    def read(self) -> bytes:
        assert self._loop is not None
        self._loop.run_until_complete(self._wait_for_news())
        data = bytes(self._received)
        self._received.clear()
        if not data and self._connection.done():
            failure = None if self._connection.cancelled() else self._connection.exception()
            raise LinkError(f"{self._address}: {self._explain(failure)}") from failure
        return data

    def write(self, data: bytes, uuid: str = "") -> None:
        self._outgoing.put_nowait((uuid or self._write_uuid, data))

    def close(self) -> None:
        loop, self._loop, self.ready = self._loop, None, False
        if loop is None:
            return
        # A sensor that is left connected stops advertising, and could not be found again.
        self._connection.cancel()
        loop.run_until_complete(asyncio.wait([self._connection], timeout=_DISCONNECT_TIMEOUT_S))
        remaining = asyncio.all_tasks(loop)
        for task in remaining:
            task.cancel()
        loop.run_until_complete(asyncio.gather(self._connection, *remaining, return_exceptions=True))
        loop.close()

    async def _wait_for_news(self) -> None:
        timer = asyncio.get_running_loop().call_later(READ_TIMEOUT_S, self._news.set)
        await self._news.wait()
        timer.cancel()
        self._news.clear()

    async def _connect_and_serve(self) -> None:
        from bleak import BleakClient

        connection = self._connection
        client = BleakClient(self._address, lambda _: self._on_disconnect(connection), timeout=_CONNECT_TIMEOUT_S)
        await client.connect()
        try:
            if client.services.get_characteristic(self._write_uuid) is None:
                raise LinkError("is another kind of device; check that 'port' is this sensor's address")
            await client.start_notify(self._notify_uuid, self._on_notification)
            self.ready = True
            while True:
                await self._send(client, *await self._outgoing.get())
        finally:
            self.ready = False
            if self._farewell and client.is_connected:
                with suppress(Exception):
                    await asyncio.wait_for(self._send(client, self._write_uuid, self._farewell), _FAREWELL_TIMEOUT_S)
            with suppress(Exception):  # each of bleak's backends fails in its own way on a dead link
                await client.disconnect()

    @staticmethod
    async def _send(client: Any, uuid: str, data: bytes) -> None:
        target = client.services.get_characteristic(uuid)
        await client.write_gatt_char(target, data, "write-without-response" not in target.properties)

    def _on_notification(self, _: object, data: bytearray) -> None:
        self._received += data
        self._news.set()

    def _on_disconnect(self, connection: "asyncio.Task[None]") -> None:
        if self.ready:
            connection.cancel()

    @staticmethod
    def _explain(failure: BaseException | None) -> str:
        from bleak.exc import BleakDeviceNotFoundError

        if failure is None:
            return "the Bluetooth link dropped; bring the sensor closer or charge it, and the driver will reconnect"
        if isinstance(failure, LinkError):
            return str(failure)
        if isinstance(failure, BleakDeviceNotFoundError | asyncio.TimeoutError):
            return "not found; switch the sensor on, close any phone app that holds it, and check the address"
        reason = failure.args[0] if failure.args and isinstance(failure.args[0], str) else failure
        return f"Bluetooth failed ({reason}); check that 'bluetoothctl show' lists a powered adapter"

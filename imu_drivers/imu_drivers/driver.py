"""Keeping a device connected and its samples flowing, on a thread of its own."""

import threading
import time

from imu_drivers.devices import find_device
from imu_drivers.intake import Intake, Report, Sink
from imu_drivers.links import LinkError
from imu_drivers.parameters import DriverParameters

_FIRST_RETRY_S, _LAST_RETRY_S = 0.1, 2.0
_RESTART_AFTER_S = 3.0
_PATIENCE_S = 2.0


class Driver:
    """Opens the port at once if it can, so that nothing sent from then on is missed; reads from `start` to `stop`."""

    def __init__(self, parameters: DriverParameters, sink: Sink) -> None:
        self._port = parameters.port
        self._device = find_device(parameters.device)(parameters)
        self._intake = Intake(parameters, sink, self._device.top_rate_hz)
        self._thread = threading.Thread(target=self._run, name=f"imu_driver {parameters.port}", daemon=True)
        self._problem = ""
        self._crash: Exception | None = None
        self._streams = 0
        self._opened_s = 0.0
        self._is_open = self._open()

    @property
    def has_orientation(self) -> bool:
        return self._device.has_orientation

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._device.stopping.set()
        if self._thread.ident is None:
            self._device.close()
        else:
            self._thread.join()

    def report(self) -> Report:
        """The sensor's state. A bug on the reading thread is raised here, rather than passing for silence."""
        if self._crash:
            raise self._crash
        report = self._intake.report(self._device.checksum_errors, self._explain_silence)
        report.values["reconnects"] = max(0, self._streams - 1)
        problem = self._problem
        return Report(problem, "", {**report.values, "rate_hz": 0.0}) if problem else report

    def _explain_silence(self) -> str:
        if not self._streams and time.monotonic() - self._opened_s < _PATIENCE_S:
            return f"{self._port}: waiting for the first sample"
        return f"{self._port}: {self._device.explain_silence()}"

    def _open(self) -> bool:
        try:
            self._device.open()
        except LinkError as error:
            self._problem = str(error)
            self._device.close()
            return False
        self._opened_s = time.monotonic()
        return True

    def _run(self) -> None:
        try:
            retry_s = _FIRST_RETRY_S
            while True:
                streams = self._streams
                if self._is_open:
                    self._serve_connection()
                retry_s = _FIRST_RETRY_S if self._streams > streams else min(2 * retry_s, _LAST_RETRY_S)
                if self._device.stopping.wait(retry_s):
                    return
                self._is_open = self._open()
        except Exception as error:
            self._crash = error

    def _serve_connection(self) -> None:
        try:
            self._device.start()
            self._intake.begin(self._device.rate_hz, self._device.ranges)
            self._problem = ""
            self._stream()
        except LinkError as error:
            self._problem = str(error)
        finally:
            self._device.close()
        self._intake.accept((), flush=True)

    def _stream(self) -> None:
        device, started_s, flowing = self._device, time.monotonic(), False
        while not device.stopping.is_set():
            readings = device.read()
            self._intake.accept(readings, age_s=device.age_s)
            if readings:
                self._streams += not flowing
                flowing = True
            elif (
                device.restarts_when_silent
                and min(self._intake.silent_s, time.monotonic() - started_s) > _RESTART_AFTER_S
            ):
                raise LinkError(self._explain_silence())

"""Dephy's closed C library, which flexsea downloads, and the motors behind it. All Python above it is the real one."""

import time
from collections import defaultdict
from types import SimpleNamespace

import yaml

CURRENT, IMPEDANCE, STOPPED = 2, 3, 4
_FIELDS = ("mot_ang", "mot_vel", "mot_cur", "temperature", "status_ex")
_SUCCESS = _ACTPACK = 0


class Motor:
    """`commands` has (time, controller, value), and `gains` (time, k, b). `on_read` may stall or fail a read."""

    def __init__(self):
        self.commands, self.gains, self.reads, self.status = [], [], 0, 0
        self.is_open = self.streaming = False
        self.on_read = lambda: None

    def values(self, controller):
        return [value for _, used, value in self.commands if used == controller]

    def library(self):
        def switch(name, value, result=_SUCCESS):
            return lambda *_: setattr(self, name, value) or result

        def command(_, controller, value):
            self.commands.append((time.monotonic(), controller.value, value))
            return _SUCCESS

        def set_gains(_, kp, ki, kd, k, b, ff):
            self.gains.append((time.monotonic(), k, b))
            return _SUCCESS

        def read(_, state):
            self.on_read()
            self.reads += 1
            state._obj.temperature, state._obj.status_ex = 25, self.status
            return _SUCCESS

        return SimpleNamespace(
            fxOpen=switch("is_open", True, result=7),
            fxClose=switch("is_open", False),
            fxIsOpen=lambda _: self.is_open,
            fxStartStreaming=switch("streaming", True),
            fxStopStreaming=switch("streaming", False),
            fxIsStreaming=lambda _: self.streaming,
            fxGetAppType=lambda _: _ACTPACK,
            fxSendMotorCommand=command,
            fxSetGains=set_gains,
            fxReadDevice=read,
            fxReadDeviceAll=lambda *_: 0,
        )


def install(monkeypatch, folder):
    """Put what flexsea would download in its place. Returns the motors, in the order of their opening."""
    from flexsea import device
    from flexsea.utilities import constants, firmware

    motors = defaultdict(Motor)
    (folder / "7.2.0").mkdir()
    (folder / "7.2.0" / "actpack.yaml").write_text(yaml.safe_dump(dict.fromkeys(_FIELDS, "c_int")))
    for name in ("dephyPath", "legacyDeviceSpecsPath"):
        monkeypatch.setattr(constants, name, folder)
    monkeypatch.setattr(firmware, "get_available_firmware_versions", lambda *_: ["7.2.0"])
    monkeypatch.setattr(device, "get_c_library", lambda *_: (motors[len(motors)].library(), "emulated"))
    return motors

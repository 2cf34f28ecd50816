"""The LSL driver against real outlets in another process. liblsl is told to speak to 127.0.0.1 alone."""

import math
import os
import secrets
import shutil
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest

from gait_phase_common.errors import InputError
from support.shared import ROOT

pytestmark = pytest.mark.skipif(not find_spec("pylsl"), reason="needs the 'lsl' extra")

LOOPBACK = """[ports]
IPv6 = disable
MulticastPort = {port}
BasePort = {base}
PortRange = 24
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
AddressesOverride = {{127.0.0.1}}
[lab]
KnownPeers = {{127.0.0.1}}
SessionID = {session}
[tuning]
MulticastMinRTT = 0.05
UnicastMinRTT = 0.05
[log]
level = -2
"""
# A clock an hour ahead, as on another computer, where this machine allows it.
OTHER_CLOCK = ["unshare", "--map-root-user", "--time", "--monotonic", "3600", "--fork"]
BY_PLACE = {"columns": ("skip", "gyro_x", "gyro_y", "gyro_z", "accel_x", "accel_y", "accel_z")}


@pytest.fixture(scope="module", autouse=True)
def loopback(tmp_path_factory):
    """liblsl reads its settings once in a process."""
    port, path = 21_000 + os.getpid() % 300 * 30, tmp_path_factory.mktemp("lsl") / "lsl_api.cfg"
    path.write_text(LOOPBACK.format(port=port, base=port + 1, session=secrets.token_hex(8)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LSLAPICFG", str(path))
        yield


@pytest.fixture
def send():
    allowed = shutil.which("unshare") and not subprocess.run([*OTHER_CLOCK, "true"], capture_output=True).returncode
    command, senders = [*(OTHER_CLOCK if allowed else []), sys.executable, ROOT / "test/support/lsl_outlet.py"], []

    def start():
        senders.append(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        senders[-1].stdout.readline()
        return senders[-1]

    yield start
    for sender in senders:
        if sender.poll() is None:
            sender.communicate(timeout=20)


def test_streams_are_read_on_this_computers_clock_and_found_again(send, drive):
    sender = send()
    labelled, lost, unclear = (drive("lsl", name) for name in ("foot", "absent", "bare"))
    bare, bunched = (
        drive("lsl", name, gyro_unit="deg/s", accel_unit="g", **BY_PLACE) for name in ("bare-1", "bunched")
    )
    assert "foot (source id foot-1)" in lost.wait_for_error("no such LSL stream")
    unclear.wait_for_error("has 7 channels; set 'columns'")
    bunched.wait_for_samples(130)
    for driver in (labelled, bare):
        driver.wait_for_samples(1)
        stamps_s, readings = np.array(driver.stamps_ns[:100]) / 1e9, driver.readings[:100]
        errors_s = (stamps_s - [math.degrees(reading.gyro[2]) for reading in readings[: len(stamps_s)]] + 30) % 60 - 30
        assert abs(np.median(errors_s)) < 0.01
        assert (readings[0].gyro[0], readings[0].accel[2]) == pytest.approx((math.pi / 2, 9.80665))
    assert np.percentile(np.diff(bunched.stamps_ns[-40:]), [20, 80]) == pytest.approx(1e7, rel=0.6)

    sender.communicate(timeout=20)
    labelled.wait_for_error("LSL stream")
    send()
    labelled.wait_for_samples(5)
    assert (np.diff(labelled.stamps_ns) > 0).all() and labelled.report().values["reconnects"] == 1
    for driver in (labelled, lost, unclear, bare, bunched):
        driver._device.stopping.set()  # so that they end side by side


def test_without_pylsl_the_extra_is_named(drive, monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    with pytest.raises(InputError, match="pip install pylsl"):
        drive("lsl", "foot")

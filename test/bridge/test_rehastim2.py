"""The stimulator's driver, over a real pseudo-terminal."""

import errno
import os
import select
import termios
from contextlib import ExitStack, nullcontext
from types import SimpleNamespace

import pytest
import serial
from hypothesis import given
from hypothesis import strategies as st

from exo_controller_bridge.gait import Now
from exo_controller_bridge.outputs import rehastim2
from exo_controller_bridge.outputs.base import OutputError
from exo_controller_bridge.outputs.parameters import Rehastim2Parameters
from exo_controller_bridge.outputs.rehastim2 import CONNECT_TIMEOUT_S, Rehastim2
from exo_controller_bridge.outputs.sciencemode2 import RESULTS, Code, Decoder, Frame, channel_list, single_pulses
from exo_controller_bridge.safety.supervisor import Command
from gait_phase_common.parameters import ParameterError
from support.bridge import Rig
from support.rehastim2 import BUSY, TRANSFER_ERROR, EmulatedRehastim2
from support.terminal import stall_after_writes

PERIOD_S = Rig.DT_S
DOCUMENTED = {
    "F0 81 47 81 56 00 01 01 0F": Frame(0, Code.INIT, b"\x01"),
    "F0 81 49 81 57 00 04 0F": Frame(0, Code.WATCHDOG),
    "F0 81 7F 81 56 00 02 00 0F": Frame(0, Code.INIT_ACK, b"\0"),
    "F0 81 91 81 57 02 22 0F": Frame(2, Code.STOP_CHANNEL_LIST),
    "F0 81 BE 81 5C 00 1E 00 01 00 0D 00 30 00 0F": Frame(0, Code.INIT_CHANNEL_LIST, channel_list([1], 40)),
    "F0 81 4D 81 53 01 20 00 01 2C 14 0F": Frame(1, Code.START_CHANNEL_LIST, single_pulses([(300, 20)])),
    "F0 81 5A 81 52 02 20 00 01 2C 81 5A 0F": Frame(2, Code.START_CHANNEL_LIST, single_pulses([(300, 15)])),
    "F0 81 85 81 56 01 21 00 0F": Frame(1, Code.START_CHANNEL_LIST + 1, b"\0"),
    "F0 81 1A 81 56 01 26 FE 0F": Frame(1, Code.ERROR, b"\xfe"),
}
frames = st.builds(Frame, st.integers(0, 255), st.integers(0, 255), st.binary(max_size=32))


@pytest.mark.parametrize("text", DOCUMENTED)
def test_frames_are_as_documented(text):
    assert DOCUMENTED[text].encode() == bytes.fromhex(text)
    assert Decoder().feed(bytes.fromhex(text)) == [DOCUMENTED[text]]


@given(st.lists(frames, max_size=5), st.integers(1, 20))
def test_frames_survive_any_split(sent, size):
    stream, decoder = b"".join(frame.encode() for frame in sent), Decoder()
    assert [frame for at in range(0, len(stream), size) for frame in decoder.feed(stream[at : at + size])] == sent


@given(frames, st.integers(1, 40), st.binary(max_size=20))
def test_a_cut_frame_or_garbage_does_not_hide_an_error_report(cut, length, garbage):
    error = Frame(1, Code.ERROR, b"\xfe")
    assert Decoder().feed(garbage + cut.encode()[:length] + error.encode())[-1] == error


def test_a_frame_with_a_wrong_crc_is_dropped():
    assert Decoder().feed(bytes.fromhex("F0 81 85 81 56 01 21 01 0F")) == []


class Bench:
    """The driver and the device on one clock, which moves a period with each command, whatever the machine's load."""

    def __init__(self, device, channels=(1,), **values):
        self.device, self.channels = device, channels
        self.driver = Rehastim2(lambda: Rehastim2Parameters(port=device.port, **values), channels)
        self.driver.activate()

    def send(self, intensity):
        self.driver.send(Command(dict.fromkeys(self.channels, intensity), False), Now(0.0, self.device.now_s))
        self.device.wait(PERIOD_S)

    def send_until(self, intensity, condition):
        deadline_s = self.device.now_s + 2 * CONNECT_TIMEOUT_S
        while not condition():
            assert self.device.now_s < deadline_s
            self.send(intensity)

    def stimulate(self, expected_ma):
        self.send_until(0.0, lambda: self.device.delivering_ma)
        self.send_until(1.0, lambda: self.device.delivering_ma == expected_ma)

    def fails_with(self, words):
        with pytest.raises(OutputError, match=words):
            self.send_until(0.5, lambda: False)


class SteppedDevice(EmulatedRehastim2):
    def __init__(self, **options):
        self.now_s = 0.0
        super().__init__(clock=lambda: self.now_s, **options)

    def wait(self, seconds):
        for _ in range(round(seconds / 0.002)):
            if self._running:
                self.serve()
                select.select([self._slave], [], [], 0)  # makes the terminal pass on what it holds
            self.now_s += 0.002


@pytest.fixture
def plug_in(monkeypatch):
    with ExitStack() as cleanup:

        def plug_in(**options):
            device = SteppedDevice(**options)
            cleanup.callback(device.unplug)
            monkeypatch.setattr(rehastim2, "time", SimpleNamespace(monotonic=lambda: device.now_s, sleep=device.wait))
            return device

        yield plug_in


@pytest.fixture
def device(plug_in):
    return plug_in()


def assert_stopped(device):
    assert device.frames[-1].code == Code.STOP_CHANNEL_LIST and device.delivering_ma is None


@pytest.mark.parametrize("reply_s", [(0.002, 0.024), (0.01, 0.024), (0.002, 0.098)])
@pytest.mark.parametrize("ramp_down_s", [0.1, 0.0])
def test_a_minute_s_walk_gets_every_burst_and_never_finds_the_device_busy(plug_in, reply_s, ramp_down_s):
    device, rig = plug_in(reply_s=reply_s), Rig("fes", {"fes.ramp_down_s": [ramp_down_s]}, stride_s=1.07)
    bench = Bench(device, current_ma=(25,))
    bench.send_until(0.0, lambda: device.delivering_ma)
    wanted, delivered_ma = [], []
    for command in rig.run(60):
        bench.send(command.values[1])
        wanted.append(command.values[1])
        delivered_ma.append(device.delivering_ma[0])
    assert device.refusals == []
    lag = round(2 * reply_s[1] / PERIOD_S) + 2  # the pending reply, then the new command's own
    for level, current_ma in ((0.0, 0), (1.0, 24)):
        steady = [at for at in range(lag, len(wanted)) if set(wanted[at - lag : at + 1]) == {level}]
        assert len(steady) > 20 and {delivered_ma[at] for at in steady} == {current_ma}


@pytest.mark.parametrize("reply_s", [0.024, 0.098])
def test_a_stop_waits_for_the_pending_reply(plug_in, reply_s):
    device = plug_in(reply_s=(reply_s, reply_s))
    bench = Bench(device, current_ma=(20,))
    bench.stimulate((20,))
    bench.send_until(0.5, lambda: device.currents_ma[-1] == (10,))
    bench.driver.deactivate()
    assert_stopped(device)
    assert device.refusals == []


@pytest.mark.parametrize("result", [BUSY, TRANSFER_ERROR])
def test_any_command_that_was_not_carried_out_is_sent_again_but_not_for_ever(device, result):
    device.next_results = [result, 0, result, 0, result]
    bench = Bench(device, current_ma=(20,))
    bench.stimulate((20,))
    device.next_results, ended_s = [result], device.now_s
    bench.send_until(0.0, lambda: device.delivering_ma == (0,))
    assert device.now_s - ended_s < 0.1
    device.next_results = [result]
    bench.driver.deactivate()
    assert_stopped(device)
    assert device.refusals == [result] * 5

    bench = Bench(device, current_ma=(20,))
    bench.stimulate((20,))
    device.results[Code.START_CHANNEL_LIST] = result
    bench.fails_with(RESULTS[result])
    assert_stopped(device)


@pytest.mark.parametrize(("set_ma", "most_ma"), [(1, 0), (15, 14), (20, 20), (127, 126), (130, 126)])
def test_the_current_keeps_to_the_device_s_steps_and_never_exceeds_its_setting(device, set_ma, most_ma):
    bench = Bench(device, current_ma=(set_ma,))
    bench.send_until(0.0, lambda: device.delivering_ma)
    for step in range(400):
        bench.send(min(1.0, step / 390))
    assert device.refusals == [] and max(device.currents_ma) == (most_ma,)


@pytest.mark.parametrize("obeys", [True, False])
def test_the_latency_timer_is_shortened_or_the_port_is_refused(device, tmp_path, monkeypatch, obeys):
    timer = tmp_path / os.path.basename(device.port) / "device" / "latency_timer"
    timer.parent.mkdir(parents=True)
    timer.write_text("16\n")
    monkeypatch.setattr(rehastim2, "_TERMINALS", tmp_path)
    # A pseudo-terminal has no timer. This is what Linux's driver for FTDI chips does.
    monkeypatch.setattr(serial.Serial, "set_low_latency_mode", lambda _, low: low and obeys and timer.write_text("1\n"))
    with nullcontext() if obeys else pytest.raises(OutputError, match="latency timer stays at 16 ms"):
        Bench(device).stimulate((0,))


def test_a_session_sets_up_scales_each_channel_and_stops(device):
    bench = Bench(device, channels=(3, 1), current_ma=(30, 15), pulse_width_us=(200, 300))
    bench.stimulate((14, 30))
    bench.send_until(0.2, lambda: device.currents_ma[-1] == (2, 6))
    bench.driver.deactivate()
    assert_stopped(device)
    assert device.received.startswith(bytes.fromhex("F0 81 7F 81 56 00 02 00 0F"))
    assert device.data_of(Code.INIT_CHANNEL_LIST) == [bytes.fromhex("00 05 00 0D 00 30 00")]
    assert device.data_of(Code.START_CHANNEL_LIST)[-1] == bytes.fromhex("00 01 2C 02 00 00 C8 06")


def test_a_port_serves_one_session_after_another(device):
    for current_ma in (10, 20, 30):
        bench = Bench(device, current_ma=(current_ma,))
        bench.stimulate((current_ma,))
        assert device.speed == termios.B460800
        bench.driver.deactivate()
        assert_stopped(device)


def test_a_port_that_refuses_its_settings_is_named_and_let_go(device, monkeypatch):
    def refuse(*_):
        raise termios.error(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as patch, pytest.raises(OutputError, match=device.port):
        patch.setattr(termios, "tcsetattr", refuse)
        Bench(device)
    Bench(device).stimulate((0,))


def test_the_current_is_zero_until_it_is_set(device):
    bench = Bench(device, reply_timeout_s=1.0)
    bench.stimulate((0,))
    bench.send_until(1.0, lambda: len(device.currents_ma) > 1)
    assert set(device.currents_ma) == {(0,)}


def test_a_session_does_not_join_a_burst_half_way(device):
    Bench(device, current_ma=(20,)).send_until(1.0, lambda: device.currents_ma)
    assert device.currents_ma == [(0,)]


def test_the_keep_alive_ends_when_commands_do(device):
    bench = Bench(device, current_ma=(20,))
    bench.stimulate((20,))
    bench.send_until(1.0, lambda: device.data_of(Code.WATCHDOG))
    heard = device.received
    device.wait(1.3)
    assert device.received == heard and device.delivering_ma is None


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (Frame(1, Code.ERROR, b"\xff"), "emergency switch"),
        (Frame(1, Code.ERROR, b"\xfe"), "electrode"),
        (Frame(1, Code.UNKNOWN_COMMAND, b"\x20"), "does not know command 32"),
        (Frame(0, Code.INIT, b"\x01"), "has reset"),
    ],
)
def test_a_report_from_the_device_stops_it_and_says_why(device, frame, words):
    bench = Bench(device, current_ma=(20,))
    bench.stimulate((20,))
    device.send(frame)
    bench.fails_with(words)
    assert_stopped(device)


def test_a_stall_of_the_process_is_no_fault_of_the_device(device, monkeypatch):
    written = stall_after_writes(monkeypatch, 0.01)
    Bench(device, current_ma=(20,)).stimulate((20,))
    assert written and len(device.data_of(Code.STOP_CHANNEL_LIST)) == 1


def test_a_full_port_is_a_fault_and_is_not_waited_for(device):
    bench = Bench(device, current_ma=(20,))
    bench.stimulate((20,))
    device.block_port()
    bench.fails_with("takes no more bytes")


def test_a_frame_that_fits_only_in_part_is_a_fault_and_is_followed_by_a_stop(device, monkeypatch):
    bench = Bench(device, current_ma=(20,))
    bench.stimulate((20,))
    write, half_intensity = os.write, single_pulses([(300, 10)])
    monkeypatch.setattr(os, "write", lambda port, data: write(port, data[:5] if half_intensity in data else data))
    bench.fails_with("takes no more bytes")
    assert_stopped(device)


def test_a_refusal_stops_it(device):
    device.results[Code.INIT_CHANNEL_LIST] = -2
    Bench(device, current_ma=(20,)).fails_with("parameter error")
    assert device.currents_ma == []


def test_a_missing_reply_stops_it(device):
    device.results[Code.START_CHANNEL_LIST] = None
    bench = Bench(device)
    bench.send_until(0.0, lambda: device.currents_ma)
    bench.fails_with("no reply to START_CHANNEL_LIST")
    assert_stopped(device)


def test_a_silent_unplugged_or_missing_device_is_named(plug_in, tmp_path):
    Bench(plug_in(calls=False)).fails_with("does not call")

    device = plug_in()
    bench = Bench(device)
    bench.stimulate((0,))
    device.unplug()
    bench.fails_with(device.port)

    with pytest.raises(OutputError, match="absent"):
        Rehastim2(lambda: Rehastim2Parameters(port=str(tmp_path / "absent")), (1,)).activate()


def test_channels_and_currents_must_fit_the_device():
    with pytest.raises(ParameterError, match="1 to 8"):
        Rehastim2(Rehastim2Parameters, (9,))
    with pytest.raises(ParameterError, match="current_ma"):
        Rehastim2(lambda: Rehastim2Parameters(current_ma=(1, 2, 3)), (1, 2))

"""Our RehaStim2 frames against an independent implementation's."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exo_controller_bridge.outputs.sciencemode2 import Code, Decoder, Frame, channel_list, single_pulses

library = pytest.importorskip("pysciencemode", reason="runs in exo_controller_bridge/test_peers.sh")

# The library also escapes these two in data, which the protocol allows, and alters these packet numbers.
ALSO_ESCAPED = {0x55, 0x0A}
numbers = st.integers(0, 255).filter(lambda number: number not in {0xF0, 0x0F, 0x81, *ALSO_ESCAPED})
pulses = st.dictionaries(st.integers(1, 8), st.tuples(st.integers(20, 500), st.integers(0, 130)), min_size=1)


def assert_same(ours, their_bytes):
    assert Decoder().feed(their_bytes) == [ours]
    if not ALSO_ESCAPED & set(ours.data):
        assert ours.encode() == their_bytes


@given(numbers, pulses, st.sampled_from([20, 25, 40, 50, 125, 1000]))
def test_set_up_and_update_frames_match(number, by_channel, period_ms):
    by_channel = dict(sorted(by_channel.items()))
    channels = [
        library.Channel(
            mode=library.Modes.SINGLE,
            no_channel=channel,
            amplitude=current_ma,
            pulse_width=width_us,
            device_type=library.Device.Rehastim2,
        )
        for channel, (width_us, current_ma) in by_channel.items()
    ]
    # Its constructor opens a port and starts threads; only its frame builders are wanted.
    theirs = library.Rehastim2.__new__(library.Rehastim2)
    theirs.packet_count, theirs.stimulation_interval, theirs.inter_pulse_interval = number, period_ms, 8
    theirs.low_frequency_factor = theirs.electrode_number_low_frequency = 0
    theirs.electrode_number = library.utils.calc_electrode_number(channels)
    theirs.set_stimulation_signal(channels)

    set_up = Frame(number, Code.INIT_CHANNEL_LIST, channel_list(by_channel, 1000 / period_ms))
    assert_same(set_up, theirs._packet_init_stimulation())
    update = Frame(number, Code.START_CHANNEL_LIST, single_pulses(by_channel.values()))
    assert_same(update, theirs._packet_start_stimulation())


@given(numbers)
def test_the_short_frames_match(number):
    build = library.utils.packet_construction
    assert_same(Frame(number, Code.INIT_ACK, b"\0"), build(number, "InitAck", [0]))
    assert_same(Frame(number, Code.WATCHDOG), build(number, "Watchdog"))
    assert_same(Frame(number, Code.STOP_CHANNEL_LIST), build(number, "StopChannelListMode"))

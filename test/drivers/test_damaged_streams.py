"""What every decoder of a byte stream promises."""

import math
import pickle
import random
import struct
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imu_drivers.devices.mip import MipDecoder
from imu_drivers.devices.text_lines import MOTION_COLUMNS, LineDecoder
from imu_drivers.devices.witmotion_frames import WitMotionDecoder
from support import imu_wire
from support.imu_wire import number_of, swaying

FORMATS = {
    "mip": (MipDecoder, lambda gyro, accel: imu_wire.mip_sample(gyro, accel, 1.0)),
    "witmotion_short": (WitMotionDecoder, imu_wire.wit_short_sample),
    "witmotion_long": (WitMotionDecoder, imu_wire.wit_long_sample),
    "lines": (lambda: LineDecoder(MOTION_COLUMNS, "m/s2", "rad/s"), imu_wire.csv_line),
}
every_format = pytest.mark.parametrize("name", FORMATS)


def packets(name, count=12):
    return [FORMATS[name][1](*swaying(number)) for number in range(count)]


def decode(name, *pieces):
    decoder = FORMATS[name][0]()
    readings = decoder.idle(1.0)
    for piece in pieces:
        readings += decoder.feed(piece)
    return readings + decoder.idle(1.0), decoder.checksum_errors


def motions(readings):
    return [reading[:2] for reading in readings]


def cut(data, places):
    return [data[start:end] for start, end in pairwise([0, *sorted(places), len(data)])]


@every_format
@given(places=st.lists(st.integers(0, 600)), noise=st.binary(max_size=60))
def test_where_the_stream_is_cut_makes_no_difference(name, places, noise):
    sent = packets(name)
    data = b"".join([*sent[:5], noise, *sent[5:]])
    assert decode(name, *cut(data, places))[0] == decode(name, data)[0]


@every_format
def test_joining_a_running_stream_at_any_byte(name):
    sent = packets(name)
    whole = motions(decode(name, *sent)[0])
    for start in range(1, len(sent[0])):
        decoder = FORMATS[name][0]()
        readings = decoder.feed(b"".join(sent)[start:]) + decoder.idle(1.0)
        assert motions(readings) == whole[1:]


@every_format
@pytest.mark.parametrize("seed", range(20))
def test_noise_between_packets_costs_none(name, seed):
    generator, sent = random.Random(seed), packets(name)
    ending = b"\n" if name == "lines" else b""
    noisy = [generator.randbytes(generator.randrange(300)) + ending + packet for packet in sent]
    assert motions(decode(name, *noisy)[0]) == motions(decode(name, *sent)[0])


@every_format
def test_a_packet_cut_at_any_byte_costs_only_itself(name):
    sent = packets(name)
    whole = motions(decode(name, *sent)[0])
    # A line that lost its end takes the next with it, and one cut inside its last number cannot be told at all.
    ending, last = (b"\n", sent[5].rindex(b",")) if name == "lines" else (b"", len(sent[5]) - 1)
    for length in range(1, last + 1):
        readings, _ = decode(name, b"".join([*sent[:5], sent[5][:length] + ending, *sent[6:]]))
        assert motions(readings) in (whole, whole[:5] + whole[6:]), length


@pytest.mark.parametrize("name", ["mip", "witmotion_short"])
def test_any_flipped_bit_costs_only_its_packet_and_is_counted(name):
    sent = packets(name)
    whole = motions(decode(name, *sent)[0])
    for at in range(22 if name == "witmotion_short" else len(sent[5])):
        for bit in range(8):
            damaged = bytearray(sent[5])
            damaged[at] ^= 1 << bit
            readings, errors = decode(name, b"".join([*sent[:5], damaged, *sent[6:]]))
            assert motions(readings) == whole[:5] + whole[6:]
            assert errors == 1 or at in (0, 1, 11, 12), "only a damaged header may pass for noise"


@pytest.mark.parametrize("name", ["mip", "witmotion_short", "lines"])
def test_a_damaged_sample_keeps_its_place_in_the_numbering(name):
    sent = packets(name)
    sent[5] = sent[5][:16] + b"x" + sent[5][17:]
    readings, _ = decode(name, *sent)
    assert [(number_of(reading.accel[0]), reading.skipped) for reading in readings if reading.skipped] == [(6, 1)]


def test_a_false_mip_header_does_not_hold_up_later_packets():
    assert len(MipDecoder().feed(b"\x75\x65\x80\xff" + packets("mip")[0])) == 1


def test_a_cut_witmotion_frame_whose_checksum_holds_by_chance_is_still_dropped():
    sent = packets("witmotion_short")
    whole = motions(decode("witmotion_short", *sent)[0])
    for value in range(256):  # one of these completes the checksum with bytes of the next frame
        stump = sent[5][:11] + bytes([0x55, 0x52, value, 0])
        readings, _ = decode("witmotion_short", b"".join([*sent[:5], stump, *sent[6:]]))
        assert motions(readings) == whole[:5] + whole[6:]


@pytest.mark.parametrize("word", [0x5555, 0x5155, 0x5255, 0x6155, 0x7155, 0x5500])
def test_witmotion_data_that_looks_like_a_header_is_data(word):
    words = struct.pack("<9h", *[word] * 9)
    short = b"".join(imu_wire.wit_frame(kind, words[:8]) for kind in (0x51, 0x52, 0x53))
    for name, packet in [("witmotion_short", short), ("witmotion_long", b"\x55\x61" + words)]:
        data = b"".join(packets(name, 2)) + packet * 10
        readings, errors = decode(name, *cut(data, range(len(data))))
        assert (len(readings), errors) == (12, 0)


@every_format
@pytest.mark.parametrize("pattern", [None, b"\x75\x65\x80\xff", b"\x55\x51", b"\x55", b"1,", b"a"])
def test_endless_garbage_gives_nothing_and_takes_no_memory(name, pattern):
    generator, decoder = random.Random(1), FORMATS[name][0]()
    for _ in range(50):
        assert decoder.feed(pattern * 250 if pattern else generator.randbytes(4000)) == []
    assert len(pickle.dumps(decoder)) < 2500


@given(
    fields=st.lists(st.tuples(st.sampled_from([3, 4, 5, 10, 12, 0x12, 0xD5, 0xF1]), st.binary(max_size=18)), max_size=6)
)
def test_intact_mip_packets_with_any_fields_give_finite_samples_or_none(fields):
    for descriptor_set in (0x01, 0x80, 0x82):
        data = imu_wire.mip_packet(descriptor_set, *fields) + packets("mip")[0]
        for reading in MipDecoder().feed(data):
            assert math.isfinite(
                sum([*reading.gyro, *reading.accel, *(reading.orientation or ()), reading.time_s or 0])
            )


@pytest.mark.parametrize("value", [math.nan, math.inf, 1e30])
def test_a_microstrain_sample_that_is_no_measurement_is_dropped(value):
    assert MipDecoder().feed(imu_wire.mip_sample((value, 0, 0), (0, 0, 9.8), 1.0)) == []

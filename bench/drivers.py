"""Speed of the decoders, and accuracy of the stamps. Both use simulated streams."""

import csv
import io
import random
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator

import numpy as np

from bench.common import ROOT, print_table
from imu_drivers.devices import DEVICES
from imu_drivers.devices.base import Decoder
from imu_drivers.devices.mip import MipDecoder
from imu_drivers.devices.text_lines import MOTION_COLUMNS, LineDecoder
from imu_drivers.devices.witmotion_frames import WitMotionDecoder
from imu_drivers.parameters import DriverParameters

sys.path.append(str(ROOT / "test"))  # the tests' simulated sensors and links
from support import deliveries, imu_wire

_MOTIONS = [imu_wire.swaying(number) for number in range(10_000)]


def _samples_a_second(work: Callable[[], object]) -> float:
    """The best of three runs, in the processor's own time."""
    times_s = []
    for _ in range(3):
        start_s = time.process_time()
        work()
        times_s.append(time.process_time() - start_s)
    return len(_MOTIONS) / min(times_s)


def _memory_on_garbage_kb(decoder: Decoder) -> float:
    generator = random.Random(0)
    tracemalloc.start()
    for _ in range(2500):
        decoder.feed(generator.randbytes(4000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1000


def _decoders() -> Iterator[tuple[str, int, float, str]]:
    """Name, the device's top rate, samples a second, and memory on garbage."""
    for name, top_hz, decoder, encode in [
        ("microstrain", 1000, MipDecoder(), lambda *motion: imu_wire.mip_sample(*motion, 1.0, (4, 5, 0x0A, 0xD5))),
        ("witmotion, 11-byte", 200, WitMotionDecoder(), imu_wire.wit_short_sample),
        ("witmotion, 20-byte", 200, WitMotionDecoder(), imu_wire.wit_long_sample),
        ("serial_csv", 1000, LineDecoder(MOTION_COLUMNS, "m/s2", "rad/s"), imu_wire.csv_line),
    ]:
        packets = [encode(*motion) for motion in _MOTIONS]
        speed = _samples_a_second(lambda decoder=decoder, packets=packets: list(map(decoder.feed, packets)))
        yield name, top_hz, speed, f"{_memory_on_garbage_kb(decoder):.0f} kB"
    for name, top_hz in [("lsm6dsm", 6660), ("mpu9250", 8000), ("mpu6050", 8000)]:
        chip = DEVICES[name](DriverParameters(device=name, port="unopened"))
        chip.adopt(chip.settings())
        blocks = [random.Random(seed).randbytes(chip.data_size) for seed in range(len(_MOTIONS))]
        speed = _samples_a_second(lambda chip=chip, blocks=blocks: list(map(chip.decode, blocks)))
        yield name, top_hz, speed, "no buffer"


def _stamps() -> Iterator[tuple[str, ...]]:
    taken_s = np.arange(12_000) / 100.5
    for link, shortest_s, longest_s in [("USB, 1 to 16 ms", 0.001, 0.016), ("Bluetooth, 40 to 50 ms", 0.04, 0.05)]:
        arrivals_s = deliveries.bunched(taken_s, shortest_s, longest_s)
        for clock, stamps_s in [
            ("arrival time", arrivals_s),
            ("device's clock", deliveries.stamp(taken_s, arrivals_s, np.arange(12_000) / 100).stamp_s),
            ("fitted clock", deliveries.stamp(taken_s, arrivals_s).stamp_s),
        ]:
            step_ms, offset_ms = np.abs(np.diff(stamps_s - taken_s)) * 1000, np.abs(stamps_s - taken_s) * 1000
            yield link, clock, *(f"{value:.2f}" for value in (step_ms.max(), np.median(offset_ms), offset_ms.max()))


def main() -> None:
    text = b"".join(imu_wire.csv_line(*motion) for motion in _MOTIONS).decode()
    peer = _samples_a_second(lambda: [tuple(map(float, row)) for row in csv.reader(io.StringIO(text))])
    print_table(
        "Decoders, a sample at a time on one core",
        ["Decoder", "Top rate (Hz)", "Times the top rate", "Time against `csv`", "Peak memory on 10 MB of garbage"],
        [(name, hz, f"{speed / hz:.0f}", f"{peer / speed:.1f}", memory) for name, hz, speed, memory in _decoders()],
        "Simulated streams. The peer is Python's `csv` module, turning as many lines into floats.",
    )
    print_table(
        "Stamps of a simulated sensor that runs 0.5 % above 100 Hz, over two minutes",
        ["Delivery", "Stamped by", "Worst step error (ms)", "Median offset (ms)", "Worst offset (ms)"],
        _stamps(),
    )


if __name__ == "__main__":
    main()

"""What the esp32 driver makes of the shoe's numbered samples."""

import pytest

from imu_drivers.devices.esp32 import ShoeStream
from imu_drivers.reading import Reading
from support.imu_wire import swaying

RATE_HZ = 104


class Shoe:
    def __init__(self):
        self.stream, self.now_s = ShoeStream(), 0.0

    def send(self, numbers, first_sequence=0, age_s=0.01, reading=None):
        """Whether each sample was passed on."""
        passed = []
        for number in numbers:
            self.now_s = max(self.now_s, number / RATE_HZ)
            now_ns = 10**18 + round(self.now_s * 1e9)
            stamp_ns = 10**18 + round((number / RATE_HZ - age_s) * 1e9)
            sequence = (first_sequence + number) % 2**16
            sample = reading or Reading(*swaying(number))
            passed.append(self.stream.accept(stamp_ns, sequence, sample, now_ns, self.now_s))
        return passed

    def report(self, after_s=0.0):
        return self.stream.report(self.now_s + after_s)


def test_a_whole_stream_is_healthy_across_the_wrap():
    shoe = Shoe()
    assert all(shoe.send(range(300), first_sequence=65_400))
    error, warning, values = shoe.report()
    assert (error, warning, values["lost"], values["rate_hz"]) == ("", "", 0, RATE_HZ)


def test_losses_are_counted_exactly_and_warned_of_while_they_last():
    shoe = Shoe()
    shoe.send([*range(100), *range(107, 200), *range(500, 700)], first_sequence=65_433)
    _, warning, values = shoe.report()
    assert "being lost" in warning and (values["lost"], values["reconnects"]) == (307, 1)
    shoe.send(range(700, 800))
    shoe.report()
    shoe.send(range(800, 900))
    assert not shoe.report()[1]


def test_repeated_and_overtaken_samples_are_dropped():
    shoe = Shoe()
    assert shoe.send([1, 2, 2, 4, 3, 5]) == [True, True, False, True, False, True]
    assert shoe.report()[2]["out_of_order"] == 2


@pytest.mark.parametrize("age_s", [0.01, 3600])
def test_a_restarted_shoe_is_no_loss_even_with_an_earlier_clock(age_s):
    shoe = Shoe()
    shoe.send(range(200), first_sequence=9000)
    assert all(shoe.send(range(600, 700), first_sequence=-600, age_s=age_s))
    assert shoe.report()[2]["lost"] == 0


@pytest.mark.parametrize(
    ("numbers", "options", "words"),
    [
        (range(0, 600, 3), {}, "well below 104 Hz"),
        (range(200), {"age_s": 0.4}, "arrive late"),
        (range(200), {"age_s": -2}, "ahead of this computer's clock"),
        (range(20), {"reading": Reading((0.0, 40.0, 0.0), (0.0, 0.0, 9.8))}, "clipping"),
        (range(200), {"reading": Reading((0.0, 0.1, 0.0), (0.0, 0.0, 9.8))}, "frozen"),
        ((), {}, "no samples"),
    ],
)
def test_each_fault_is_named(numbers, options, words):
    shoe = Shoe()
    shoe.send(numbers, **options)
    assert words in " ".join(shoe.report()[:2])


def test_silence_is_an_error():
    shoe = Shoe()
    shoe.send(range(200))
    error, _, values = shoe.report(after_s=1.5)
    assert "no samples" in error and values["rate_hz"] == 0

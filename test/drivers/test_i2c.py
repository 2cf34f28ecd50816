"""Whole drivers, through the real smbus2, on register models of the chips."""

import time

import numpy as np
import pytest

from imu_drivers.devices import DEVICES
from imu_drivers.parameters import DriverParameters
from support.i2c_chips import Lsm6dsmChip, MpuChip, attach
from support.imu_wire import G, number_of
from support.terminal import wait_until

MPU_AT_100_HZ = {0x6B: 0x01, 0x1A: 3, 0x19: 9, 0x1B: 0x18, 0x1C: 0x18, 0x38: 1}


@pytest.fixture
def bus(monkeypatch, tmp_path):
    return lambda *chips: attach(monkeypatch, tmp_path / "i2c-1", *chips)


def steady(gyro, accel):
    return lambda number: (gyro, accel)


@pytest.mark.parametrize(
    ("name", "chip", "rate_hz", "registers"),
    [
        ("lsm6dsm", Lsm6dsmChip(), 100, {0x12: 0x44, 0x10: 0x44, 0x11: 0x4C}),
        ("lsm6dsm", Lsm6dsmChip(address=0x6B), 208, {0x12: 0x44, 0x10: 0x54, 0x11: 0x5C}),
        ("mpu6050", MpuChip(), 100, MPU_AT_100_HZ),
        ("mpu9250", MpuChip(address=0x69, identity=0x71), 100, {**MPU_AT_100_HZ, 0x1D: 3}),
        ("mpu9250", MpuChip(identity=0x70), 200, {0x19: 4, 0x1A: 2, 0x1D: 2}),
    ],
)
def test_a_chip_is_set_up_and_read_in_si_units(bus, drive, name, chip, rate_hz, registers):
    chip.motion = steady((1.0, -20.0, 3.0), (-4.0, 100.0, G))
    driver = drive(name, bus(chip), rate_hz=rate_hz)
    driver.wait_for_samples(10)
    assert chip.writes[0] == chip.RESET
    assert registers.items() <= chip.registers.items()
    assert driver.readings[0].gyro == pytest.approx((1, -20, 3), abs=0.001)
    assert driver.readings[0].accel == pytest.approx((-4, 100, G), abs=0.005)
    assert not driver.has_orientation


@pytest.mark.parametrize(
    ("name", "chip", "registers"),
    [
        *(("lsm6dsm", Lsm6dsmChip(), {0x10: 0x40 | a, 0x11: 0x40 | g}) for a, g in [(0, 2), (8, 0), (12, 4), (0, 8)]),
        *(("mpu6050", MpuChip(), {**MPU_AT_100_HZ, 0x1B: code, 0x1C: 0x10 - code}) for code in (0x00, 0x08, 0x10)),
    ],
)
def test_listening_takes_the_ranges_that_the_chip_already_has(bus, name, chip, registers):
    chip.registers.update(registers)
    chip.motion = steady((1.0, -2.0, 0.5), (1.0, -2.0, G))
    device = DEVICES[name](DriverParameters(device=name, port=bus(chip), configure=False))
    device.open()
    device.start()
    (reading,) = device.read()
    device.close()
    assert (*reading.gyro, *reading.accel) == pytest.approx((1, -2, 0.5, 1, -2, G), abs=0.003)
    assert chip.writes == []


def test_samples_overwritten_while_the_host_was_busy_are_counted(bus, drive):
    chip = Lsm6dsmChip()
    driver = drive("lsm6dsm", bus(chip), rate_hz=52)
    driver.wait_for_samples(5)
    read, stalls_s = chip.read, [0.2]
    chip.read = lambda *request: (time.sleep(stalls_s.pop() if stalls_s else 0), read(*request))[1]
    driver.wait_for_samples(25)
    driver.stop()
    steps = np.diff([number_of(reading.accel[0]) for reading in driver.readings]) % 250
    assert steps.min() == 1
    assert steps.max() >= 10
    assert driver.report().values["lost"] == pytest.approx((steps - 1).sum(), abs=2, rel=0.2)


@pytest.mark.parametrize(
    ("name", "chips", "advice"),
    [
        ("mpu9250", [MpuChip(identity=0x68)], "set device:=mpu6050"),
        ("mpu6050", [MpuChip(address=0x69, identity=0x71)], "set device:=mpu9250"),
        ("lsm6dsm", [Lsm6dsmChip(identity=0x6C)], "identity is 0x6c"),
        ("lsm6dsm", [MpuChip()], "i2cdetect"),
    ],
)
def test_a_wrong_chip_is_named_and_left_untouched(bus, drive, name, chips, advice):
    drive(name, bus(*chips)).wait_for_error(advice)
    assert chips[0].writes == []


def test_a_missing_bus(tmp_path, drive):
    assert "enable I2C" in drive("mpu6050", str(tmp_path / "i2c-9")).report().error


def test_a_stated_address_picks_one_of_two_chips(bus, drive):
    first, second = MpuChip(), MpuChip(address=0x69)
    drive("mpu6050", bus(first, second), i2c_address=0x69)
    wait_until(lambda: second.writes)
    assert first.writes == []


def test_a_loose_wire_is_reported_and_survived(bus, drive):
    chip = MpuChip()
    driver = drive("mpu6050", bus(chip))
    driver.wait_for_samples(5)
    chip.connected = False
    driver.wait_for_error("wiring")
    chip.reset()
    chip.connected = True
    driver.wait_for_samples(10)
    assert (np.diff(driver.stamps_ns) > 0).all()


def test_a_chip_that_reset_itself_never_publishes_at_the_wrong_scale(bus, drive):
    chip = MpuChip(identity=0x71)
    driver = drive("mpu9250", bus(chip))
    driver.wait_for_samples(5)
    chip.reset()
    wait_until(lambda: driver.report().values["reconnects"] == 1)
    driver.wait_for_samples(5)
    assert [reading.accel[2] for reading in driver.readings] == pytest.approx([G] * len(driver.readings), abs=0.01)

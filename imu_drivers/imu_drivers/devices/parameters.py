"""The parameters that a device is opened with."""

import math
from dataclasses import dataclass

from gait_phase_common.parameters import Parameters, parameter
from gait_phase_common.samples import STANDARD_GRAVITY_MPS2

ACCEL_UNITS = {"m/s2": 1.0, "g": STANDARD_GRAVITY_MPS2, "mg": STANDARD_GRAVITY_MPS2 / 1000}
GYRO_UNITS = {"rad/s": 1.0, "deg/s": math.pi / 180}
MOTION_COLUMNS = ("accel_x", "accel_y", "accel_z", "gyro_x", "gyro_y", "gyro_z")
QUATERNION_COLUMNS = ("quat_w", "quat_x", "quat_y", "quat_z")
TIME_UNITS = {"time_s": 1.0, "time_ms": 1e-3, "time_us": 1e-6}
COLUMNS = (*MOTION_COLUMNS, *QUATERNION_COLUMNS, *TIME_UNITS, "counter", "skip")


@dataclass(frozen=True)
class DeviceParameters(Parameters):
    device: str = parameter("", "Which sensor this is.")
    port: str = parameter(
        "",
        "A serial port, an I2C bus such as /dev/i2c-1, a Bluetooth address, an LSL stream's name or a topic. Names in "
        "/dev/serial/by-id survive a replug; numbered ones can swap left and right. The esp32 has none.",
    )
    rate_hz: float = parameter(
        100.0,
        "The rate to set, or the nearest that the device has; when only listening, the rate to expect.",
        unit="Hz",
        limits=(1, 1000),
    )
    configure: bool = parameter(True, "Set the device up. False only listens, and writes nothing to it.")
    baud: int = parameter(
        0, "Serial speed. 0 means 115200, and lets witmotion search for it.", unit="bit/s", limits=(0, 4_000_000)
    )
    i2c_address: int = parameter(0, "The chip's 7-bit address. 0 tries both that it can have.", limits=(0, 0x77))
    columns: tuple[str, ...] = parameter(
        MOTION_COLUMNS, "serial_csv and lsl: what each number of a sample is, in order.", choices=COLUMNS
    )
    accel_unit: str = parameter(
        "m/s2", "serial_csv, lsl and topic: the accelerometer's unit.", choices=tuple(ACCEL_UNITS)
    )
    gyro_unit: str = parameter("rad/s", "serial_csv, lsl and topic: the gyro's unit.", choices=tuple(GYRO_UNITS))

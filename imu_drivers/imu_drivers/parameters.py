"""The parameters of the driver node."""

import re
from dataclasses import dataclass

from gait_phase_common.parameters import ParameterError, parameter
from imu_drivers.devices import DEVICES
from imu_drivers.devices.esp32 import ESP32
from imu_drivers.devices.parameters import DeviceParameters

_DEVICE_NAMES = (*DEVICES, ESP32)


@dataclass(frozen=True)
class DriverParameters(DeviceParameters):
    device: str = parameter("", "Which sensor this is. Required.", choices=("", *_DEVICE_NAMES))
    segment: str = parameter(
        "shoe", "Where the sensor is worn (shoe, shank or thigh): the first part of its topics' names."
    )
    frame_id: str = parameter("", "The frame of the messages. Empty gives, for example, left_shoe_imu.")
    accel_range_g: float = parameter(
        0.0, "Where the accelerometer clips. 0 takes the device's, or looks for flat peaks.", unit="g", limits=(0, 400)
    )
    gyro_range_dps: float = parameter(
        0.0, "Where the gyro clips. 0 takes the device's, or looks for flat peaks.", unit="°/s", limits=(0, 20_000)
    )
    angular_velocity_stddev: float = parameter(
        0.005, "Gyro noise, for the covariance. 0 marks it unknown.", unit="rad/s", limits=(0, 10)
    )
    linear_acceleration_stddev: float = parameter(
        0.05, "Accelerometer noise, for the covariance. 0 marks it unknown.", unit="m/s²", limits=(0, 100)
    )
    orientation_stddev: float = parameter(
        0.035, "Error of the device's orientation, for the covariance. 0 marks it unknown.", unit="rad", limits=(0, 4)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.device:
            raise ParameterError(f"parameter 'device' is not set; it must be one of {', '.join(_DEVICE_NAMES)}")
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", self.segment):
            raise ParameterError(
                f"parameter 'segment' is {self.segment!r}; it must be one word, such as shoe, shank or thigh"
            )

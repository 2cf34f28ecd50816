"""The parameters of the driver node."""

import re
from dataclasses import dataclass

from gait_phase_common.axes import AXES_HELP, parse_axes
from gait_phase_common.errors import InputError
from gait_phase_common.parameters import ParameterError, parameter
from imu_drivers.devices import DEVICES_IN_WORDS, RELAYS, find_device
from imu_drivers.devices.parameters import DeviceParameters


@dataclass(frozen=True)
class DriverParameters(DeviceParameters):
    device: str = parameter("", f"Required: {DEVICES_IN_WORDS}.")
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
    gyro_scale: float = parameter(1.0, "Multiplies the gyro, where its range is misread.", limits=(1e-6, 1000))
    accel_scale: float = parameter(1.0, "Multiplies the accelerometer, likewise.", limits=(1e-6, 1000))
    axes: str = parameter("xyz", f"{AXES_HELP}. Others than xyz leave the device's orientation out.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.device not in RELAYS:
            find_device(self.device)
        try:
            parse_axes(self.axes)
        except InputError as error:
            raise ParameterError(f"parameter 'axes': {error}") from None
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", self.segment):
            raise ParameterError(
                f"parameter 'segment' is {self.segment!r}; it must be one word, such as shoe, shank or thigh"
            )

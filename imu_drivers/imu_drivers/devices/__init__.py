"""One module a sensor. To add one, subclass `StreamDevice` or `RegisterDevice` and name it here."""

import inspect

from gait_phase_common.parameters import ParameterError
from gait_phase_common.user_classes import load_user_class
from imu_drivers.devices.base import Decoder, Device, StreamDevice
from imu_drivers.devices.esp32 import ESP32
from imu_drivers.devices.lsl import LSL, Lsl
from imu_drivers.devices.lsm6dsm import Lsm6dsm
from imu_drivers.devices.microstrain import MicroStrain
from imu_drivers.devices.mpu import Mpu6050, Mpu9250
from imu_drivers.devices.text_lines import SerialCsv
from imu_drivers.devices.witmotion import WitMotion
from imu_drivers.devices.xsens_dot import XsensDot
from imu_drivers.links import LinkError
from imu_drivers.reading import Reading

__all__ = ["Decoder", "Device", "LinkError", "Reading", "StreamDevice"]

DEVICES: dict[str, type[Device]] = {
    "microstrain": MicroStrain,
    "lsm6dsm": Lsm6dsm,
    "mpu9250": Mpu9250,
    "mpu6050": Mpu6050,
    "witmotion": WitMotion,
    "serial_csv": SerialCsv,
    "xsens_dot": XsensDot,
    LSL: Lsl,
}
TOPIC = "topic"
# These two come in on topics, and so are no `Device`.
RELAYS = (ESP32, TOPIC)
DEVICES_IN_WORDS = f"one of {', '.join((*DEVICES, *RELAYS))}, or your own as module:Class"


def find_device(name: str) -> type[Device]:
    if name in DEVICES:
        return DEVICES[name]
    if not name:
        raise ParameterError(f"parameter 'device' is not set; it must be {DEVICES_IN_WORDS}")
    device = load_user_class("device", name, DEVICES_IN_WORDS)
    if not (isinstance(device, type) and issubclass(device, Device)):
        raise ParameterError(f"parameter 'device' is {name!r}, which is no imu_drivers.devices.Device")
    if inspect.isabstract(device):
        raise ParameterError(
            f"parameter 'device' is {name!r}, which lacks {', '.join(sorted(device.__abstractmethods__))}"
        )
    return device

"""One module a sensor. To add one, subclass `StreamDevice` or `RegisterDevice` and name it here."""

from imu_drivers.devices.base import Device
from imu_drivers.devices.lsm6dsm import Lsm6dsm
from imu_drivers.devices.microstrain import MicroStrain
from imu_drivers.devices.mpu import Mpu6050, Mpu9250
from imu_drivers.devices.text_lines import SerialCsv
from imu_drivers.devices.witmotion import WitMotion

DEVICES: dict[str, type[Device]] = {
    "microstrain": MicroStrain,
    "lsm6dsm": Lsm6dsm,
    "mpu9250": Mpu9250,
    "mpu6050": Mpu6050,
    "witmotion": WitMotion,
    "serial_csv": SerialCsv,
}

"""What `gait-phase calibrate` saves of each sensor."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array, Vector
from gait_phase_common.vocabulary import SEGMENTS, SIDES
from gait_phase_estimator.model_files import ModelFile, write_model

SPEED_SCALE_LIMITS = (0.4, 2.5)


class SensorCalibration(NamedTuple):
    """`rotation` takes the sensor's axes to the segment's. `speed_scale` multiplies a speed that is inferred."""

    rotation: Array | None = None
    gyro_bias_rad_per_s: Vector = (0.0, 0.0, 0.0)
    speed_scale: float = 1.0


def write_calibration(path: Path, sensors: Mapping[str, SensorCalibration]) -> None:
    content: dict[str, Any] = {}
    for name, calibration in sensors.items():
        content |= {f"{name}.{key}": np.array(value) for key, value in calibration._asdict().items()}
    write_model(path, "calibration", content)


def read_calibration(path: Path) -> dict[str, SensorCalibration]:
    """By sensor name, such as `left_shoe`."""
    file = ModelFile(path, "calibration")
    sensors = {}
    for name in (f"{side}_{segment}" for side in SIDES for segment in SEGMENTS):
        if f"{name}.rotation" not in file.content:
            continue
        rotation, scale = file.array(f"{name}.rotation", 3, 3), file.number(f"{name}.speed_scale")
        if not np.allclose(rotation @ rotation.T, np.eye(3), atol=0.02) or np.linalg.det(rotation) < 0:
            raise InputError(f"{path}: '{name}.rotation' is not a rotation")
        if not SPEED_SCALE_LIMITS[0] <= scale <= SPEED_SCALE_LIMITS[1]:
            raise InputError(
                f"{path}: '{name}.speed_scale' must be from {SPEED_SCALE_LIMITS[0]} to {SPEED_SCALE_LIMITS[1]}"
            )
        x, y, z = file.array(f"{name}.gyro_bias_rad_per_s", 3).tolist()
        sensors[name] = SensorCalibration(rotation, (x, y, z), scale)
    return sensors

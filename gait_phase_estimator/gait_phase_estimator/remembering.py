"""The mountings that a leg has found, kept in a folder from one start to the next."""

from collections.abc import Mapping
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array
from gait_phase_estimator import tuning
from gait_phase_estimator.calibration import SensorCalibration, read_calibration, write_calibration
from gait_phase_estimator.sensor.mounting.geometry import angle_between_rad


class MountingMemory:
    """`rotations` are by segment. The file is a calibration, one for each leg."""

    def __init__(self, folder: Path, side: str) -> None:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: is a file; mounting_memory names a folder")
        self._path, self._prefix = folder / f"{side}.json", f"{side}_"
        saved = read_calibration(self._path) if self._path.exists() else {}
        self.rotations = {
            name.removeprefix(self._prefix): each.rotation
            for name, each in saved.items()
            if name.startswith(self._prefix) and each.rotation is not None
        }

    def keep(self, found: Mapping[str, Array]) -> None:
        """Writes only when a mounting has changed."""
        kept = self.rotations
        if any(
            name not in kept or angle_between_rad(kept[name], found[name]) > tuning.WORTH_SAVING_RAD for name in found
        ):
            rotations = {**kept, **found}
            write_calibration(
                self._path, {self._prefix + name: SensorCalibration(one) for name, one in rotations.items()}
            )
            self.rotations = rotations

"""What a leg's parameters name, read once, so that a wrong file stops start-up and a restart reads nothing."""

from collections.abc import Mapping

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array
from gait_phase_estimator.calibration import SensorCalibration, read_calibration
from gait_phase_estimator.parameters import LegParameters, optional_path
from gait_phase_estimator.segments import DESCRIPTIONS
from gait_phase_estimator.sensor.mounting.stated import parse_mounting
from gait_phase_estimator.sensor.network import CycleModel
from gait_phase_estimator.sensor.pipeline import SensorSetup
from gait_phase_estimator.sensor.placement import PlacementModel


def load_setups(
    side: str, parameters: LegParameters, live: bool, remembered: Mapping[str, Array]
) -> dict[str, SensorSetup]:
    """By segment, as are the `remembered` rotations."""
    saved = {}
    if path := optional_path(parameters.calibration):
        saved = read_calibration(path)
        if not any(name.startswith(side) for name in saved):
            raise InputError(f"{path}: has no sensor of the {side} leg")
    setups = {}
    for name, segment in DESCRIPTIONS.items():
        sensor = parameters.sensor(name)
        calibration = saved.get(f"{side}_{name}", SensorCalibration())
        if (rotation := parse_mounting(sensor.mounting)) is not None:
            calibration = calibration._replace(rotation=rotation)
        setups[name] = SensorSetup(
            segment,
            CycleModel.load(name, optional_path(sensor.cycle_model)),
            calibration,
            segment.load_method(side, parameters, live),
            parameters.longest_gap_s,
            PlacementModel.load() if sensor.check_placement else None,
            remembered.get(name),
            physics_name=f"{side}_{name}" if sensor.check_physics else "",
        )
    return setups

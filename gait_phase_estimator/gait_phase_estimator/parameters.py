"""Settings of a leg's estimator."""

from dataclasses import dataclass, field
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_common.parameters import ParameterError, Parameters, parameter
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator.sensor.mounting.stated import AUTO, MOUNTING_HELP, parse_mounting
from gait_phase_estimator.shoe.detectors import DETECTORS
from gait_phase_estimator.shoe.state_machine import StateMachineParameters
from gait_phase_estimator.thigh import PhaseVariableParameters

LEG_NODE_NAME = "leg_estimator"


@dataclass(frozen=True)
class SensorParameters(Parameters):
    mounting: str = parameter(AUTO, f"{MOUNTING_HELP}. A wrong one leaves the leg without a confident estimate.")
    cycle_model: str = parameter("", "A network from `gait-phase train`, instead of the shipped one.")
    check_placement: bool = parameter(
        True, "Distrust a sensor that moves like another segment. Turn it off only where that verdict is wrong."
    )
    check_physics: bool = parameter(
        True, "Check the sensor's scales and handedness against gravity. Turn it off only where that verdict is wrong."
    )


@dataclass(frozen=True)
class LegParameters(Parameters):
    detector: str = parameter("rsvm", "Finds the shoe's phases and events.", choices=DETECTORS)
    detector_model: str = parameter("", "A model of that detector from `gait-phase train`, instead of the shipped one.")
    thigh_speed_model: str = parameter("", "A model from `gait-phase train`, instead of the shipped one.")
    calibration: str = parameter("", "A file from `gait-phase calibrate`. A stated mounting overrides its rotation.")
    use_orientation: bool = parameter(
        False, "Take the thigh angle from the device's own orientation, on thigh/imu/data, not from gyro and gravity."
    )
    longest_gap_s: float = parameter(
        0.25,
        "After a longer gap a sensor starts afresh. Longer integrates across lost motion.",
        unit="s",
        limits=(0.1, 1),
    )
    shoe: SensorParameters = field(default_factory=SensorParameters)
    thigh: SensorParameters = field(default_factory=SensorParameters)
    state_machine: StateMachineParameters = field(default_factory=StateMachineParameters)
    phase_variable: PhaseVariableParameters = field(default_factory=PhaseVariableParameters)
    shank: SensorParameters = field(default_factory=SensorParameters)  # from here on, after the released ones
    mounting_memory: str = parameter(
        "",
        "A folder in which the node saves the mountings that it finds. At the next start it takes each one that "
        "gravity at rest agrees with, and so serves the first step.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in SEGMENTS:
            try:
                parse_mounting(self.sensor(name).mounting)
            except InputError as error:
                raise ParameterError(f"parameter '{name}.mounting': {error}") from None

    def sensor(self, segment: str) -> SensorParameters:
        return getattr(self, segment)


def optional_path(text: str) -> Path | None:
    return Path(text).expanduser() if text else None

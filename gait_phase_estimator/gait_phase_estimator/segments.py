"""One description for each placement. Nothing outside it, or its own methods, asks which placement it has."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import radians

from gait_phase_common.errors import InputError
from gait_phase_estimator.parameters import LegParameters, optional_path
from gait_phase_estimator.sensor.method import Method, NetworkOnly
from gait_phase_estimator.sensor.traits import Traits
from gait_phase_estimator.shoe.detectors import detector_factory
from gait_phase_estimator.shoe.method import ShoeMethod
from gait_phase_estimator.thigh.method import ThighMethod
from gait_phase_estimator.thigh.speed import ThighSpeedModel

MethodFactory = Callable[[], Method]


def _network_only(side: str, parameters: LegParameters, live: bool) -> MethodFactory:
    return NetworkOnly


def _shoe_method(side: str, parameters: LegParameters, live: bool) -> MethodFactory:
    model = optional_path(parameters.detector_model)
    return partial(ShoeMethod, detector_factory(parameters.detector, side, model, parameters.state_machine, live))


def _thigh_method(side: str, parameters: LegParameters, live: bool) -> MethodFactory:
    path = optional_path(parameters.thigh_speed_model)
    speed = ThighSpeedModel.load(path) if path else ThighSpeedModel.load()
    return partial(ThighMethod, parameters.phase_variable, parameters.use_orientation, speed)


@dataclass(frozen=True)
class Segment(Traits):
    """Its models are `models/NAME-cycle.json` and `models/NAME-ground.json`."""

    # How far its errors on new people exceed what its network expects. Raising it lowers its share of the cycle.
    error_factor: float
    # Its share in the activity, beside a sensor that is nearer the ground.
    vote: float
    # Its share in the contact, and in the ground of a step.
    contact_weight: float
    ground_weight: float
    # For the level, when it leads. Raising it calls fewer level steps stairs, and misses more stairs.
    level_log_odds: float = 0.0
    # It lies level when the wearer sits.
    shows_posture: bool = False
    # Its speed is measured in metres. The others' is inferred, and is scaled to each wearer.
    measures_speed: bool = False
    # Its method gives the phase variable, and takes the device's own orientation under `use_orientation`.
    gives_phase_variable: bool = False
    # Reads the files that its method needs, once.
    load_method: Callable[[str, LegParameters, bool], MethodFactory] = _network_only


SHOE = Segment(
    "shoe",
    gravity_memory_s=6.0,  # it rests in every stride, so it can afford long memories
    velocity_memory_s=4.0,
    upright_when_quiet=True,
    least_swing_rad=0.03,
    refinable_rad=radians(45),
    confirming_strides=0.7,
    error_factor=1.0,
    vote=1.0,
    contact_weight=1.0,
    ground_weight=1.0,
    measures_speed=True,
    load_method=_shoe_method,
)
SHANK = Segment(
    "shank",
    gravity_memory_s=3.0,
    velocity_memory_s=2.0,
    upright_when_quiet=True,
    least_swing_rad=0.06,
    refinable_rad=radians(80),
    confirming_strides=0.7,
    error_factor=1.5,
    vote=0.35,
    contact_weight=0.6,
    ground_weight=0.8,
)
THIGH = Segment(
    "thigh",
    gravity_memory_s=2.5,
    velocity_memory_s=1.5,
    upright_when_quiet=False,
    least_swing_rad=0.1,
    refinable_rad=radians(80),
    confirming_strides=1.5,  # shifting on a chair can pass for one step
    error_factor=2.5,
    vote=0.25,
    contact_weight=0.1,
    ground_weight=0.7,
    level_log_odds=1.0,
    shows_posture=True,
    gives_phase_variable=True,
    load_method=_thigh_method,
)
DESCRIPTIONS = {segment.name: segment for segment in (SHOE, SHANK, THIGH)}


def describe(name: str) -> Segment:
    if name not in DESCRIPTIONS:
        raise InputError(f"the segment is {name!r}; it must be one of {', '.join(DESCRIPTIONS)}")
    return DESCRIPTIONS[name]

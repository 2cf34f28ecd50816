"""What a bridge's settings command on idealised strides: to draw them, and to judge a change before it is made."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from exo_controller_bridge.gait import Leg, Now
from exo_controller_bridge.laws import find_law
from exo_controller_bridge.laws.base import Cue, Joint
from exo_controller_bridge.laws.prosthesis_phase import Trajectory
from exo_controller_bridge.settings import make_supervisor
from gait_phase_common.parameters import ParameterError
from gait_phase_common.samples import Array

POINTS = 100  # in a stride
_STRIDES = 3  # the last is kept; filters settle in the others
_TOE_OFF = 0.62
_PEAK_HIP_FLEXION = 0.88
_WEIGHT_N = 750.0


class Ground(NamedTuple):
    words: str
    task: str
    speed_mps: float
    stride_s: float
    incline_rad: float
    heel_off: float  # in strides


LEVEL = Ground("on the level", "level", 1.25, 1.1, 0.0, 0.38)
# A gain on speed or slope shows only away from the usual walk.
GROUNDS = (
    LEVEL,
    Ground("in a fast walk uphill", "ramp_up", 1.8, 0.95, 0.15, 0.32),
    Ground("in a slow walk downhill", "ramp_down", 0.6, 1.6, -0.15, 0.52),
    Ground("up stairs", "stairs_up", 0.5, 1.4, 0.5, 0.45),
    Ground("down stairs", "stairs_down", 0.5, 1.3, -0.5, 0.4),
)


class Stride(NamedTuple):
    """`commands` have a row a point, by joint or channel: the four values of a `Joint`, or an intensity."""

    commands: dict[str, Array]
    clipped: bool


def _thigh_pitch_rad(cycle: float) -> float:
    return -0.1 - 0.35 * math.cos(2 * math.pi * (cycle - _PEAK_HIP_FLEXION))


@cache
def joint_motion(ground: Ground) -> dict[str, tuple[Array, Array]]:
    """Angle and rate at each point: those of level walking at this speed."""
    cycles = np.arange(POINTS) / POINTS
    angles_rad = {"hip": -np.array([_thigh_pitch_rad(cycle) for cycle in cycles])}
    for joint in ("knee", "ankle"):
        trajectory = Trajectory(joint, "cycle")
        angles_rad[joint] = np.array([trajectory.angle_rad(cycle, ground.speed_mps) for cycle in cycles])
    step_s = ground.stride_s / POINTS
    return {joint: (each, (np.roll(each, -1) - np.roll(each, 1)) / (2 * step_s)) for joint, each in angles_rad.items()}


@cache
def _leg(ground: Ground, activity: str, point: int) -> Leg:
    cycle = point / POINTS
    motion, thigh_rad = joint_motion(ground), _thigh_pitch_rad(cycle)
    shank_rad = thigh_rad + float(motion["knee"][0][point])
    return Leg(
        0.0,
        "other" if ground.task.startswith("stairs") else activity,
        "initial_stance" if cycle < ground.heel_off else "terminal_stance" if cycle < _TOE_OFF else "swing",
        phase_variable=(cycle - _PEAK_HIP_FLEXION) % 1.0,
        cycle=cycle,
        cycle_rate_hz=1 / ground.stride_s,
        confidence=1.0,
        speed_mps=ground.speed_mps,
        contact=float(cycle < _TOE_OFF),
        task=ground.task,
        incline_rad=ground.incline_rad,
        shoe_pitch_rad=shank_rad - float(motion["ankle"][0][point]),
        shank_pitch_rad=shank_rad,
        thigh_pitch_rad=thigh_rad,
    )


@cache
def _joints(ground: Ground, point: int) -> tuple[dict[str, float], dict[str, float]]:
    angles, rates = ({joint: float(both[n][point]) for joint, both in joint_motion(ground).items()} for n in (0, 1))
    return angles, rates


def walk(values: Mapping[str, Any], ground: Ground) -> Stride:
    """Through the bridge's own supervisor and limits. Raises ParameterError if it refuses them, or the law fails."""
    law = find_law(values["mode"])
    quick_ramp = {f"{law.name}.ramp_strides": 0.5} if hasattr(law.Parameters, "ramp_strides") else {}
    try:
        supervisor = make_supervisor({**values, **quick_ramp})
    except ParameterError:
        raise
    except Exception as error:  # the law may be the user's
        raise ParameterError(f"{law.name} cannot use these parameters: {error!r}") from error
    supervisor.active, inputs = True, supervisor.inputs
    activities = supervisor.law.parameters.activities
    # A law that is set to act only in running must not pass for one that does nothing.
    activity = "walking" if "walking" in activities or not activities else activities[0]
    rows: dict[str, list[Any]] = {}
    clipped, cue, cue_ends_s = False, 0.0, 0.0
    for tick in range(_STRIDES * POINTS):
        time_s, point = tick * ground.stride_s / POINTS, tick % POINTS
        now, leg = Now(time_s, time_s), Leg(time_s, *_leg(ground, activity, point)[1:])
        inputs.add_state(leg, now)
        inputs.companions.add_other_leg(Leg(time_s, *_leg(ground, activity, (point + POINTS // 2) % POINTS)[1:]), now)
        inputs.companions.add_joints(*_joints(ground, point), now)
        inputs.companions.add_load(_WEIGHT_N * leg.contact, now)
        commanded = supervisor.update(now).values
        if supervisor.latched:
            raise ParameterError(f"{ground.words}, {supervisor.latched}")
        clipped |= supervisor.clipped and tick >= (_STRIDES - 1) * POINTS
        for name, value in commanded.items():
            if isinstance(value, Cue):
                cue, cue_ends_s = value.intensity, time_s + value.duration_s
            if value is None or isinstance(value, Cue):
                value = cue * (time_s < cue_ends_s)
            rows.setdefault(str(name), []).append(value if isinstance(value, Joint) else (value,))
    return Stride({name: np.array(each[-POINTS:], float) for name, each in rows.items()}, clipped)

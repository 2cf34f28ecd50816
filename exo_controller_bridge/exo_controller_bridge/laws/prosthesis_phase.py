"""Knee and ankle trajectories of unimpaired walking, tracked through a spring and a damper."""

import json
import math
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.base import (
    Joint,
    ProsthesisLaw,
    ProsthesisParameters,
    body_mass_kg,
    follow,
    max_pause_s,
)
from exo_controller_bridge.lists import require_distinct
from gait_phase_common.parameters import parameter

TRAJECTORIES_FILE = "trajectories.json"
FORMAT_VERSION = 1
ANKLE_MOMENT = "ankle_moment"  # stored beside the joints' angles
_PUSH_ONSET_S = 0.06
_SPEED_SMOOTHING_S = 1.0  # speed is measured once a stride, and its steps must not reach the joints


@cache
def _model() -> dict[str, Any]:
    model: dict[str, Any] = json.loads((files(__package__) / TRAJECTORIES_FILE).read_text(encoding="utf-8"))
    if model["format_version"] != FORMAT_VERSION:
        raise ValueError(f"{TRAJECTORIES_FILE} has format {model['format_version']}, not {FORMAT_VERSION}")
    return model


def fourier_terms(progress: Any, harmonics: int) -> Any:
    """1, the cosines, then the sines, along the last axis."""
    angles = np.multiply.outer(2 * np.pi * progress, np.arange(harmonics + 1))
    return np.concatenate([np.cos(angles), np.sin(angles[..., 1:])], axis=-1)


class Trajectory:
    """One joint's angle over the stride: a Fourier series for each speed, interpolated and never extrapolated."""

    def __init__(self, joint: str, clock: str) -> None:
        curves = _model()["joints"][joint]
        self._speeds_mps, self._coefficients = curves["speeds_mps"], np.array(curves[f"by_{clock}_rad"])

    def angle_rad(self, progress: float, speed_mps: float) -> float:
        by_speed = self._coefficients @ fourier_terms(progress, self._coefficients.shape[1] // 2)
        return float(np.interp(speed_mps, self._speeds_mps, by_speed))


@dataclass(frozen=True)
class ProsthesisPhaseParameters(ProsthesisParameters):
    max_pause_s: float = max_pause_s(10.0)
    follow: str = follow("phase_variable")
    joints: tuple[str, ...] = parameter(("knee", "ankle"), "The joints to command.", choices=("knee", "ankle"))
    default_speed_mps: float = parameter(1.0, "Chooses the curves until a speed is known.", unit="m/s", limits=(0, 3))
    knee_stiffness_nm_per_rad: float = parameter(100.0, "Pull toward the curve.", unit="Nm/rad", limits=(0, 1000))
    knee_damping_nm_s_per_rad: float = parameter(1.5, "Resistance to motion.", unit="Nm s/rad", limits=(0, 50))
    ankle_stiffness_nm_per_rad: float = parameter(80.0, "Pull toward the curve.", unit="Nm/rad", limits=(0, 1000))
    ankle_damping_nm_s_per_rad: float = parameter(1.0, "Resistance to motion.", unit="Nm s/rad", limits=(0, 50))
    body_mass_kg: float = body_mass_kg()
    push_off_share: float = parameter(
        1.0,
        "Of a normal ankle's moment, added once the heel rises. Tracking an angle alone gives no push-off.",
        limits=(0, 1.2),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct("prosthesis_phase.joints", self.joints)


class ProsthesisPhase(ProsthesisLaw):
    name = "prosthesis_phase"
    Parameters = ProsthesisPhaseParameters

    def __init__(self, parameters: ProsthesisPhaseParameters) -> None:
        super().__init__(parameters)
        self.joints = parameters.joints
        self._trajectories = {joint: Trajectory(joint, parameters.follow) for joint in self.joints}
        self._moment = Trajectory(ANKLE_MOMENT, parameters.follow)

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.parameters.follow,)

    def reset(self) -> None:
        self._speed_mps = math.nan
        self._progress = math.nan
        self._push = 0.0

    def retuned(self, parameters: ProsthesisPhaseParameters) -> "ProsthesisPhase":
        law = ProsthesisPhase(parameters)
        law._speed_mps, law._push = self._speed_mps, self._push
        return law

    def update(self, gait: Gait) -> dict[str, Joint]:
        p, progress = self.parameters, getattr(gait, self.parameters.follow)
        if math.isnan(self._speed_mps):
            self._speed_mps = p.default_speed_mps if math.isnan(gait.speed_mps) else gait.speed_mps
        # In a pause the speed falls to zero, which must not change the pose.
        elif gait.activity != "still" and abs(progress - self._progress) > 1e-6 and not math.isnan(gait.speed_mps):
            self._speed_mps += (gait.speed_mps - self._speed_mps) * min(1.0, gait.dt_s / _SPEED_SMOOTHING_S)
        self._progress = progress
        pushing = gait.stepping and gait.phase not in ("initial_stance", "swing") and not gait.foot.in_air
        self._push = min(max(self._push + (1 if pushing else -1) * gait.dt_s / _PUSH_ONSET_S, 0.0), 1.0)
        moment_nm = p.body_mass_kg * max(self._moment.angle_rad(progress, self._speed_mps), 0.0)
        return {
            joint: Joint(
                effort_nm=-self._push * p.push_off_share * moment_nm if joint == "ankle" and self._push else 0.0,
                position_rad=trajectory.angle_rad(progress, self._speed_mps),
                stiffness_nm_per_rad=getattr(p, f"{joint}_stiffness_nm_per_rad"),
                damping_nm_s_per_rad=getattr(p, f"{joint}_damping_nm_s_per_rad"),
            )
            for joint, trajectory in self._trajectories.items()
        }

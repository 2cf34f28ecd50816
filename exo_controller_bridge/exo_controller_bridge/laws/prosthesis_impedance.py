"""Finite-state impedance control of a knee and an ankle. The defaults are those of opensourceleg's walking example."""

import copy
import math
from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from exo_controller_bridge.gait import Gait
from exo_controller_bridge.laws.base import Joint, ProsthesisLaw, ProsthesisParameters, follow_foot
from exo_controller_bridge.laws.swing import Swing
from exo_controller_bridge.lists import for_each, require_distinct
from gait_phase_common.parameters import parameter

_EARLY_STANCE, _LATE_STANCE, _EARLY_SWING, _LATE_SWING = range(4)
_BENT_SHARE = 0.85  # of the early swing's equilibrium
_FIELDS = ("position_rad", "stiffness_nm_per_rad", "damping_nm_s_per_rad")


def _by_state(default: tuple[float, ...], what: str, unit: str, low: float, high: float) -> Any:
    description = f"{what} in early stance, late stance, early swing and late swing."
    return parameter(default, description, unit=unit, limits=(low, high))


@dataclass(frozen=True)
class ProsthesisImpedanceParameters(ProsthesisParameters):
    joints: tuple[str, ...] = parameter(("knee", "ankle"), "The joints to command.", choices=("knee", "ankle"))
    knee_position_rad: tuple[float, ...] = _by_state((0.087, 0.14, 1.047, 0.087), "Equilibrium", "rad", -0.1, 2.1)
    knee_stiffness_nm_per_rad: tuple[float, ...] = _by_state(
        (99.372, 99.372, 39.749, 15.899), "Stiffness", "Nm/rad", 0, 1000
    )
    knee_damping_nm_s_per_rad: tuple[float, ...] = _by_state((3.18, 1.272, 0.063, 3.816), "Damping", "Nm s/rad", 0, 50)
    ankle_position_rad: tuple[float, ...] = _by_state((-0.035, -0.349, 0.436, 0.262), "Equilibrium", "rad", -1, 1)
    ankle_stiffness_nm_per_rad: tuple[float, ...] = _by_state(
        (19.874, 79.498, 7.949, 7.949), "Stiffness", "Nm/rad", 0, 1000
    )
    ankle_damping_nm_s_per_rad: tuple[float, ...] = _by_state((0.0, 0.063, 0.0, 0.0), "Damping", "Nm s/rad", 0, 50)
    late_stance_cycle: float = parameter(
        0.4, "Where stance turns late, if the detector does not split it.", unit="strides", limits=(0.1, 0.6)
    )
    late_swing_cycle: float = parameter(
        0.75,
        "Where the knee starts to extend, if flexion_share is 0. Too early leaves a slow walker no swing.",
        unit="strides",
        limits=(0.55, 0.95),
    )
    flexion_share: float = parameter(
        0.35,
        "Of the expected swing, after which the knee extends. Too late leaves it bent at heel strike. 0 if "
        "late_swing_cycle is given.",
        limits=(0, 0.6),
    )
    follow_foot: bool = follow_foot()

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct("prosthesis_impedance.joints", self.joints)
        for joint in ("knee", "ankle"):
            self.by_state(joint)

    def by_state(self, joint: str) -> list[Joint]:
        names = (f"{joint}_{field}" for field in _FIELDS)
        columns = (for_each(f"prosthesis_impedance.{name}", getattr(self, name), 4, "state") for name in names)
        return [Joint(0.0, *row) for row in zip(*columns, strict=True)]


class ProsthesisImpedance(ProsthesisLaw):
    name = "prosthesis_impedance"
    Parameters = ProsthesisImpedanceParameters

    def __init__(self, parameters: ProsthesisImpedanceParameters) -> None:
        super().__init__(parameters)
        self.joints = parameters.joints
        self._table = {joint: parameters.by_state(joint) for joint in self.joints}

    @classmethod
    def implied(cls, given: Container[str]) -> dict[str, Any]:
        by_cycle = {f"{cls.name}.flexion_share": 0.0} if f"{cls.name}.late_swing_cycle" in given else {}
        return super().implied(given) | by_cycle

    @property
    def needs(self) -> tuple[str, ...]:
        return ("phase", "cycle")

    def reset(self) -> None:
        self._state, self._swing = _EARLY_STANCE, Swing()

    def retuned(self, parameters: ProsthesisImpedanceParameters) -> "ProsthesisImpedance":
        law = ProsthesisImpedance(parameters)
        law._state, law._swing = self._state, copy.copy(self._swing)
        return law

    def update(self, gait: Gait) -> dict[str, Joint]:
        self._state = self._next_state(gait)
        return {joint: states[self._state] for joint, states in self._table.items()}

    def _next_state(self, gait: Gait) -> int:
        p, swung = self.parameters, self._swing.update(gait)
        if not math.isnan(swung):
            flexing = swung < p.flexion_share if p.flexion_share else 0.25 < gait.cycle < p.late_swing_cycle
            bent = (
                gait.joint_angles_rad.get("knee", 0.0)
                > _BENT_SHARE * p.knee_position_rad[_EARLY_SWING % len(p.knee_position_rad)]
            )
            # The cycle may wrap before the heel lands; the knee must not flex again then.
            return _EARLY_SWING if flexing and not bent and self._state != _LATE_SWING else _LATE_SWING
        if gait.phase == "swing" and self._state == _LATE_STANCE and not gait.foot.in_air:
            return _LATE_STANCE
        if gait.phase == "stance":
            # Nor may it push off when the heel lands before the cycle wraps.
            return _LATE_STANCE if p.late_stance_cycle <= gait.cycle < p.late_swing_cycle else _EARLY_STANCE
        return _LATE_STANCE if gait.phase == "terminal_stance" else _EARLY_STANCE

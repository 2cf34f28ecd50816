"""The user's own periodic torque curves."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from exo_controller_bridge.gait import JOINTS, Gait
from exo_controller_bridge.laws.base import TorqueLaw, TorqueParameters
from exo_controller_bridge.lists import for_each, require_distinct
from gait_phase_common.parameters import ParameterError, parameter

_MIN_KNOT_GAP = 0.001


def _torques(positive: str) -> Any:
    return parameter((0.0,), f"Torque at each knot; positive is {positive}.", unit="Nm", limits=(-150, 150))


@dataclass(frozen=True)
class SplineParameters(TorqueParameters):
    joints: tuple[str, ...] = parameter(("ankle",), "The joints to command.", choices=JOINTS)
    knots: tuple[float, ...] = parameter(
        (0.0, 0.5), "Rising places in the stride. The curve closes by itself.", unit="strides", limits=(0, 1)
    )
    hip_nm: tuple[float, ...] = _torques("hip flexion")
    knee_nm: tuple[float, ...] = _torques("knee flexion")
    ankle_nm: tuple[float, ...] = _torques("dorsiflexion, so push-off is negative")

    def __post_init__(self) -> None:
        super().__post_init__()
        require_distinct("spline.joints", self.joints)
        if len(self.knots) < 2 or any(b - a < _MIN_KNOT_GAP for a, b in pairwise(self.knots)):
            raise ParameterError(f"parameter 'spline.knots' must be two or more, rising by at least {_MIN_KNOT_GAP}")
        for joint in JOINTS:
            torques = self.torques_nm(joint)
            if any(torques) and joint not in self.joints:
                raise ParameterError(f"parameter 'spline.{joint}_nm' is set, but 'spline.joints' lacks {joint}")
            if self.repeats_first_knot and torques[0] != torques[-1]:
                raise ParameterError(f"parameter 'spline.{joint}_nm' must be the same at knots 0 and 1")

    @property
    def repeats_first_knot(self) -> bool:
        return self.knots[-1] - self.knots[0] > 1 - _MIN_KNOT_GAP / 2

    def torques_nm(self, joint: str) -> tuple[float, ...]:
        return for_each(f"spline.{joint}_nm", getattr(self, f"{joint}_nm"), len(self.knots), "knot")


class Spline(TorqueLaw):
    """A shape-preserving cubic: unlike a natural spline, it never overshoots the user's values."""

    name = "spline"
    Parameters = SplineParameters

    def __init__(self, parameters: SplineParameters) -> None:
        from scipy.interpolate import PchipInterpolator  # slow to import, and no other mode needs it

        super().__init__(parameters)
        self.joints = parameters.joints
        count = len(parameters.knots) - parameters.repeats_first_knot
        rows = list(zip(*map(parameters.torques_nm, self.joints), strict=True))[:count]
        # Strides on either side make the slope continuous where the curve closes.
        knots = [knot + stride for stride in range(-2, 3) for knot in parameters.knots[:count]]
        self._curve = PchipInterpolator(knots, rows * 5)

    def update(self, gait: Gait) -> dict[str, float]:
        return dict(zip(self.joints, self._curve(self.progress(gait)).tolist(), strict=True))

"""Limits on size and slew, and the way to the safe state, for each kind of command."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from exo_controller_bridge.blend import mix
from exo_controller_bridge.gait import JOINTS
from exo_controller_bridge.laws.base import Cue, Joint, JointLaw, Law, ProsthesisLaw, StimulationLaw
from gait_phase_common.parameters import ParameterError, Parameters, parameter

RELEASE_S = 0.05  # a joint's fade to its safe state; no slew limit may prolong it
_STIMULATION_REST_S = 1.0


def _range(low: float, high: float) -> Any:
    return parameter((low, high), "Least and greatest equilibrium angle.", unit="rad", limits=(-2.5, 2.5))


@dataclass(frozen=True)
class LimitParameters(Parameters):
    max_torque_nm: float = parameter(30.0, "Larger efforts are clipped.", unit="Nm", limits=(0, 150))
    max_torque_rate_nm_per_s: float = parameter(
        600.0, "Fastest change of effort. Too low drags push-off into swing.", unit="Nm/s", limits=(10, 5000)
    )
    hip_range_rad: tuple[float, ...] = _range(-0.5, 1.6)
    knee_range_rad: tuple[float, ...] = _range(0.0, 1.6)
    ankle_range_rad: tuple[float, ...] = _range(-0.6, 0.6)
    max_position_rate_rad_per_s: float = parameter(
        10.0, "Fastest change of an equilibrium angle.", unit="rad/s", limits=(0.5, 50)
    )
    max_stiffness_nm_per_rad: float = parameter(300.0, "Stiffer springs are clipped.", unit="Nm/rad", limits=(0, 1000))
    max_stiffness_rate_nm_per_rad_s: float = parameter(
        2000.0, "Fastest change of stiffness.", unit="Nm/rad/s", limits=(50, 50000)
    )
    max_damping_nm_s_per_rad: float = parameter(15.0, "More damping is clipped.", unit="Nm s/rad", limits=(1, 50))
    safe_damping_nm_s_per_rad: float = parameter(
        8.0, "A prosthesis's safe state. Too little lets the knee buckle.", unit="Nm s/rad", limits=(1, 50)
    )
    max_intensity: float = parameter(1.0, "Stronger stimulation and cues are clipped.", limits=(0, 1))
    max_intensity_rate_per_s: float = parameter(20.0, "Fastest rise of stimulation.", unit="1/s", limits=(0.1, 1000))
    max_stimulation_s: float = parameter(
        8.0, "A channel that has been on this long without a break rests for a second.", unit="s", limits=(0.3, 30)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for joint in JOINTS:
            ends = self.range_rad(joint)
            if len(ends) != 2 or ends[0] > ends[1]:
                raise ParameterError(f"parameter 'limits.{joint}_range_rad' must be [least, greatest]")
        if self.safe_damping_nm_s_per_rad > self.max_damping_nm_s_per_rad:
            raise ParameterError(
                "parameter 'limits.safe_damping_nm_s_per_rad' exceeds 'limits.max_damping_nm_s_per_rad'"
            )

    def range_rad(self, joint: str) -> tuple[float, ...]:
        return tuple(getattr(self, f"{joint}_range_rad"))


def _clip(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def _toward(old: float, new: float, most: float) -> float:
    return _clip(new, old - most, old + most)


class Limiter(ABC):
    """Owns the command: `values` changes only through `follow` and `release`."""

    def __init__(self, limits: LimitParameters, values: dict[Any, Any]) -> None:
        self._limits = limits
        self.values = values
        self.safe = True
        self.clipped = False  # the last wish was beyond a limit on size

    @abstractmethod
    def follow(self, wanted: dict[Any, Any], gain: float, dt_s: float) -> None:
        """Move toward `gain` of the way from the safe state to `wanted`. Raises on a value that is not finite."""

    @abstractmethod
    def release(self, dt_s: float) -> None:
        """Move toward the safe state."""

    @abstractmethod
    def safe_values(self) -> dict[Any, Any]:
        """Where `release` would end from here."""

    def _bounded(self, value: float, low: float, high: float) -> float:
        if low <= value <= high:
            return float(value)
        if not math.isfinite(value):
            raise ValueError(f"it asked for {value}")
        self.clipped = True
        return low if value < low else high


class JointLimiter(Limiter):
    def __init__(self, limits: LimitParameters, joints: tuple[str, ...], safe_damping_nm_s_per_rad: float) -> None:
        self._safe_damping = safe_damping_nm_s_per_rad
        self._release_left_s = 0.0
        self._ranges_rad = {joint: limits.range_rad(joint) for joint in joints}
        super().__init__(limits, {joint: self._yielding(_clip(0.0, *self._ranges_rad[joint])) for joint in joints})

    def _yielding(self, position_rad: float) -> Joint:
        return Joint(0.0, position_rad, 0.0, self._safe_damping)

    def follow(self, wanted: dict[str, Joint], gain: float, dt_s: float) -> None:
        self.clipped = False
        self.values = {joint: self._step(joint, wanted[joint], gain, dt_s) for joint in self.values}
        self.safe, self._release_left_s = False, RELEASE_S

    def _step(self, joint: str, wanted: Joint, gain: float, dt_s: float) -> Joint:
        limits, old = self._limits, self.values[joint]
        bounded = Joint(
            self._bounded(wanted.effort_nm, -limits.max_torque_nm, limits.max_torque_nm),
            self._bounded(wanted.position_rad, *self._ranges_rad[joint]),
            self._bounded(wanted.stiffness_nm_per_rad, 0.0, limits.max_stiffness_nm_per_rad),
            self._bounded(wanted.damping_nm_s_per_rad, 0.0, limits.max_damping_nm_s_per_rad),
        )
        new = bounded if gain == 1 else mix(self._yielding(bounded.position_rad), bounded, gain)
        return Joint(
            _toward(old.effort_nm, new.effort_nm, limits.max_torque_rate_nm_per_s * dt_s),
            _toward(old.position_rad, new.position_rad, limits.max_position_rate_rad_per_s * dt_s),
            _toward(old.stiffness_nm_per_rad, new.stiffness_nm_per_rad, limits.max_stiffness_rate_nm_per_rad_s * dt_s),
            new.damping_nm_s_per_rad,  # a damper only takes energy out
        )

    def release(self, dt_s: float) -> None:
        """The equilibrium stays where it is while the spring fades, so that nothing snaps toward a pose."""
        if self.safe:
            return
        safe = self.safe_values()
        if dt_s >= self._release_left_s - 1e-9 or safe == self.values:
            self.values, self.safe, self.clipped = safe, True, False
        else:
            share = dt_s / self._release_left_s
            self.values = {joint: mix(value, safe[joint], share) for joint, value in self.values.items()}
            self._release_left_s -= dt_s

    def safe_values(self) -> dict[str, Joint]:
        return {joint: self._yielding(value.position_rad) for joint, value in self.values.items()}


class StimulationLimiter(Limiter):
    def __init__(self, limits: LimitParameters, channels: tuple[int, ...]) -> None:
        super().__init__(limits, dict.fromkeys(channels, 0.0))
        self._on_s = dict.fromkeys(channels, 0.0)
        self._rest_left_s = dict.fromkeys(channels, 0.0)

    def follow(self, wanted: dict[int, float], gain: float, dt_s: float) -> None:
        self.clipped = False
        self.values = {channel: self._step(channel, gain * wanted[channel], dt_s) for channel in self.values}
        self.safe = False

    def _step(self, channel: int, wanted: float, dt_s: float) -> float:
        limits, old = self._limits, self.values[channel]
        level = min(self._bounded(wanted, 0.0, limits.max_intensity), old + limits.max_intensity_rate_per_s * dt_s)
        self._on_s[channel] = self._on_s[channel] + dt_s if old else 0.0
        self._rest_left_s[channel] -= dt_s
        if self._on_s[channel] >= limits.max_stimulation_s:
            self._rest_left_s[channel] = _STIMULATION_REST_S
        return 0.0 if self._rest_left_s[channel] > 0 else level

    def release(self, dt_s: float) -> None:
        self.follow(self.safe_values(), 0.0, dt_s)
        self.safe = True

    def safe_values(self) -> dict[int, float]:
        return dict.fromkeys(self.values, 0.0)


class CueLimiter(Limiter):
    """A cue is given once and ends by itself; the value is None between cues."""

    def __init__(self, limits: LimitParameters) -> None:
        super().__init__(limits, {"cue": None})
        self._cue_left_s = 0.0

    def follow(self, wanted: dict[str, Cue | None], gain: float, dt_s: float) -> None:
        self._cue_left_s -= dt_s
        self.clipped = self.safe = False
        if cue := wanted["cue"]:
            cue = cue._replace(intensity=self._bounded(gain * cue.intensity, 0.0, self._limits.max_intensity))
            self._cue_left_s = cue.duration_s
        self.values = {"cue": cue}

    def release(self, dt_s: float) -> None:
        self.values = {"cue": Cue(0.0, 0.0) if self._cue_left_s > dt_s else None}  # cuts a running cue short
        self._cue_left_s, self.safe, self.clipped = 0.0, True, False

    def safe_values(self) -> dict[str, None]:
        return {"cue": None}


def limiter_for(law: Law, limits: LimitParameters) -> Limiter:
    if isinstance(law, JointLaw):
        if not law.outputs or not set(law.outputs) <= set(JOINTS):
            raise ParameterError(f"parameter 'mode': the joints of {law.name} must be among {', '.join(JOINTS)}")
        safe_damping = limits.safe_damping_nm_s_per_rad if isinstance(law, ProsthesisLaw) else 0.0
        return JointLimiter(limits, law.outputs, safe_damping)
    return StimulationLimiter(limits, law.outputs) if isinstance(law, StimulationLaw) else CueLimiter(limits)

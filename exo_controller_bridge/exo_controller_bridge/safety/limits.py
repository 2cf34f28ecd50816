"""Limits on size and slew, and the way to the safe state, for each kind of command."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from exo_controller_bridge.gait import JOINTS, Gait
from exo_controller_bridge.laws.base import Cue, Joint
from gait_phase_common.parameters import ParameterError, Parameters, parameter

RELEASE_S = 0.05  # a joint's fade to its safe state; no slew limit may prolong it
_STIMULATION_REST_S = 1.0


def _range(low: float, high: float) -> Any:
    return parameter((low, high), "Least and greatest equilibrium angle.", unit="rad", limits=(-2.5, 2.5))


@dataclass(frozen=True)
class LimitParameters(Parameters):
    max_torque_nm: float = parameter(
        30.0,
        "Larger efforts are clipped; with joint_states, effort and spring together. 150 for a prosthesis.",
        unit="Nm",
        limits=(0, 150),
    )
    max_torque_rate_nm_per_s: float = parameter(
        600.0,
        "Fastest change of that torque. Too low drags push-off into swing. 3000 for a prosthesis.",
        unit="Nm/s",
        limits=(10, 5000),
    )
    hip_range_rad: tuple[float, ...] = _range(-0.5, 1.6)
    knee_range_rad: tuple[float, ...] = _range(0.0, 1.6)
    ankle_range_rad: tuple[float, ...] = _range(-0.6, 0.6)
    max_position_rate_rad_per_s: float = parameter(
        10.0, "Fastest change of an equilibrium angle.", unit="rad/s", limits=(0.5, 50)
    )
    max_stiffness_nm_per_rad: float = parameter(
        300.0, "Stiffer springs are clipped. 600 for a prosthesis.", unit="Nm/rad", limits=(0, 1000)
    )
    max_stiffness_rate_nm_per_rad_s: float = parameter(
        2000.0, "Fastest change of stiffness. 6000 for a prosthesis.", unit="Nm/rad/s", limits=(50, 50000)
    )
    max_damping_nm_s_per_rad: float = parameter(
        15.0,
        "More damping is clipped. 40 for a prosthesis; under 30 it cannot bear weight.",
        unit="Nm s/rad",
        limits=(1, 50),
    )
    safe_damping_nm_s_per_rad: float = parameter(
        8.0,
        "Of a prosthesis in its safe state, and all that is left once it is released.",
        unit="Nm s/rad",
        limits=(1, 50),
    )
    max_intensity: float = parameter(1.0, "Stronger stimulation and cues are clipped.", limits=(0, 1))
    max_intensity_rate_per_s: float = parameter(20.0, "Fastest rise of stimulation.", unit="1/s", limits=(0.1, 1000))
    max_stimulation_s: float = parameter(
        8.0, "A channel that has been on this long without a break rests for a second.", unit="s", limits=(0.3, 30)
    )
    safe_stiffness_nm_per_rad: float = parameter(
        300.0,
        "Of a prosthesis in its safe state. One knee needs 2.1 for each kg of the wearer.",
        unit="Nm/rad",
        limits=(50, 1000),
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


def clip(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def toward(old: float, new: float, most: float) -> float:
    return clip(new, old - most, old + most)


class Limiter(ABC):
    """Owns the command: `values` changes only through `follow` and `release`."""

    def __init__(self, limits: LimitParameters, values: dict[Any, Any]) -> None:
        self._limits = limits
        self.values = values
        self.safe = True
        self.clipped = False  # the last wish was beyond a limit on size

    @property
    def settled(self) -> bool:
        """The values may be left as they are."""
        return self.safe

    def observe(self, gait: Gait | None, trusted: bool, may_yield: bool) -> None:  # noqa: B027
        """Called before each command. Only a prosthesis's safe state depends on the leg."""

    @abstractmethod
    def follow(self, wanted: dict[Any, Any], gain: float, dt_s: float) -> None:
        """Move toward `gain` of the way from the safe state to `wanted`. Raises on a value that is not finite."""

    @abstractmethod
    def release(self, dt_s: float) -> None:
        """Move toward the safe state."""

    @abstractmethod
    def safe_values(self) -> dict[Any, Any]:
        """One command that is safe from here on, for whoever takes over if this process dies."""

    def _bounded(self, value: float, low: float, high: float) -> float:
        if low <= value <= high:
            return float(value)
        if not math.isfinite(value):
            raise ValueError(f"it asked for {value}")
        self.clipped = True
        return low if value < low else high


class TorqueLimiter(Limiter):
    def __init__(self, limits: LimitParameters, joints: tuple[str, ...]) -> None:
        super().__init__(limits, {joint: Joint(0.0, clip(0.0, *limits.range_rad(joint))) for joint in joints})
        self._release_left_s = 0.0

    def follow(self, wanted: dict[str, Joint], gain: float, dt_s: float) -> None:
        most_nm, step_nm = self._limits.max_torque_nm, self._limits.max_torque_rate_nm_per_s * dt_s
        self.clipped = False
        self.values = {
            joint: Joint(toward(old[0], gain * self._bounded(wanted[joint][0], -most_nm, most_nm), step_nm), old[1])
            for joint, old in self.values.items()
        }
        self.safe, self._release_left_s = False, RELEASE_S

    def release(self, dt_s: float) -> None:
        if dt_s >= self._release_left_s - 1e-9 or not any(value.effort_nm for value in self.values.values()):
            self.values, self.safe, self.clipped = self.safe_values(), True, False
        else:
            kept = 1 - dt_s / self._release_left_s
            self.values = {joint: Joint(kept * old[0], old[1]) for joint, old in self.values.items()}
            self._release_left_s -= dt_s

    def safe_values(self) -> dict[str, Joint]:
        return {joint: Joint(0.0, old.position_rad) for joint, old in self.values.items()}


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

"""A vibration cue at a gait event."""

from dataclasses import dataclass

from exo_controller_bridge.gait import EVENTS, Gait
from exo_controller_bridge.laws.base import Cue, Law, LawParameters, activities, min_confidence
from gait_phase_common.parameters import parameter


@dataclass(frozen=True)
class HapticParameters(LawParameters):
    activities: tuple[str, ...] = activities("walking", "running")
    min_confidence: float = min_confidence(0.3)
    event: str = parameter("heel_strike", "The event that gives a cue.", choices=EVENTS)
    intensity: float = parameter(1.0, "Strength of the cue.", limits=(0, 1))
    duration_s: float = parameter(0.1, "Length of the cue.", unit="s", limits=(0.01, 1))


class Haptic(Law):
    name = "haptic"
    Parameters = HapticParameters

    @property
    def outputs(self) -> tuple[str, ...]:
        return ("cue",)

    def update(self, gait: Gait) -> dict[str, Cue | None]:
        p = self.parameters
        return {"cue": Cue(p.intensity, p.duration_s) if p.event in gait.events else None}

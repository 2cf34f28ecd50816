"""How each placement's training differs from the usual."""

from typing import NamedTuple

from gait_phase_common.samples import Vector


class Recipe(NamedTuple):
    # Standard deviations of where else on the segment a sensor may sit.
    lever_m: Vector = (0.025, 0.015, 0.025)
    # How long a landing's jolt takes to arrive from the shoe.
    impact_delay_s: float = 0.0
    # Shares of the examples: recorded, simulated gait and simulated fidgets.
    shares: Vector = (0.68, 0.21, 0.11)
    # How much more an impaired person is drawn than a healthy one.
    impaired_weight: float = 2.0
    # How far its mounting may be off in pitch, beyond the usual. A stated one takes no notice of a sloping instep.
    tilt_rad: float = 0.08
    # The usual error of velocity that a clipped landing leaves.
    lost_impact_mps: float = 0.4
    # Augmentation also reshapes its hip angle curves, since people's differ.
    hip_habits: bool = False
    # Other mounts, and places from heel to toe, are laid over its walks.
    shoe_mounts: bool = False
    # Walking backward looks to it like facing backward.
    reversible: bool = False
    # A `body` sensor carried there is a loose sensor of this segment.
    carried_in: str | None = None


_RECIPES = {
    "shoe": Recipe(tilt_rad=0.25, lost_impact_mps=1.0, shoe_mounts=True),
    # Sensors sit anywhere from ankle to knee, and nearly all open recordings of one are of impaired gait.
    "shank": Recipe((0.03, 0.03, 0.08), impact_delay_s=0.01, shares=(0.62, 0.26, 0.12), impaired_weight=0.9),
    "thigh": Recipe(impact_delay_s=0.015, hip_habits=True, reversible=True, carried_in="front_pocket"),
}
USUAL = Recipe()


def recipe_for(segment: str) -> Recipe:
    return _RECIPES.get(segment, USUAL)

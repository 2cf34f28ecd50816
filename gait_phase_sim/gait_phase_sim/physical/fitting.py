"""A rig's own settings, put on the simulated wearer."""

from collections.abc import Mapping
from typing import Any

from exo_controller_bridge.laws import find_law
from gait_phase_common.parameters import from_values, specs
from gait_phase_common.vocabulary import SEGMENTS

USUAL_MASS_KG = 75.0


def for_virtual_sensors(estimator: Mapping[str, Any]) -> dict[str, Any]:
    """They lie along their segments, so all that is known of real sensors is dropped. Only a stated `auto` stays."""
    names = [f"{segment}.mounting" for segment in SEGMENTS]
    mountings = {name: "auto" if estimator.get(name) == "auto" else "xyz" for name in names}
    return {**estimator, **mountings, "calibration": "", "mounting_memory": "", "use_orientation": False}


def agree_on_mass(bridge: Mapping[str, Any], mass_kg: float | None) -> tuple[dict[str, Any], float]:
    """The bridge's parameters and the wearer's mass. Each takes the other's, unless both are given."""
    law = find_law(bridge["mode"])
    name = f"{law.name}.body_mass_kg"
    if name not in (spec.name for spec in specs(law.Parameters, f"{law.name}.")):
        return dict(bridge), mass_kg or USUAL_MASS_KG
    if mass_kg:
        return {name: mass_kg, **bridge}, mass_kg
    return dict(bridge), vars(from_values(law.Parameters, bridge, f"{law.name}."))["body_mass_kg"]

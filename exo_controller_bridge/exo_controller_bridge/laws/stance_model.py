"""A knee's and an ankle's impedance over level stance, for each kg of the wearer.

Mean curves cannot identify a stiffness, so it is chosen: high while the leg carries the body alone, and low in
push-off, where an error of timing would otherwise be one of torque. The equilibria are then fitted to normal moments.
"""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

STANCE_FILE = "stance.json"
FORMAT_VERSION = 1

KNOTS = np.linspace(0, 1, 21)  # of the stance
# At the shares of the stance in the first row. One knee needs 2.1 Nm/rad/kg to stand.
_STIFFNESS_NM_PER_RAD_KG = {
    "knee": ((0, 0.75, 1), (4.0, 4.0, 1.0)),
    "ankle": ((0, 0.15, 0.55, 0.75, 0.9), (1.5, 1.5, 4.0, 3.0, 2.0)),
}
_DAMPING_NM_S_PER_RAD_KG = {"knee": ((0, 0.7, 0.9), (0.1, 0.08, 0.015)), "ankle": ((0, 0.6, 0.8), (0.04, 0.04, 0.015))}


def impedance(joint: str, share: Any) -> tuple[Any, Any]:
    """Stiffness and damping at one share of the stance, or at many."""
    return np.interp(share, *_STIFFNESS_NM_PER_RAD_KG[joint]), np.interp(share, *_DAMPING_NM_S_PER_RAD_KG[joint])


@cache
def _tables() -> dict[str, dict[str, Any]]:
    model = json.loads((files(__package__) / STANCE_FILE).read_text(encoding="utf-8"))
    if model["format_version"] != FORMAT_VERSION:
        raise ValueError(f"{STANCE_FILE} has format {model['format_version']}, not {FORMAT_VERSION}")
    return {joint: {key: np.array(value) for key, value in table.items()} for joint, table in model["joints"].items()}


def _at_speed(joint: str, name: str, share: float, speed_mps: float) -> float:
    table = _tables()[joint]
    place = min(max(share, 0.0), 1.0 - 1e-9) * (len(KNOTS) - 1)
    before, after = table[name][:, int(place)], table[name][:, int(place) + 1]
    return float(np.interp(speed_mps, table["speeds_mps"], before + place % 1 * (after - before)))


def equilibrium_rad(joint: str, share: float, speed_mps: float) -> float:
    """Beyond the fitted speeds, the nearest one's."""
    return _at_speed(joint, "equilibrium_rad", share, speed_mps)


def toe_off_cycle(speed_mps: float) -> float:
    table = _tables()["ankle"]
    return float(np.interp(speed_mps, table["speeds_mps"], table["toe_off_cycle"]))

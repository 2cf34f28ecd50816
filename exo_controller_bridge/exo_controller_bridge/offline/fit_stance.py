"""Fits the equilibria of the mode `prosthesis` to normal angles and moments.

python -m exo_controller_bridge.offline.fit_stance normative_curves.csv stance.json
"""

from pathlib import Path
from typing import Any

import numpy as np

from exo_controller_bridge.laws.stance_model import FORMAT_VERSION, KNOTS, impedance
from exo_controller_bridge.offline.normal_curves import CYCLE, Array, fit_command, read_curves
from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError

_SOURCE = "Fukuchi, Fukuchi and Duarte, PeerJ 6:e4640 (2018), CC BY 4.0: mean knee and ankle angles and moments"
_UNLOADED_NM_PER_KG = 0.06


def stride_time_s(speed_mps: float) -> float:
    """The table has no times; this is the usual adult's."""
    return 1.22 * speed_mps**-0.45


def _toe_off_cycle(ankle_nm_per_kg: Array) -> float:
    peak = int(np.argmax(ankle_nm_per_kg))
    return float(CYCLE[peak + int(np.argmax(ankle_nm_per_kg[peak:] < _UNLOADED_NM_PER_KG))])


def _equilibria(joint: str, angle_rad: Array, moment: Array, toe_off: float, speed_mps: float) -> tuple[Array, float]:
    """At the knots, and the RMS error of the moment. The table's moments are positive toward extension."""
    stance = toe_off >= CYCLE
    shares = CYCLE[stance] / toe_off
    stiffness, damping = impedance(joint, shares)
    rate_rad_per_s = np.gradient(angle_rad, CYCLE * stride_time_s(speed_mps))
    needed = -moment[stance] + stiffness * angle_rad[stance] + damping * rate_rad_per_s[stance]
    terms = stiffness[:, None] * np.column_stack([np.interp(shares, KNOTS, knot) for knot in np.eye(len(KNOTS))])
    equilibria_rad = np.linalg.lstsq(terms, needed, rcond=None)[0]
    return equilibria_rad, float(np.sqrt(np.mean((terms @ equilibria_rad - needed) ** 2)))


def fit(path: Path) -> dict[str, Any]:
    curves, joints = read_curves(path), {}
    # The knee's moment is known only overground.
    for joint, condition in (("knee", "overground"), ("ankle", "treadmill")):
        try:
            angles, moments, ankle = (
                curves[condition, name] for name in (f"{joint}_angle", f"{joint}_moment", "ankle_moment")
            )
        except KeyError as error:
            raise InputError(f"{path}: has no walking curve {error}") from error
        toe_offs = {speed: _toe_off_cycle(ankle[speed]) for speed in moments}
        fits = [_equilibria(joint, angles[speed], moments[speed], toe_offs[speed], speed) for speed in moments]
        joints[joint] = {
            "speeds_mps": list(moments),
            "toe_off_cycle": list(toe_offs.values()),
            "equilibrium_rad": [equilibria_rad.round(4).tolist() for equilibria_rad, _ in fits],
            "rms_error_nm_per_kg": [round(error, 4) for _, error in fits],
        }
    return {
        "format_version": FORMAT_VERSION,
        "command": "python -m exo_controller_bridge.offline.fit_stance normative_curves.csv stance.json",
        "seed": None,
        "sources": [_SOURCE],
        "layout": "a row a speed, at even shares of the stance",
        "joints": joints,
    }


if __name__ == "__main__":
    run_command(lambda: fit_command(fit, __doc__))

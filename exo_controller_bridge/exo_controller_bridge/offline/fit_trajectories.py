"""Fits the Fourier series that `prosthesis_phase` follows.

python -m exo_controller_bridge.offline.fit_trajectories normative_curves.csv trajectories.json
"""

from pathlib import Path
from typing import Any

import numpy as np

from exo_controller_bridge.laws.prosthesis_phase import ANKLE_MOMENT, FORMAT_VERSION, fourier_terms
from exo_controller_bridge.offline.normal_curves import CYCLE, Array, fit_command, read_curves
from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError

HARMONICS = 12
_THIGH_HARMONICS = 3
# The thigh is nearly still around heel strike, while the knee is not. Mixing this much of a steady advance into its
# phase keeps the knee's curve from becoming a step there.
_STEADY_SHARE = 0.75
# A measured phase variable is filtered, and trails the ideal one. Both numbers were chosen on real thighs.
_MEASUREMENT_LAG = 0.04
_SOURCE = (
    "Fukuchi, Fukuchi and Duarte, PeerJ 6:e4640 (2018), CC BY 4.0: mean knee and ankle angles and ankle "
    "moments on a treadmill, and the mean thigh angle overground"
)


def phase_variable_over_cycle(thigh_rad: Array) -> Array:
    """The polar angle of the thigh's shifted and scaled portrait, in turns, unwrapped and always rising."""
    spectrum = np.fft.rfft(thigh_rad)[: _THIGH_HARMONICS + 1]
    angle, rate = (np.fft.irfft(s, len(CYCLE)) for s in (spectrum, 1j * np.arange(len(spectrum)) * spectrum))
    x, y = ((values - (values.max() + values.min()) / 2) / np.ptp(values) for values in (angle, -rate))
    turns = np.unwrap(np.arctan2(y, x)) / (2 * np.pi)
    rising = np.minimum(np.maximum.accumulate(turns), turns[0] + 1)
    return (1 - _STEADY_SHARE) * rising + _STEADY_SHARE * (CYCLE + np.mean(rising - CYCLE))


def fit(path: Path) -> dict[str, Any]:
    curves = read_curves(path)
    try:
        thigh_rad = np.mean(list(curves["overground", "thigh_angle"].values()), axis=0)
        by_joint = {joint: curves["treadmill", f"{joint}_angle"] for joint in ("knee", "ankle")}
        by_joint[ANKLE_MOMENT] = curves["treadmill", "ankle_moment"]
    except KeyError as error:
        raise InputError(f"{path}: has no walking curve {error}") from error
    clocks = {"cycle": CYCLE, "phase_variable": phase_variable_over_cycle(thigh_rad) - _MEASUREMENT_LAG}
    joints: dict[str, Any] = {}
    for joint, by_speed in by_joint.items():
        angles_rad = np.array(list(by_speed.values())).T
        joints[joint] = {"speeds_mps": list(by_speed)}
        for clock, progress in clocks.items():
            terms = fourier_terms(progress, HARMONICS)
            coefficients = np.linalg.lstsq(terms, angles_rad, rcond=None)[0]
            joints[joint][f"by_{clock}_rad"] = coefficients.T.round(6).tolist()
            error_rad = np.sqrt(np.mean((terms @ coefficients - angles_rad) ** 2, axis=0)).max()
            joints[joint][f"by_{clock}_worst_rms_error_rad"] = round(float(error_rad), 4)
    return {
        "format_version": FORMAT_VERSION,
        "command": "python -m exo_controller_bridge.offline.fit_trajectories normative_curves.csv trajectories.json",
        "seed": None,
        "sources": [_SOURCE],
        "layout": "a row a speed: the mean, then the cosines' and sines' coefficients by harmonic; moments in Nm/kg",
        "joints": joints,
    }


if __name__ == "__main__":
    run_command(lambda: fit_command(fit, __doc__))

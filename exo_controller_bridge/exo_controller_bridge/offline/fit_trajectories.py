"""Fits the Fourier series that `prosthesis_phase` follows.

    python -m exo_controller_bridge.offline.fit_trajectories normative_curves.csv trajectories.json

The table has the columns activity, condition, speed_mps, curve, cycle and value, with angles in rad.
"""

import argparse
import csv
import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exo_controller_bridge.laws.prosthesis_phase import FORMAT_VERSION, fourier_terms
from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError
from gait_phase_common.files import write_text

Array = NDArray[np.float64]

HARMONICS = 12
_CYCLE = np.arange(500) / 500
_THIGH_HARMONICS = 3
# The thigh is nearly still around heel strike, while the knee is not. Mixing this much of a steady advance into its
# phase keeps the knee's curve from becoming a step there.
_STEADY_SHARE = 0.75
# A measured phase variable is filtered, and trails the ideal one. Both numbers were chosen on real thighs.
_MEASUREMENT_LAG = 0.04
_SOURCE = (
    "Fukuchi, Fukuchi and Duarte, PeerJ 6:e4640 (2018), CC BY 4.0: mean knee and ankle angles on a treadmill, and "
    "the mean thigh angle overground"
)


def read_curves(path: Path) -> dict[tuple[str, str], dict[float, Array]]:
    """Walking curves on `_CYCLE`, by condition and name, then by speed."""
    points: defaultdict[tuple[str, str, float], list[tuple[float, float]]] = defaultdict(list)
    try:
        for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()):
            if row["activity"] == "walk":
                key = row["condition"], row["curve"], float(row["speed_mps"])
                points[key].append((float(row["cycle"]), float(row["value"])))
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: is not a table of normative curves ({error!r})") from error
    curves: defaultdict[tuple[str, str], dict[float, Array]] = defaultdict(dict)
    for (condition, name, speed_mps), pairs in sorted(points.items()):
        cycle, value = np.array(sorted(pairs)).T
        # The ends do not quite meet; the gap is spread over the stride.
        curves[condition, name][speed_mps] = np.interp(_CYCLE, cycle, value - (value[-1] - value[0]) * (cycle - 0.5))
    return dict(curves)


def phase_variable_over_cycle(thigh_rad: Array) -> Array:
    """The polar angle of the thigh's shifted and scaled portrait, in turns, unwrapped and always rising."""
    spectrum = np.fft.rfft(thigh_rad)[: _THIGH_HARMONICS + 1]
    angle, rate = (np.fft.irfft(s, len(_CYCLE)) for s in (spectrum, 1j * np.arange(len(spectrum)) * spectrum))
    x, y = ((values - (values.max() + values.min()) / 2) / np.ptp(values) for values in (angle, -rate))
    turns = np.unwrap(np.arctan2(y, x)) / (2 * np.pi)
    rising = np.minimum(np.maximum.accumulate(turns), turns[0] + 1)
    return (1 - _STEADY_SHARE) * rising + _STEADY_SHARE * (_CYCLE + np.mean(rising - _CYCLE))


def fit(path: Path) -> dict[str, Any]:
    curves = read_curves(path)
    try:
        thigh_rad = np.mean(list(curves["overground", "thigh_angle"].values()), axis=0)
        by_joint = {joint: curves["treadmill", f"{joint}_angle"] for joint in ("knee", "ankle")}
    except KeyError as error:
        raise InputError(f"{path}: has no walking curve {error}") from error
    clocks = {"cycle": _CYCLE, "phase_variable": phase_variable_over_cycle(thigh_rad) - _MEASUREMENT_LAG}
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
        "layout": "a row a speed: the mean, then the cosines' and the sines' coefficients by harmonic",
        "joints": joints,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("curves", type=Path)
    parser.add_argument("output", type=Path)
    given = parser.parse_args()
    write_text(given.output, json.dumps(fit(given.curves)) + "\n", [given.curves])


if __name__ == "__main__":
    run_command(main)

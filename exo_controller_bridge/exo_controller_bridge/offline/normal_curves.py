"""The table of normal walking that the prosthesis modes are fitted to.

Its columns are activity, condition, speed_mps, curve, cycle and value, with angles in rad and moments in Nm/kg.
"""

import argparse
import csv
import json
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gait_phase_common.errors import InputError
from gait_phase_common.files import write_text

Array = NDArray[np.float64]
CYCLE = np.arange(500) / 500


def read_curves(path: Path) -> dict[tuple[str, str], dict[float, Array]]:
    """Walking curves on `CYCLE`, by condition and name, then by speed."""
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
        curves[condition, name][speed_mps] = np.interp(CYCLE, cycle, value - (value[-1] - value[0]) * (cycle - 0.5))
    return dict(curves)


def fit_command(fit: Callable[[Path], dict[str, Any]], about: str | None) -> None:
    parser = argparse.ArgumentParser(description=about, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("curves", type=Path)
    parser.add_argument("output", type=Path)
    given = parser.parse_args()
    write_text(given.output, json.dumps(fit(given.curves)) + "\n", [given.curves])

"""What a parameter file's bridges would have commanded."""

import math
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from exo_controller_bridge.laws import find_law
from exo_controller_bridge.offline.replay import read_settings
from exo_controller_bridge.settings import in_force, values_for_leg
from gait_phase_common.errors import InputError
from gait_phase_common.parameter_files import read_parameter_file
from gait_phase_common.vocabulary import SIDES
from gait_phase_estimator import LegUpdate
from gait_phase_tools.trial.output import REHEARSED, Output
from gait_phase_tools.wearer.commands import Rehearsal


def read_bridges(params: Path) -> dict[str, dict[str, Any]]:
    """The checked parameters of each leg that has a mode. The file may be for the estimators alone."""
    file, sides = read_parameter_file(params), []
    for side in SIDES:
        mode = values_for_leg(file, side).get("mode")
        try:
            # A lab's own law may be installed only on the device.
            if isinstance(mode, str) and ":" in mode:
                find_law(mode)
        except InputError as error:
            print(f"warning: {params}: the {side} bridge is not rehearsed: {error}", file=sys.stderr)
        else:
            sides += [side] if mode else []
    return read_settings(params, sides) if sides else {}


class Rehearsals:
    """`bridges` has each side's parameters."""

    def __init__(self, bridges: Mapping[str, Mapping[str, Any]]) -> None:
        self.bridges = bridges
        self._rehearsals = {side: Rehearsal(values, may_fail=True) for side, values in bridges.items()}
        self._heard: set[str] = set()

    def hear(self, side: str, update: LegUpdate) -> None:
        self._heard.add(side)
        for own, rehearsal in self._rehearsals.items():
            # The other leg's clock must not start a bridge whose own leg has no sensor.
            if own in self._heard:
                rehearsal.add(update, own == side)

    def outputs(self) -> list[Output]:
        """None for a leg that had no state, or whose clock was set back."""
        return [
            Output(REHEARSED, side, [each.commands], each.statuses, [(-math.inf, in_force(self.bridges[side]))])
            for side, each in self._rehearsals.items()
            if each.statuses and (np.diff(each.commands.time_s) > 0).all()
        ]

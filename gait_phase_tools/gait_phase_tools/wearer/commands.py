"""One leg's commands as arrays, and how to get them from the estimator's updates."""

import math
from array import array
from collections.abc import Mapping
from typing import Any

import numpy as np

from exo_controller_bridge import Controller, Joint
from exo_controller_bridge.offline.replay import intensity_of, rate_hz
from exo_controller_bridge.safety.supervisor import LAW_FAILED
from exo_controller_bridge.status import OutputStatus
from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array
from gait_phase_estimator import LegUpdate

_SAME_TIME_S = 1e-6
_LONGEST_SILENCE_S = 60.0  # beyond it, time has jumped


class Commands:
    """Outputs are named as in commands.csv. A joint has the four values of a `Joint`, and a channel its intensity."""

    def __init__(self) -> None:
        self._time_s = array("d")
        self._values: dict[str, array[float]] = {}

    def add(self, time_s: float, values: Mapping[Any, Any]) -> None:
        self._time_s.append(time_s)
        for name, value in values.items():
            cells = value if isinstance(value, Joint) else (intensity_of(value),)
            self._values.setdefault(str(name), array("f")).extend(cells)

    @property
    def time_s(self) -> Array:
        return np.array(self._time_s)

    @property
    def names(self) -> list[str]:
        return list(self._values)

    def of(self, name: str) -> Array:
        """A row a tick."""
        return np.array(self._values[name]).reshape(len(self._time_s), -1)


class Rehearsal:
    """An active bridge that hears one leg's updates as they come. `statuses` has the time of each change.

    A law that fails raises InputError, unless it `may_fail`: it is then stopped, as in the node.
    """

    def __init__(self, values: Mapping[str, Any], *, may_fail: bool = False) -> None:
        self.statuses: list[tuple[float, OutputStatus]] = []
        self._may_fail = may_fail
        self.commands, self.controller = Commands(), Controller(values)
        self.controller.activate()
        self._step_s = 1 / rate_hz(values)
        self._start_s, self._ticks = math.nan, 0

    def add(self, update: LegUpdate, own_leg: bool = True) -> None:
        if not update.state:
            return
        time_s = update.state.time_s
        if not abs(time_s - self._next_s) < _LONGEST_SILENCE_S:
            self._start_s, self._ticks = time_s, 0
        while (tick_s := self._next_s) < time_s - _SAME_TIME_S:
            self.commands.add(tick_s, self.controller.command(tick_s).values)
            self._ticks += 1
            status = self.controller.status
            if not self.statuses or status != self.statuses[-1][1]:
                self.statuses.append((tick_s, status))
            if status.held.startswith(LAW_FAILED) and not self._may_fail:
                raise InputError(f"at {tick_s:.2f} s {self.controller.held}")
        (self.controller.observe if own_leg else self.controller.observe_other_leg)(update, time_s)

    @property
    def _next_s(self) -> float:
        return self._start_s + self._ticks * self._step_s

"""One leg's estimates, compact enough for hours of them."""

import math

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import Event, Task
from gait_phase_estimator.estimates import GaitEvent, GaitState, LegUpdate, Stride
from gait_phase_tools.spooling import SpooledRows

_COLUMNS = (*GaitState._fields, "contact", "task", "incline_rad")


class LegEstimates:
    """`latencies_s` has a value for each state that was recorded live.

    `other_clock` has rows of receive time and stamp, if the recorder's clock was not that of the stamps.
    """

    def __init__(self) -> None:
        self.events: list[GaitEvent] = []
        self.strides: list[Stride] = []
        self.latencies_s: list[float] = []
        self.other_clock: Array | None = None
        self._states, self._thigh = SpooledRows(len(_COLUMNS)), SpooledRows(3)

    def add(self, update: LegUpdate) -> None:
        if update.leg:
            self._states.extend(update.leg[: len(_COLUMNS)])
        elif update.state:
            self._states.extend((*update.state, math.nan, Task.UNKNOWN, math.nan))
        self.events += update.events
        if update.stride:
            self.strides.append(update.stride)
        if thigh := update.thigh:
            self.add_thigh(thigh.time_s, thigh.angle_rad, thigh.rate_rad_per_s)

    def add_thigh(self, time_s: float, angle_rad: float, rate_rad_per_s: float) -> None:
        self._thigh.extend((time_s, angle_rad, rate_rad_per_s))

    def column(self, name: str) -> Array:
        """One field of every state, up to `incline_rad`."""
        return self._states.read(_COLUMNS.index(name))

    def thigh(self) -> Array:
        """Rows of time, angle and rate."""
        return self._thigh.read()

    def event_times_s(self, event: Event) -> Array:
        return np.sort([found.time_s for found in self.events if found.event is event])

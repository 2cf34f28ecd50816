"""A whole recording's estimates in memory."""

from dataclasses import dataclass, field

import numpy as np

from gait_phase_estimator.types import Array, GaitEvent, GaitState, Stride


@dataclass
class LegResult:
    states: list[GaitState] = field(default_factory=list)
    events: list[GaitEvent] = field(default_factory=list)
    strides: list[Stride] = field(default_factory=list)

    def column(self, name: str) -> Array:
        """One field of every state."""
        number = GaitState._fields.index(name)
        return np.array([state[number] for state in self.states], dtype=float)

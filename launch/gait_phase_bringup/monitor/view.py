"""What is known of a rig at one moment, in plain values. The monitor and the demo both draw it."""

import math
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from gait_phase_bringup.hearing import HEALTHY, Diagnosis
from gait_phase_common.vocabulary import SEGMENTS, SIDES, Phase
from gait_phase_estimator.estimates import GaitState, LegState

HISTORY_STEP_S = 0.05
_HISTORY_STEPS = 200


@dataclass
class SensorView:
    """A sensor is `expected` once it has been heard, or a node has said that it waits for it."""

    expected: bool = False
    rate_hz: float = 0.0
    moving: bool = False
    mounting: str = ""
    health: Diagnosis = HEALTHY


class Moment(NamedTuple):
    """One column of the scrolling strips."""

    phase: Phase = Phase.UNKNOWN
    phase_variable: float = math.nan
    output: float = 0.0


@dataclass
class LegView:
    """`state` and `bridge` are None while their node is silent. `output` is the largest stimulation or torque."""

    sensors: dict[str, SensorView] = field(default_factory=lambda: {segment: SensorView() for segment in SEGMENTS})
    state: GaitState | None = None
    leg: LegState | None = None
    problem: str = ""
    bridge: Diagnosis | None = None
    mode: str = ""
    command: str = ""
    output: float = 0.0
    history: deque[Moment] = field(default_factory=lambda: deque([Moment()] * _HISTORY_STEPS, _HISTORY_STEPS))

    @property
    def is_present(self) -> bool:
        return bool(self.state or self.mode) or any(sensor.expected for sensor in self.sensors.values())

    def remember(self) -> None:
        state = self.leg or self.state
        self.history.append(Moment(state.phase, state.phase_variable, self.output) if state else Moment())


@dataclass
class RigView:
    namespace: str
    legs: dict[str, LegView] = field(default_factory=lambda: {side: LegView() for side in SIDES})

    def present_legs(self) -> dict[str, LegView]:
        return {side: leg for side, leg in self.legs.items() if leg.is_present}

"""What a placement does with its sensor beside running the network."""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from gait_phase_common.samples import Array, ImuSample, Vector
from gait_phase_estimator.estimates import Detection, GaitEvent, ThighPhase
from gait_phase_estimator.sensor.network import SensorEstimate
from gait_phase_estimator.sensor.ticks import TICK_S, Tick

# A network knows a stride's speed best as that stride ends.
_BEFORE_LANDING_S = 0.2
_REMEMBERED_S = 1.0


class Landing(NamedTuple):
    """A step that has ended at `strike_s`. The two earlier times may be NaN.

    `network_mps` is the leading network's speed. `aliased` says that the sensor is too slow to show an impact.
    `left` is the segment's y axis in the sensor's axes.
    """

    last_strike_s: float
    toe_off_s: float
    strike_s: float
    running: bool
    network_mps: float
    aliased: bool
    left: Array


class Footing(NamedTuple):
    """Of a measured step. `slope_rad` is its path's; `landing_pitch_rad` is negative with the toes up."""

    rise_m: float
    slope_rad: float
    landing_pitch_rad: float


class Method(ABC):
    """The attributes say what `update` and `measure` have found; a method leaves alone those that it cannot know."""

    detection: Detection | None = None
    # The cycle checks its detections, and fills in for them.
    assisted = True
    thigh_phase: ThighPhase | None = None
    footing: Footing | None = None
    # Why the sensor can give no speed at all, if so.
    speed_fault = ""

    @abstractmethod
    def update(self, sample: ImuSample, ticks: Sequence[Tick], estimate: SensorEstimate | None) -> None:
        """`sample` is in the segment's frame. The ticks that it completed are in the sensor's axes."""

    @abstractmethod
    def measure(self, landing: Landing) -> float:
        """The stride's speed in m/s, or NaN."""

    @abstractmethod
    def reset(self) -> None:
        """The motion starts afresh, as after a gap."""

    def incline_rad(self, up: Vector, left: Array) -> float:
        """Of the ground, if the foot stands on it now. Both vectors are in the sensor's axes."""
        return math.nan

    def learn_level(self, on_ramp: bool) -> float:
        """The step that was just measured was not on stairs. Returns the incline of the ground that it ended on."""
        return math.nan

    def stop(self) -> None:  # noqa: B027
        """The leg is not in gait."""

    def finish(self) -> tuple[GaitEvent, ...]:
        """The events that are still unsettled when a recording ends."""
        return ()


class NetworkOnly(Method):
    """For a placement with no method of its own: the speed is its network's."""

    def __init__(self) -> None:
        self._speeds: deque[tuple[float, float]] = deque(maxlen=round(_REMEMBERED_S / TICK_S))

    def update(self, sample: ImuSample, ticks: Sequence[Tick], estimate: SensorEstimate | None) -> None:
        if ticks and estimate:
            self._speeds.append((sample.time_s, estimate.speed_mps))

    def measure(self, landing: Landing) -> float:
        speeds_mps = [speed for time_s, speed in self._speeds if 0 <= landing.strike_s - time_s < _BEFORE_LANDING_S]
        return sum(speeds_mps) / len(speeds_mps) if speeds_mps else math.nan

    def reset(self) -> None:
        self._speeds.clear()

"""Strides from events, and the leg's speed from the strides."""

import math
from collections import Counter
from collections.abc import Sequence

from gait_phase_common.vocabulary import STAIRS, Event, Task
from gait_phase_estimator import tuning
from gait_phase_estimator.calibration import SPEED_SCALE_LIMITS
from gait_phase_estimator.estimates import GaitEvent, Stride
from gait_phase_estimator.leg.ground import GroundJudge
from gait_phase_estimator.leg.witness import Witness
from gait_phase_estimator.segments import describe
from gait_phase_estimator.sensor.method import Landing

_SLOWEST_SCALING_MPS = 0.2


class StrideKeeper:
    """`scales` multiply each segment's speed."""

    def __init__(self, scales: dict[str, float]) -> None:
        self.scales = scales
        self._scaled_strides: Counter[str] = Counter()
        self._open: tuple[float, float, float] | None = None
        self.stop()

    def stop(self) -> None:
        """No stride spans a stop or a gap."""
        self._strike_s = self._toe_off_s = self._network_mps = self._measured_mps = math.nan

    def speed_mps(self, step_s: float, lead: Witness) -> float:
        """Call it at each tick of gait. The last stride's, and the leading network's until there is one."""
        speed_mps = lead.estimate.speed_mps * self.scales[lead.segment.name]
        if not math.isnan(self._network_mps):
            speed_mps += (self._network_mps - speed_mps) * math.exp(-step_s / tuning.NETWORK_SPEED_MEMORY_S)
        self._network_mps = speed_mps
        unmeasured = math.isnan(self._measured_mps) and not lead.sensor.method.speed_fault
        return self._network_mps if unmeasured else self._measured_mps

    def update(
        self,
        time_s: float,
        events: Sequence[GaitEvent],
        running: bool,
        witnesses: Sequence[Witness],
        ground: GroundJudge,
    ) -> Stride | None:
        stride = None
        # Heel off will not close a stride, since the slap of a landing can pass for one.
        lifted = events and events[-1].event is not Event.HEEL_OFF
        if self._open and (lifted or time_s - self._open[2] > tuning.FOOT_FLAT_BY_S):
            stride = self._close(*self._open, running, witnesses, ground) if witnesses else None
            self._open = None
        for happened_s, _, event in events:
            if event is Event.TOE_OFF:
                self._toe_off_s = happened_s
            elif event is Event.HEEL_STRIKE:
                self._open = (self._strike_s, self._toe_off_s, happened_s)
                self._strike_s, self._toe_off_s = happened_s, math.nan
        return stride

    def _close(
        self,
        start_s: float,
        toe_off_s: float,
        end_s: float,
        running: bool,
        witnesses: Sequence[Witness],
        ground: GroundJudge,
    ) -> Stride | None:
        speeds_mps = {
            segment.name: sensor.method.measure(
                Landing(
                    start_s, toe_off_s, end_s, running, self._network_mps, sensor.aliased, sensor.mounting.rotation[1]
                )
            )
            for sensor, segment, *_ in witnesses
        }
        ground.measured(witnesses, running)
        stride_s = end_s - start_s
        if not stride_s <= tuning.LONGEST_STRIDE_S:
            return None
        if witnesses[0].segment.measures_speed and not running and ground.ground is Task.LEVEL:
            self._learn_scales(speeds_mps)
        source = min(speeds_mps, key=lambda name: math.isnan(speeds_mps[name]))
        speed_mps = self.scales[source] * speeds_mps[source]
        if ground.ground in STAIRS and not describe(source).measures_speed:
            speed_mps = math.nan  # what is inferred holds only for a walk
        if not math.isnan(self._strike_s):
            self._measured_mps = speed_mps
        stance_s = toe_off_s - start_s if start_s < toe_off_s < end_s else math.nan
        return Stride(
            start_s, stride_s, stance_s, stride_s - stance_s, speed_mps * stride_s, speed_mps, 120 / stride_s, source
        )

    def _learn_scales(self, speeds_mps: dict[str, float]) -> None:
        """The first speed is measured, and the others are scaled to it."""
        (_, measured_mps), *inferred = speeds_mps.items()
        for name, speed_mps in inferred:
            if measured_mps > _SLOWEST_SCALING_MPS and speed_mps > _SLOWEST_SCALING_MPS:
                self._scaled_strides[name] = strides = min(self._scaled_strides[name] + 1, tuning.SCALING_STRIDES)
                ratio = min(max(measured_mps / speed_mps, SPEED_SCALE_LIMITS[0]), SPEED_SCALE_LIMITS[1])
                self.scales[name] += (ratio - self.scales[name]) / strides

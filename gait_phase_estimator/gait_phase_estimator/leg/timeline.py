"""A leg's estimate over one unbroken stretch of time."""

import math
from collections.abc import Mapping

from gait_phase_common.samples import ImuSample
from gait_phase_common.vocabulary import Activity, Phase
from gait_phase_estimator import tuning
from gait_phase_estimator.estimates import GaitEvent, GaitState, LegUpdate, Stride
from gait_phase_estimator.leg.activity import ActivityJudge, hear
from gait_phase_estimator.leg.agreement import Agreement
from gait_phase_estimator.leg.events import EventKeeper
from gait_phase_estimator.leg.fusion import CycleFusion
from gait_phase_estimator.leg.strides import StrideKeeper
from gait_phase_estimator.leg.witness import Witness, fittest
from gait_phase_estimator.segments import DESCRIPTIONS, Segment
from gait_phase_estimator.sensor.health import Problem
from gait_phase_estimator.sensor.pipeline import SensorPipeline, SensorSetup

_CLOCKS_APART_S = 1.0


class Timeline:
    def __init__(self, setups: Mapping[str, SensorSetup], longest_gap_s: float) -> None:
        self.sensors = {name: SensorPipeline(setup) for name, setup in setups.items()}
        self.time_s = -math.inf
        self.strides = StrideKeeper(
            {
                name: 1.0 if DESCRIPTIONS[name].measures_speed else setup.calibration.speed_scale
                for name, setup in setups.items()
            }
        )
        self._longest_gap_s = longest_gap_s
        self._heard: dict[SensorPipeline, Segment] = {}  # in the order of their say
        self._start_afresh()

    def update(self, segment: str, sample: ImuSample) -> LegUpdate:
        """Takes a finite sample that is later than its sensor's last."""
        sensor, time_s = self.sensors[segment], sample.time_s
        sensor.update(sample)
        if sensor not in self._heard:
            self._heard = {each: DESCRIPTIONS[name] for name, each in self.sensors.items() if each.time_s > -math.inf}
        thigh_phase = None
        if not sensor.health.blocked:
            thigh_phase = sensor.method.thigh_phase
            if (detection := sensor.method.detection) and segment != self._agreement.outvoted:
                self._events.detected(detection)
        if time_s <= self.time_s or not self._keeps_time(sensor):
            return LegUpdate(thigh=thigh_phase)
        return LegUpdate(*self._advance(time_s), thigh_phase)

    def finish(self) -> tuple[GaitEvent, ...]:
        return tuple(event for sensor in self._heard for event in sensor.method.finish() if self._judge.stepping)

    def problems(self) -> list[Problem]:
        found = [problem for sensor in self._heard for problem in sensor.problems()]
        late = [sensor for sensor in self._heard if self.time_s - sensor.time_s > _CLOCKS_APART_S]
        found += [Problem(sensor.name, "it is silent, or its stamps lag the other sensor's") for sensor in late]
        return found + self._agreement.problems()

    def _start_afresh(self) -> None:
        self._judge, self._agreement = ActivityJudge(), Agreement()
        self._fusion, self._events = CycleFusion(), EventKeeper()
        self._stop()

    def _stop(self) -> None:
        self._fusion.tracker.reset()
        self.strides.stop()
        for sensor in self._heard:
            sensor.method.stop()

    def _keeps_time(self, sensor: SensorPipeline) -> bool:
        """The first sensor's samples bring the states, and another's only while those before it are overdue."""
        for earlier in self._heard:
            if earlier is sensor:
                break
            if sensor.time_s - earlier.time_s <= 0.75 * earlier.period_s:
                return False
        return True

    def _witnesses(self, step_s: float, time_s: float) -> tuple[list[Witness], float]:
        """Those that have a say, and the phase variable."""
        witnesses, phase_variable = [], math.nan
        for sensor, segment in self._heard.items():
            if sensor.estimate and sensor.is_live(time_s):
                witnesses.append(hear(sensor, segment, sensor.estimate, time_s))
                if thigh_phase := sensor.method.thigh_phase:
                    phase_variable = thigh_phase.value
        if len(self._heard) == 1 or not witnesses:
            return witnesses, phase_variable
        witnesses = fittest(witnesses, time_s)
        self._blend = not self._agreement.undecided
        self._agreement.update(step_s, witnesses)
        if outvoted := self._agreement.outvoted:
            witnesses = [each for each in witnesses if each.segment.name != outvoted] or witnesses
        return witnesses, phase_variable

    def _advance(self, time_s: float) -> tuple[GaitState, tuple[GaitEvent, ...], Stride | None]:
        step_s, self.time_s = time_s - self.time_s, time_s
        if step_s > self._longest_gap_s:
            step_s = 0.0
            self._start_afresh()
        judge, fusion, strides, agreement = self._judge, self._fusion, self.strides, self._agreement
        witnesses, phase_variable = self._witnesses(step_s, time_s)
        fusion.rhythm.advance(step_s)
        judge.update(step_s, witnesses, fusion.rhythm.expects_a_step)
        if not judge.stepping:
            fusion.tracker.reset()
        if witnesses:
            fusion.aim(step_s, witnesses, getattr(self, "_blend", True))
        wrapped_s = fusion.update(step_s, judge.chance) if judge.stepping else None

        lead = witnesses[0] if witnesses else None
        hint, detector = (lead.estimate.phase, lead.sensor.method) if lead else (Phase.UNKNOWN, None)
        cycle, rate_hz = fusion.tracker.cycle, fusion.tracker.rate_hz
        events = self._events.update(
            time_s, cycle, wrapped_s, hint, detector if detector and detector.detection else None
        )
        stride = strides.update(time_s, events, judge.running, witnesses)

        activity, confidence = judge.activity(time_s - strides.stairs_s), judge.chance
        if lead and judge.stepping:
            speed_mps = strides.speed_mps(step_s, lead)
            confidence *= fusion.certainty
            if activity is Activity.OTHER:
                return (
                    GaitState(time_s, activity, Phase.UNKNOWN, phase_variable, math.nan, math.nan, 0.0, math.nan),
                    (),
                    None,
                )
        else:
            self._stop()
            speed_mps = 0.0 if activity is Activity.STILL else math.nan
        if lead and (agreement.undecided or not lead.sensor.trusted or lead.segment.name == agreement.outvoted):
            confidence = min(confidence, tuning.DOUBTED_CONFIDENCE)
        state = GaitState(time_s, activity, self._events.phase, phase_variable, cycle, rate_hz, confidence, speed_mps)
        return state, tuple(events), stride

"""A leg's estimate over one unbroken stretch of time."""

import math
from collections.abc import Mapping

from gait_phase_common.samples import ImuSample
from gait_phase_common.vocabulary import SEGMENTS, STAIRS, Activity, Phase, Task
from gait_phase_estimator import tuning
from gait_phase_estimator.estimates import GaitEvent, GaitState, LegState, LegUpdate, ThighPhase
from gait_phase_estimator.leg.activity import ActivityJudge, hear
from gait_phase_estimator.leg.agreement import Agreement
from gait_phase_estimator.leg.events import EventKeeper
from gait_phase_estimator.leg.fusion import CycleFusion
from gait_phase_estimator.leg.strides import StrideKeeper
from gait_phase_estimator.leg.task import CHAIR, TaskJudge
from gait_phase_estimator.leg.witness import Witness, comparable, fittest
from gait_phase_estimator.segments import DESCRIPTIONS, Segment
from gait_phase_estimator.sensor.health import Problem
from gait_phase_estimator.sensor.kinematics import TURNING
from gait_phase_estimator.sensor.method import Method
from gait_phase_estimator.sensor.pipeline import SensorPipeline, SensorSetup
from gait_phase_estimator.sensor.ticks import TICK_S

_CLOCKS_APART_S = 1.0
_LONGEST_VERDICT_S = 1.5 * TICK_S
_NO_PITCHES_RAD = dict.fromkeys(SEGMENTS, math.nan)
_SITTING = Task.SITTING
_new = tuple.__new__  # a named tuple's own constructor takes three times as long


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
        sensor, time_s = self.sensors[segment], sample[0]
        last_estimate_s = sensor.estimate_s
        sensor.update(sample)
        if sensor not in self._heard:
            self._heard = {each: DESCRIPTIONS[name] for name, each in self.sensors.items() if each.time_s > -math.inf}
        thigh_phase = None
        if not sensor.health.blocked:
            thigh_phase = sensor.method.thigh_phase
            if (detection := sensor.method.detection) and sensor not in self._left_out:
                self._events.detected(detection)
        if time_s <= self.time_s or (len(self._heard) > 1 and not self._keeps_time(sensor)):
            return LegUpdate(None, (), None, thigh_phase)
        step_s, self.time_s = time_s - self.time_s, time_s
        if step_s > self._longest_gap_s:
            step_s = 0.0
            self._start_afresh()
        # The networks speak once a tick. Between ticks only the cycle and the events move on.
        if sensor.estimate_s > last_estimate_s or time_s - self._weighed_s > _LONGEST_VERDICT_S:
            self._weigh(time_s)
        return self._advance(time_s, step_s, thigh_phase)

    def finish(self) -> tuple[GaitEvent, ...]:
        return tuple(event for sensor in self._heard for event in sensor.method.finish() if self._judge.stepping)

    def problems(self) -> list[Problem]:
        found = [problem for sensor in self._heard for problem in sensor.problems()]
        late = [sensor for sensor in self._heard if self.time_s - sensor.time_s > _CLOCKS_APART_S]
        found += [Problem(sensor.name, "it is silent, or its stamps lag the other sensor's") for sensor in late]
        return found + self._agreement.problems()

    def _start_afresh(self) -> None:
        self._judge, self._tasks, self._agreement = ActivityJudge(), TaskJudge(), Agreement()
        self._fusion, self._events = CycleFusion(), EventKeeper()
        self._weighed_s = -math.inf
        self._witnesses: list[Witness] = []
        self._left_out: list[SensorPipeline] = []
        self._phase_variable_from: Method | None = None
        self._detector: Method | None = None
        self._hint = Phase.UNKNOWN
        self._activity, self._pitches_rad = Activity.UNKNOWN, _NO_PITCHES_RAD
        self._confidence, self._speed_mps = 0.0, math.nan
        self._day: tuple[float, ...] = ()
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

    def _call_witnesses(self, time_s: float, step_s: float) -> list[Witness]:
        witnesses, live = [], []
        for sensor, segment in self._heard.items():
            if sensor.estimate and sensor.is_live(time_s):
                witnesses.append(hear(sensor, segment, sensor.estimate, time_s))
                live.append(sensor)
        if len(self._heard) > 1 and witnesses:
            compared = [each for each in witnesses if comparable(each, time_s)]
            # On a chair a thigh may turn over a resting foot. A foot that walks under a resting thigh still counts.
            if compared and compared[-1].segment.shows_posture and self._tasks.task in CHAIR:
                compared[-1] = compared[-1]._replace(walking=0.0, running=0.0)
            self._agreement.update(step_s, compared)
            self._left_out = [one for one in live if one.placement.looks_like or one.name == self._agreement.outvoted]
            witnesses = [each for each in witnesses if each.sensor not in self._left_out] or witnesses
        self._phase_variable_from = None
        for sensor in live:
            if sensor.method.thigh_phase and sensor not in self._left_out:
                self._phase_variable_from = sensor.method
        return witnesses

    def _weigh(self, time_s: float) -> None:
        step_s, self._weighed_s = time_s - self._weighed_s if self._weighed_s > -math.inf else 0.0, time_s
        judge, tasks, fusion, agreement = self._judge, self._tasks, self._fusion, self._agreement
        present = self._call_witnesses(time_s, step_s)
        self._witnesses = witnesses = fittest(present, time_s) if len(present) > 1 else present
        judge.update(step_s, witnesses, fusion.rhythm.expects_a_step(time_s), tasks.task is _SITTING)
        tasks.update(time_s, step_s, present, judge, agreement.undecided)
        self._activity, confidence = judge.activity(tasks.task in STAIRS), judge.chance
        if judge.stepping:
            fusion.aim(time_s, step_s, witnesses, not agreement.undecided)
            confidence *= fusion.certainty
            self._speed_mps = self.strides.speed_mps(step_s, witnesses[0])
        else:
            self._speed_mps = 0.0 if self._activity is Activity.STILL else math.nan
            self._stop()
        lead, self._hint = (witnesses[0].sensor, witnesses[0].estimate.phase) if witnesses else (None, Phase.UNKNOWN)
        if lead and self._hint is Phase.TERMINAL_STANCE and lead.row[TURNING] < tuning.RISING_HEEL_RAD_PER_S:
            self._hint = Phase.INITIAL_STANCE  # a heel off that is only due must not start a push
        self._detector = lead.method if lead and lead.method.detection else None
        if lead and (agreement.undecided or not lead.trusted or lead in self._left_out):
            confidence = min(confidence, tuning.DOUBTED_CONFIDENCE)
        self._confidence, self._pitches_rad = confidence, _NO_PITCHES_RAD.copy()
        for each in present:
            if (sensor := each.sensor).mounting.known:
                self._pitches_rad[sensor.name] = sensor.mounting.rotator.pitch_rad(sensor.kinematics.up())
        self._note_day()

    def _note_day(self) -> None:
        tasks, ground = self._tasks, self._tasks.ground
        step = ground.incline_rad, ground.rise_m, ground.landing_pitch_rad
        self._day = tasks.contact, tasks.task, *step, *self._pitches_rad.values()

    def _advance(self, time_s: float, step_s: float, thigh_phase: ThighPhase | None) -> LegUpdate:
        tracker, judge, activity = self._fusion.tracker, self._judge, self._activity
        wrap_s = tracker.update(time_s, step_s) if judge.stepping else None
        if wrap_s is not None:
            self._fusion.rhythm.mark_stride(wrap_s)
        events = self._events.update(time_s, tracker.cycle, wrap_s, self._hint, self._detector)
        stride = self.strides.update(time_s, events, judge.running, self._witnesses, self._tasks.ground)
        if stride:
            self._note_day()
        source = self._phase_variable_from
        variable = source.thigh_phase.value if source and source.thigh_phase else math.nan
        phase, confidence = self._events.phase, self._confidence
        gait = state = time_s, activity, phase, variable, tracker.cycle, tracker.rate_hz, confidence, self._speed_mps
        if judge.stepping and activity is Activity.OTHER:
            # A controller that hears only this state would take a cycle on stairs for a walk's.
            state = time_s, activity, Phase.UNKNOWN, variable, math.nan, math.nan, 0.0, math.nan
        update = _new(LegUpdate, (_new(GaitState, state), tuple(events), stride, thigh_phase))
        update.leg = _new(LegState, gait + self._day)
        return update

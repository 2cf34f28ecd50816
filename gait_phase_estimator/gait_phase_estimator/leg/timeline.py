"""A leg's estimate over one unbroken stretch of time."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSample
from gait_phase_common.vocabulary import SEGMENTS, Activity, Phase
from gait_phase_estimator.calibration import SensorCalibration, read_calibration
from gait_phase_estimator.estimates import GaitEvent, GaitState, Stride
from gait_phase_estimator.leg.channel import Channel
from gait_phase_estimator.leg.events import EventKeeper
from gait_phase_estimator.leg.fusion import Fusion
from gait_phase_estimator.leg.strides import StrideKeeper
from gait_phase_estimator.parameters import LegParameters
from gait_phase_estimator.sensor.health import Problem
from gait_phase_estimator.sensor.mounting.stated import parse_mounting
from gait_phase_estimator.sensor.network import CycleModel
from gait_phase_estimator.shoe.detectors import DetectorFactory, detector_factory
from gait_phase_estimator.thigh import PhaseVariableEstimator, ThighPhase, ThighSpeedModel

_PROVISIONAL_CONFIDENCE = 0.2
_CLOCKS_APART_S = 1.0
_STAIRS_MEMORY_S = 2.5


class LegUpdate(NamedTuple):
    """What one sample brought. `state` is None for a dropped sample, and for a thigh's while the shoe keeps time.

    `thigh` is the phase variable, on the thigh's samples.
    """

    state: GaitState | None = None
    events: tuple[GaitEvent, ...] = ()
    stride: Stride | None = None
    thigh: ThighPhase | None = None


@dataclass(frozen=True)
class Setup:
    """What the parameters name, read once, so that a wrong file stops start-up and a restart reads nothing."""

    parameters: LegParameters
    detector: DetectorFactory
    cycle_models: dict[str, CycleModel]
    calibrations: dict[str, SensorCalibration]
    thigh_speed: ThighSpeedModel

    @staticmethod
    def load(side: str, parameters: LegParameters, live: bool) -> "Setup":
        def path(text: str) -> Path | None:
            return Path(text).expanduser() if text else None

        saved = {}
        if calibration_path := path(parameters.calibration):
            saved = read_calibration(calibration_path)
            if not any(name.startswith(side) for name in saved):
                raise InputError(f"{calibration_path}: has no sensor of the {side} leg")
        models, calibrations = {}, {}
        for segment, sensor in zip(SEGMENTS, (parameters.shoe, parameters.thigh), strict=True):
            models[segment] = CycleModel.load(segment, path(sensor.cycle_model))
            calibrations[segment] = saved.get(f"{side}_{segment}", SensorCalibration())
            if (rotation := parse_mounting(sensor.mounting)) is not None:
                calibrations[segment] = calibrations[segment]._replace(rotation=rotation)
        detector = detector_factory(
            parameters.detector, side, path(parameters.detector_model), parameters.state_machine, live
        )
        speed_path = path(parameters.thigh_speed_model)
        return Setup(
            parameters,
            detector,
            models,
            calibrations,
            ThighSpeedModel.load(speed_path) if speed_path else ThighSpeedModel.load(),
        )


class Timeline:
    def __init__(self, setup: Setup) -> None:
        parameters = setup.parameters
        self.channels = {
            segment: Channel(
                segment, setup.cycle_models[segment], setup.calibrations[segment], parameters.longest_gap_s
            )
            for segment in SEGMENTS
        }
        self.time_s = -math.inf
        self.strides = StrideKeeper(setup.thigh_speed, setup.calibrations["thigh"].speed_scale)
        self._shoe, self._thigh = self.channels.values()
        self._longest_gap_s = parameters.longest_gap_s
        self._detector = setup.detector()
        self._phase_variable = PhaseVariableEstimator(parameters.phase_variable, parameters.use_orientation)
        self._thigh_value = math.nan
        self._fusion = Fusion()
        self._assisted = parameters.detector == "rsvm"
        self._events = EventKeeper(self._assisted)

    def update(self, segment: str, sample: ImuSample) -> LegUpdate:
        """Takes a finite sample that is later than its sensor's last."""
        channel, shoe = self.channels[segment], self._shoe
        aligned = channel.update(sample)
        thigh_phase = None
        if channel is shoe:
            if shoe.broken:
                self._detector.reset()
                self.strides.lengths.reset()
            self.strides.lengths.update(shoe.ticks)
            if not shoe.health.blocked:
                self._events.detected(self._detector.update(aligned))
        elif not channel.health.blocked:
            if channel.broken:
                self._phase_variable.reset()
            thigh_phase = self._phase_variable.update(aligned)
            self._thigh_value = thigh_phase.value
            if not math.isnan(thigh_phase.stride_radius_rad_per_s):
                self.strides.thigh_radius_rad_per_s = thigh_phase.stride_radius_rad_per_s
        keeps_time = channel is shoe or sample.time_s - shoe.time_s > 0.75 * shoe.period_s
        if not keeps_time or sample.time_s <= self.time_s:
            return LegUpdate(thigh=thigh_phase)
        return LegUpdate(*self._advance(sample.time_s), thigh_phase)

    def finish(self) -> tuple[GaitEvent, ...]:
        return self._detector.finish() if self._fusion.in_gait else ()

    def problems(self) -> list[Problem]:
        heard = [channel for channel in self.channels.values() if math.isfinite(channel.time_s)]
        found = [problem for channel in heard for problem in channel.problems()]
        if len(heard) == 2:
            late = min(heard, key=lambda channel: channel.time_s)
            if self.time_s - late.time_s > _CLOCKS_APART_S:
                found.append(Problem(late.segment, "it is silent, or its stamps lag the other sensor's"))
        if self._fusion.disagreeing:
            found.append(Problem("leg", "shoe and thigh disagree: is one of them on the other leg, or loose?"))
        if self.strides.never_still:
            found.append(Problem("shoe", "it is never still, so it gives no stride length; is it on the ankle?"))
        return found

    def _advance(self, time_s: float) -> tuple[GaitState, tuple[GaitEvent, ...], Stride | None]:
        step_s, self.time_s = time_s - self.time_s, time_s
        if step_s > self._longest_gap_s:
            step_s, self._fusion, self._events = 0.0, Fusion(), EventKeeper(self._assisted)
            self.strides.stop()
        fusion, strides = self._fusion, self.strides
        shoe, thigh = self._shoe.reading_at(time_s), self._thigh.reading_at(time_s)
        value = self._thigh_value if thigh else math.nan
        shoe_trusted = shoe is not None and self._shoe.mounting.trusted
        thigh_trusted = thigh is not None and self._thigh.mounting.trusted
        # A sensor that has just come back, or whose mounting is still being found, must not hold back the other.
        if thigh_trusted and self._thigh.settled_from_s <= time_s < self._shoe.settled_from_s:
            shoe = None
        elif shoe_trusted and (not thigh_trusted or self._shoe.settled_from_s <= time_s < self._thigh.settled_from_s):
            thigh = None
        wrapped_s = fusion.update(
            step_s,
            shoe and (shoe, time_s - self._shoe.reading_s),
            thigh and (thigh, time_s - self._thigh.reading_s),
        )
        lead = shoe or thigh
        cycle, activity, confidence = fusion.tracker.cycle, fusion.activity, fusion.confidence
        events = self._events.update(time_s, cycle, wrapped_s, lead.phase if lead else Phase.UNKNOWN, shoe is not None)
        stride = strides.update(time_s, events, activity is Activity.RUNNING, self._shoe if shoe else None)
        if lead and fusion.in_gait:
            strides.follow_network(step_s, lead.speed_mps, from_thigh=shoe is None)
            speed_mps = strides.speed_mps
        else:
            strides.stop()
            speed_mps = 0.0 if activity is Activity.STILL else math.nan
        if fusion.disagreeing or not (shoe_trusted if shoe else thigh_trusted):
            confidence = min(confidence, _PROVISIONAL_CONFIDENCE)
        if fusion.in_gait and time_s - strides.stairs_s < _STAIRS_MEMORY_S:
            return GaitState(time_s, Activity.OTHER, Phase.UNKNOWN, value, math.nan, math.nan, 0.0, math.nan), (), None
        state = GaitState(
            time_s, activity, self._events.phase, value, cycle, fusion.tracker.rate_hz, confidence, speed_mps
        )
        return state, tuple(events), stride

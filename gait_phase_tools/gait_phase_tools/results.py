"""Running a recording through the estimators of its legs."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import SIDES
from gait_phase_estimator.estimates import GaitEvent, GaitState, LegState, LegUpdate, Stride
from gait_phase_estimator.leg.estimator import DROPS_IN_WORDS, LegEstimator
from gait_phase_estimator.parameters import LegParameters
from gait_phase_estimator.segments import describe
from gait_phase_estimator.sensor.health import LOWEST_RATE_HZ
from gait_phase_recordings import Recording
from gait_phase_recordings.recording import NAME_A_FOLDER

_CHECK_EVERY_SAMPLES = 101  # a prime, so that the checks fall on every sensor
_CHECKS_TO_REFUSE_EARLY = 100


@dataclass
class LegResult:
    """All of one leg's estimates, in memory."""

    states: list[GaitState] = field(default_factory=list)
    events: list[GaitEvent] = field(default_factory=list)
    strides: list[Stride] = field(default_factory=list)
    legs: list[LegState] = field(default_factory=list)

    def add(self, update: LegUpdate) -> None:
        if update.state:
            self.states.append(update.state)
        if update.leg:
            self.legs.append(update.leg)
        self.events += update.events
        if update.stride:
            self.strides.append(update.stride)

    def column(self, name: str) -> Array:
        """One field of every state, or of every leg state if only that has it."""
        number = LegState._fields.index(name)
        return np.array([state[number] for state in (self.states if name in GaitState._fields else self.legs)], float)


class RecordingRun:
    """One pass. `warnings` is complete once it has ended. A sensor that is mostly unusable raises InputError."""

    def __init__(self, recording: Recording, parameters: Mapping[str, LegParameters] | None = None) -> None:
        recording.require_leg_sensor(LOWEST_RATE_HZ)
        self.recording = recording
        self._places = {name: tuple(name.split("_")) for name in recording.sensors if name.startswith(SIDES)}
        sides = [side for side in SIDES if any(name.startswith(side) for name in self._places)]
        self.legs = {side: LegEstimator(side, parameters[side] if parameters else None) for side in sides}
        self.warnings: list[str] = []
        self._checks = 0
        self._blocked: Counter[str] = Counter()
        self._noticed: dict[str, None] = {}
        for name, (side, segment) in self._places.items():
            if not recording.details[name].has_gyro:
                raise InputError(f"{recording.path}: {name} has no gyro, which the estimator needs; {NAME_A_FOLDER}")
            if (
                parameters
                and parameters[side].use_orientation
                and describe(segment).gives_phase_variable
                and not recording.details[name].has_quat
            ):
                raise InputError(f"{recording.path}: {name} has no orientation; do without --use-orientation")

    def updates(self, on_progress: Callable[[float], None] = lambda _: None) -> Iterator[tuple[str, LegUpdate]]:
        """Each side and what a sample brought it, in bounded memory."""
        for count, (name, sample) in enumerate(self.recording.samples(), 1):
            if name in self._places:
                side, segment = self._places[name]
                yield side, self.legs[side].update(segment, sample)
            if count % _CHECK_EVERY_SAMPLES == 0:
                self._check(at_end=False)
                on_progress(self.recording.fraction_read)
        for side, leg in self.legs.items():
            yield side, LegUpdate(events=leg.finish())
        self._check(at_end=True)
        self.warnings = [*self.recording.warnings, *self._noticed]
        for name, (side, segment) in self._places.items():
            report = self.legs[side].sensor_report(segment)
            if math.isinf(report.last_sample_s) and len(self._places) == 1:
                raise InputError(f"{self.recording.path}: {name} has no complete sample")
            self.warnings += [
                f"{name}: {DROPS_IN_WORDS[kind]}: {count}" for kind, count in report.counts.items() if count
            ]

    def collect(self, on_progress: Callable[[float], None] = lambda _: None) -> dict[str, LegResult]:
        results = {side: LegResult() for side in self.legs}
        for side, update in self.updates(on_progress):
            results[side].add(update)
        return results

    def _check(self, at_end: bool) -> None:
        self._checks += 1
        for side, leg in self.legs.items():
            for problem in leg.problems():
                text = f"{side} {problem.text}"
                if at_end or not problem.passing:
                    self._noticed[text] = None
                self._blocked[text] += problem.blocking
        for text, checks in self._blocked.items():
            if checks > self._checks / 2 and (at_end or checks >= _CHECKS_TO_REFUSE_EARLY):
                raise InputError(f"{self.recording.path}: {text}")

"""One recording, estimated by each detector and scored."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from gait_phase_common.errors import InputError
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import SIDES
from gait_phase_estimator.estimates import LegUpdate
from gait_phase_estimator.parameters import LegParameters
from gait_phase_recordings import Bag, ReadOptions, is_bag, open_recording
from gait_phase_recordings.bags.imu import IMU_TYPE
from gait_phase_tools.evaluation import events_file, live, reference
from gait_phase_tools.evaluation.estimates import LegEstimates
from gait_phase_tools.evaluation.figures import Figures
from gait_phase_tools.evaluation.scoring import LegScore, Reference, score_leg
from gait_phase_tools.evaluation.tasks import TaskScore, score_tasks, swings_s
from gait_phase_tools.offline.alignment import find_rotation
from gait_phase_tools.offline.signals import LOWEST_FULL_RATE_HZ
from gait_phase_tools.results import RecordingRun
from gait_phase_tools.spooling import SpooledSensors
from gait_phase_tools.survey import SensorSurvey

_RECORDED = "recorded"
_LOOP_S = 1.0
_NOTABLE_GAP_SHARE = 0.01
# Times as large as this, such as those since the epoch, are shown from the start of the recording.
_LARGEST_READABLE_S = 1e5
# For the median, the 99th percentile and the longest. Beyond the last, a bridge by default holds its output.
_NOTABLE_LATENCIES_S = (0.02, 0.05, 0.15)

Detectors = Mapping[str, Mapping[str, LegParameters]]
Listener = Callable[[str, LegUpdate], None]


@dataclass
class Assessment:
    """`tracks` and `figures` are by detector and side. `sensors` are turned into their segment's frame."""

    path: Path
    files: list[Path] = field(default_factory=list)
    sensors: Mapping[str, ImuSeries] = field(default_factory=dict)
    tracks: dict[str, dict[str, LegEstimates]] = field(default_factory=dict)
    span_s: tuple[float, float] = (0.0, 0.0)
    reference_kind: str = reference.NO_REFERENCE
    references: dict[str, Reference] = field(default_factory=dict)
    figures: dict[str, dict[str, Figures]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    modes: tuple[Array, Sequence[str]] | None = None
    bag: Bag | None = None

    @property
    def origin_s(self) -> float:
        """What the times that people read are counted from."""
        return self.span_s[0] if abs(self.span_s[0]) > _LARGEST_READABLE_S else 0.0

    @property
    def leading_tracks(self) -> dict[str, LegEstimates]:
        """For each leg, the track of the first detector that has one."""
        by_side = {side: track for legs in reversed(self.tracks.values()) for side, track in legs.items()}
        return {side: by_side[side] for side in SIDES if side in by_side}


def assess(
    path: Path,
    options: ReadOptions,
    detectors: Detectors,
    shift_events_s: float | None = None,
    on_progress: Callable[[float], None] = lambda _: None,
    listener: Listener | None = None,
) -> Assessment:
    """A bag's own estimates come first, as the detector `recorded`; `detectors` run on whatever IMUs there are.

    `listener` hears each side and update of the first of `detectors`, or with no IMU the bag's own.
    """
    found = Assessment(path)
    found.bag = bag = Bag(path) if (path.is_file() or path.is_dir()) and is_bag(path) else None
    if bag and live.has_estimates(bag):
        found.files += bag.files
        found.warnings += bag.warnings
        found.tracks[_RECORDED] = live.read_tracks(bag, found.warnings)
        found.warnings += _latency_warnings(found.tracks[_RECORDED])
        if any(topic.type_name == IMU_TYPE and topic.count for topic in bag.topics.values()):
            try:
                _estimate(found, options, detectors, on_progress, listener)
            except InputError as error:
                found.warnings.append(f"its IMU topics were not used: {str(error).removeprefix(f'{path}: ')}")
        elif listener:
            for side, update in live.updates(bag):
                listener(side, update)
    else:
        _estimate(found, options, detectors, on_progress, listener)
    found.span_s = _span_s(found)
    if any((np.diff(track.column("time_s")) < -_LOOP_S).any() for track in found.leading_tracks.values()):
        found.warnings.append("its time runs back, so stretches overlap and the figures mix them; score each alone")
    _choose_reference(found, shift_events_s)
    for detector, legs in found.tracks.items():
        found.figures[detector] = {
            side: Figures(
                _score(track, found.references.get(side)), track.strides, track.latencies_s, _task_score(track, found)
            )
            for side, track in legs.items()
        }
    found.warnings = list(dict.fromkeys(found.warnings))
    return found


def _latency_warnings(tracks: Mapping[str, LegEstimates]) -> Iterator[str]:
    for side, track in tracks.items():
        latencies_s = np.percentile(track.latencies_s or [0.0], [50, 99, 100])
        if (latencies_s > _NOTABLE_LATENCIES_S).any():
            median, p99, most = (1000 * latencies_s).round()
            yield (
                f"{side}: the estimates came late: a median latency of {median:g} ms, {p99:g} ms at the 99th "
                f"percentile, and at most {most:g} ms"
            )


def _estimate(
    found: Assessment, options: ReadOptions, detectors: Detectors, show: Callable[[float], None], hear: Listener | None
) -> None:
    recording = open_recording(found.path, options)
    found.files += recording.files
    found.modes = recording.modes()
    for done, (detector, parameters) in enumerate(detectors.items()):
        run = RecordingRun(recording, parameters)
        tracks = {side: LegEstimates() for side in run.legs}
        for side, update in run.updates(lambda part, done=done: show((done + part) / (len(detectors) + 0.3))):  # type: ignore[misc]
            tracks[side].add(update)
            if hear and not done:
                hear(side, update)
        found.tracks[detector] = tracks
        found.warnings += run.warnings
    found.sensors = sensors = SpooledSensors(recording, [name for name in recording.sensors if name.startswith(SIDES)])
    for name in sensors:
        side, segment = name.split("_")
        mounting = run.legs[side].sensor_report(segment)
        # Which way is forward may have been stated.
        like = mounting.rotation if mounting.trusted else None
        found.warnings += _flaws(name, SensorSurvey.of(sensors[name]))
        sensors.rotations[name] = find_rotation(segment, sensors[name], like)
    if slow := [name for name in sensors if sensors[name].rate_hz < LOWEST_FULL_RATE_HZ]:
        found.warnings.append(f"the figures are only indicative, since the rate is under 50 Hz: {', '.join(slow)}")


def _flaws(name: str, seen: SensorSurvey) -> Iterator[str]:
    """What is too brief for the estimator to complain of, but adds up over a recording."""
    if seen.gaps > _NOTABLE_GAP_SHARE * seen.samples:
        yield f"{name}: samples are missing in {seen.gaps} places, among the {seen.samples} that are there"
    if clipped := seen.clipping():
        yield f"{name}: readings are clipped: {', '.join(map(str, clipped))}"


def _span_s(found: Assessment) -> tuple[float, float]:
    tracks = [track for legs in found.tracks.values() for track in legs.values()]
    events_s = [event.time_s for track in tracks for event in track.events]
    times_s = np.concatenate([events_s, *(track.column("time_s") for track in tracks)])
    if not len(times_s):
        raise InputError(f"{found.path}: has no complete sample")
    return float(times_s.min()), float(times_s.max())


def _choose_reference(found: Assessment, shift_events_s: float | None) -> None:
    if file := events_file.find(found.path, found.bag, found.span_s, shift_events_s, found.warnings):
        path, events = file
        found.files.append(path)
        found.reference_kind = reference.EVENTS_FILE
        found.references = reference.from_events_file(path, events, found.leading_tracks, found.span_s, found.warnings)
        return
    for side in SIDES:
        if (shoe := found.sensors.get(f"{side}_shoe")) and (labels := reference.label_shoe(shoe)):
            found.reference_kind = reference.MODEL_LABELLED
            found.references[side] = labels


def _task_score(track: LegEstimates, found: Assessment) -> TaskScore:
    if found.modes is None:
        return TaskScore()
    time_s = track.column("time_s")
    return score_tasks(time_s, track.column("task"), swings_s(time_s, track.column("contact")), found.modes)


def _score(track: LegEstimates, events: Reference | None) -> LegScore:
    return score_leg(track, events) if events else LegScore()

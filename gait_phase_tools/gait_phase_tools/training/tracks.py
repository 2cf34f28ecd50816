"""Labelled recordings of one sensor, in our frame and on one even grid, ready to be drawn from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from gait_phase_common.errors import InputError
from gait_phase_common.samples import GRAVITY_MPS2, Array, ImuSeries
from gait_phase_common.vocabulary import Activity, Task
from gait_phase_estimator.sensor.mounting.geometry import IDENTITY, angle_between_rad
from gait_phase_recordings import events_path
from gait_phase_tools.offline.alignment import find_rotation, rotated
from gait_phase_tools.offline.labeller import Step
from gait_phase_tools.offline.signals import low_pass, resample, unbroken_pieces
from gait_phase_tools.offline.synchrony import clock_lag_s, impact_correlation
from gait_phase_tools.offline.truth import sample_contact, sample_truth
from gait_phase_tools.training.labels import Labels, reconciled
from gait_phase_tools.training.recipes import recipe_for
from gait_phase_tools.training.sources import Source, open_source

TRACK_RATE_HZ = 200.0
_STILL_RAD_PER_S = 0.3
# What an index's `activity` says of motion that belongs to no labelled step, and of the ground.
_HINTS = {
    **dict.fromkeys(("walk", "treadmill"), (Activity.WALKING, Task.LEVEL)),
    "run": (Activity.RUNNING, Task.LEVEL),
    "treadmill_incline": (Activity.WALKING, Task.UNKNOWN),
    "stairs_up": (Activity.WALKING, Task.STAIRS_UP),
    "stairs_down": (Activity.WALKING, Task.STAIRS_DOWN),
    **dict.fromkeys(("sit", "stand", "elevator_stand"), (Activity.STILL, Task.UNKNOWN)),
    **dict.fromkeys(("cycle_recumbent", "cycle_upright", "row", "jump"), (Activity.OTHER, Task.UNKNOWN)),
}


@dataclass(frozen=True)
class Track:
    """Time starts at zero. `activity` holds wherever `steps` say nothing; `cycle` is NaN there.

    `contact` is NaN, and `task` UNKNOWN, wherever nothing is known of them.
    """

    source: Source
    side: str
    source_rate_hz: float
    signals: Array  # gyro, then accel without gravity
    smooth: Array  # the same without impacts
    gravity: Array
    steps: Sequence[Step]
    activity: np.ndarray
    cycle: Array
    contact: Array
    task: np.ndarray

    @property
    def duration_s(self) -> float:
        return len(self.signals) / TRACK_RATE_HZ


def pitch_further(angle_rad: Array, *vectors: Array) -> None:
    """Turn rows of x, y and z in place, to what a sensor pitched so much further would feel."""
    cosine, sine = np.cos(angle_rad), np.sin(angle_rad)
    for x, _, z in (rows.T for rows in vectors):
        x[:], z[:] = cosine * x + sine * z, cosine * z - sine * x


def make_track(
    source: Source, side: str, piece: ImuSeries, steps: Sequence[Step], moving: Activity = Activity.UNKNOWN
) -> Track:
    """`moving` is the activity of motion that belongs to no step."""
    try:
        from vqf import offlineVQF
    except ImportError:
        raise InputError("training needs vqf: in the project's folder, pip install '.[train]'") from None
    even = resample(piece, TRACK_RATE_HZ)
    start_s, end_s = piece.time_s[[0, -1]]
    inside = [step for step in steps if start_s <= np.fmin(step.toe_off_s, step.heel_strike_s) <= end_s]
    steps = [Step(*(time_s - start_s for time_s in step[:3]), *step[3:]) for step in inside]  # type: ignore[call-arg,arg-type]
    w, x, y, z = offlineVQF(even.gyro.copy(), even.accel.copy(), None, 1 / TRACK_RATE_HZ)["quat6D"].T
    gravity = GRAVITY_MPS2 * np.column_stack([2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)])
    signals = np.column_stack([even.gyro, even.accel - gravity])
    smooth = low_pass(signals, 7, TRACK_RATE_HZ)
    recent_motion = maximum_filter1d(np.linalg.norm(smooth[:, :3], axis=1), round(1.2 * TRACK_RATE_HZ))
    activity = np.where(recent_motion < _STILL_RAD_PER_S, Activity.STILL, moving).astype(np.int8)
    cycle = sample_truth(even.time_s - start_s, steps).cycle
    contact = sample_contact(even.time_s - start_s, steps)
    contact[np.isnan(contact) & ((activity == Activity.STILL) | (source.activity in ("stand", "elevator_stand")))] = 1
    task = np.full(len(activity), _HINTS.get(source.activity, (None, Task.UNKNOWN))[1], np.int8)
    return Track(source, side, piece.rate_hz, signals, smooth, gravity, steps, activity, cycle, contact, task)


def load_tracks(sources: Iterable[Source], segment: str) -> list[Track]:
    """A shoe is labelled by the offline labeller; any other by its leg's shoe, or else by the reference events."""
    recipe = recipe_for(segment)
    legs, labels = [], []
    unlabelled = []
    echoes: dict[tuple[str, str, str], Array] = {}
    for source in sources:
        recording = open_source(source.path)
        names = [name for name in recording.sensors if name.endswith(segment)]
        if source.position == recipe.carried_in and source.activity in _HINTS:
            unlabelled.append((source, "left", recording.load()["body"]))
        sensors = recording.load() if names else {}
        has_labels = any(name.endswith("shoe") for name in sensors) or events_path(source.path).exists()
        if not has_labels and source.activity in _HINTS:
            unlabelled += [(source, name.split("_")[0], sensors[name]) for name in names]
            continue
        needed = [name for name in sensors if name in names or name.endswith("shoe")]
        sensors = {name: rotated(sensors[name], find_rotation(name.split("_")[1], sensors[name])) for name in needed}
        for name in names:
            side = name.split("_")[0]
            legs.append((source, side, sensors[name]))
            labels.append(Labels.of(source, side, sensors.get(f"{side}_shoe")))
            if name != f"{side}_shoe" and f"{side}_shoe" in sensors:
                key = (source.data_set, source.subject, side)
                echoes[key] = echoes.get(key, 0) + impact_correlation(sensors[f"{side}_shoe"], sensors[name])
    tracks = []
    for (source, side, series), steps in zip(legs, reconciled(labels), strict=True):
        echo = echoes.get((source.data_set, source.subject, side))
        lag_s = 0.0 if echo is None else clock_lag_s(echo, recipe.impact_delay_s)
        on_shoe_clock = ImuSeries(series.time_s - lag_s, series.gyro, series.accel)
        tracks += [make_track(source, side, piece, steps) for piece in unbroken_pieces(on_shoe_clock, shortest_s=2)]
    return tracks + _hinted_tracks(segment, [each for each in unlabelled if np.isfinite(each[2].gyro).any()])


def _hinted_tracks(segment: str, unlabelled: Sequence[tuple[Source, str, ImuSeries]]) -> list[Track]:
    """Sensors of which only the index's activity is known, such as a phone in a pocket. A walk shows how each lies."""
    walks = {
        (source.subject, side): find_rotation(segment, series)
        for source, side, series in unlabelled
        if source.activity == "walk"
    }
    tracks = []
    for source, side, series in unlabelled:
        rotation = walks.get((source.subject, side), IDENTITY)
        hint = _HINTS[source.activity][0]
        in_gait = hint in (Activity.WALKING, Activity.RUNNING)
        if not in_gait or angle_between_rad(find_rotation(segment, series, rotation), rotation) < 0.8:
            pieces = unbroken_pieces(rotated(series, rotation), shortest_s=2)
            tracks += [make_track(source, side, piece, [], hint if in_gait else Activity.OTHER) for piece in pieces]
    return tracks

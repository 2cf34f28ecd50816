"""The signals that the page's script draws, packed small."""

import base64
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import SEGMENTS, Event, Task
from gait_phase_estimator.segments import describe
from gait_phase_tools.evaluation.assessment import Assessment
from gait_phase_tools.evaluation.scoring import reference_truth
from gait_phase_tools.evaluation.tasks import true_tasks

_FINEST_STEP_S = 0.01
_MOST_POINTS = 400_000
_STALE_S = 0.25
_UNKNOWN = -32768


def pack_signals(found: Assessment, origin_s: float) -> dict[str, Any]:
    """Times are from `origin_s`. The view opens on the first strides."""
    legs = [_leg(found, side, origin_s) for side in found.leading_tracks]
    first_s = min(
        (s.start_s for track in found.leading_tracks.values() for s in track.strides), default=found.span_s[0]
    )
    return {
        "span": [time_s - origin_s for time_s in found.span_s],
        "firstStride": first_s - origin_s,
        "tasks": [task.word for task in Task],
        "legs": legs,
    }


def _leg(found: Assessment, side: str, origin_s: float) -> dict[str, Any]:
    leading = found.leading_tracks[side]
    time_s = np.unique(leading.column("time_s"))
    time_s = time_s[drawn_rows(time_s)]

    def events(pairs: Iterable[tuple[float, Event]]) -> list[tuple[float, int]]:
        return sorted((round(at_s - origin_s, 3), int(event)) for at_s, event in pairs)

    rates = {}
    for segment in SEGMENTS:
        if series := found.sensors.get(f"{side}_{segment}"):
            rates[segment] = pack(np.degrees(_held(series.time_s, series.gyro[:, 1], time_s)), 1)
        elif describe(segment).gives_phase_variable and len(thigh := leading.thigh()):
            rates[segment] = pack(-np.degrees(_held(thigh[:, 0], thigh[:, 2], time_s)), 1)
    rows = []
    if labels := found.references.get(side):
        truth = reference_truth(time_s, labels)
        cycle = pack(np.where(truth.in_stride, truth.cycle, np.nan), 0.002)
        phase = pack(truth.phase, 1)
        rows.append({"name": "reference", "colour": "muted", "phase": phase, "cycle": cycle, "events": events(labels)})
    for number, (detector, legs) in enumerate(found.tracks.items()):
        if track := legs.get(side):
            own_s = track.column("time_s")
            row = {"name": detector, "colour": f"detector-{number}"}
            steps = {"phase": 1, "cycle": 0.002} | ({"confidence": 0.01} if track is leading else {})
            columns = {name: pack(_held(own_s, track.column(name), time_s), step) for name, step in steps.items()}
            rows.append(row | columns | {"events": events((event.time_s, event.event) for event in track.events)})
    own_s = leading.column("time_s")
    steps = {"contact": 0.02, "task": 1, "incline_rad": 0.002}
    day = {name: pack(_held(own_s, leading.column(name), time_s), step) for name, step in steps.items()}
    if found.modes:
        day["mode"] = pack(true_tasks(found.modes, time_s), 1)
    return {"side": side, "stepsMs": pack_times(time_s - origin_s), "rates": rates, "rows": rows, "day": day}


def drawn_rows(time_s: Array) -> np.ndarray:
    rows = np.unique(np.floor(time_s / _FINEST_STEP_S + 0.25), return_index=True)[1]
    return rows[:: 1 + len(rows) // _MOST_POINTS]


def _held(own_s: Array, values: Array, time_s: Array) -> Array:
    """The latest value at each time, unless it is stale."""
    order = np.argsort(own_s, kind="stable")
    rows = np.searchsorted(own_s[order], time_s, side="right")
    own_s, values = np.r_[-np.inf, own_s[order]], np.r_[np.nan, values[order]]
    return np.where(time_s - own_s[rows] < _STALE_S, values[rows], np.nan)


def pack_times(time_s: Array) -> str:
    return _deflate(np.diff(np.round(1000 * time_s), prepend=0.0).astype("<f8"))


def pack(values: Array, step: float) -> dict[str, Any]:
    counts = np.nan_to_num(np.clip(np.round(values / step), _UNKNOWN + 1, -_UNKNOWN - 1), nan=_UNKNOWN)
    return {"step": step, "data": _deflate(counts.astype("<i2"))}


def _deflate(values: np.ndarray) -> str:
    return base64.b64encode(zlib.compress(values.tobytes())).decode()

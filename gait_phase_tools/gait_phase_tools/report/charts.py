"""The charts of one recording. Each function gives none where there is nothing to draw."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from scipy.integrate import cumulative_trapezoid

from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import Event
from gait_phase_estimator.leg.tracker import signed_difference
from gait_phase_estimator.segments import describe
from gait_phase_tools.evaluation.assessment import Assessment
from gait_phase_tools.evaluation.estimates import LegEstimates
from gait_phase_tools.evaluation.figures import Figures
from gait_phase_tools.evaluation.metrics import MATCH_S
from gait_phase_tools.evaluation.scoring import reference_truth
from gait_phase_tools.report.chart import Chart, Series
from gait_phase_tools.report.wording import STRIDE_LABELS

_PORTRAITS = {"thigh": ("Thigh", "flexion"), "shank": ("Shank", "foot forward"), "shoe": ("Foot", "toes up")}
_PORTRAIT_STRIDES = 24
_PORTRAIT_POINTS = 80
_FOOT_FLAT_CYCLE = 0.2
_CYCLE_BINS = 40
_SAME_PERCENT = 0.05
_TIMING_BIN_MS = 10


def portraits(found: Assessment) -> Iterator[Chart]:
    """The thigh's, as the phase variable sees it, and the others' from their gyros."""
    for segment, (title, positive) in _PORTRAITS.items():
        series: list[Series] = []
        for side, track in found.leading_tracks.items():
            series += _traces(side, _loops(found, side, segment, track))
        if series:
            yield Chart(title, f"Angle (°, {positive} positive)", "Rate (°/s)", series)


def _loops(found: Assessment, side: str, segment: str, track: LegEstimates) -> list[tuple[Array, Array]]:
    """A function of its own, so that one sensor's hours are let go before the next one's are loaded."""
    grids_s = _stride_grids(track)
    if describe(segment).gives_phase_variable and len(thigh := track.thigh()):
        time_s, angle, rate = thigh[np.argsort(thigh[:, 0])].T.copy()
        return [(np.interp(at_s, time_s, angle), np.interp(at_s, time_s, rate)) for at_s in grids_s]
    sensor = found.sensors.get(f"{side}_{segment}")
    return _gyro_loops(sensor, grids_s) if sensor else []


def _stride_grids(track: LegEstimates) -> list[Array]:
    strides = track.strides[:: max(math.ceil(len(track.strides) / _PORTRAIT_STRIDES), 1)]
    return [stride.start_s + np.linspace(0, stride.stride_time_s, _PORTRAIT_POINTS) for stride in strides]


def _gyro_loops(sensor: ImuSeries, grids_s: list[Array]) -> list[tuple[Array, Array]]:
    """Pitch is integrated over each stride, closed, and zero early in mid-stance, when the foot is flat."""
    order = np.argsort(sensor.time_s)
    time_s, rates = sensor.time_s[order], np.nan_to_num(-sensor.gyro[order, 1])
    loops = []
    for at_s in grids_s:
        rate = np.interp(at_s, time_s, rates)
        angle = cumulative_trapezoid(rate - rate.mean(), at_s, initial=0)
        loops.append((angle - angle[round(_FOOT_FLAT_CYCLE * len(angle))], rate))
    return loops


def _traces(side: str, loops: list[tuple[Array, Array]]) -> list[Series]:
    return [Series("trace", side, np.degrees(angle), np.degrees(rate), side) for angle, rate in loops]


def cycle_errors(found: Assessment) -> Iterator[Chart]:
    centres = 100 * (np.arange(_CYCLE_BINS) + 0.5) / _CYCLE_BINS
    for side, events in found.references.items():
        series: list[Series] = []
        for number, (detector, legs) in enumerate(found.tracks.items()):
            if side not in legs:
                continue
            truth = reference_truth(legs[side].column("time_s"), events)
            errors = 100 * signed_difference(legs[side].column("cycle"), truth.cycle)
            scored = truth.in_stride & np.isfinite(errors)
            if not scored.any():
                continue
            errors, bins = errors[scored], (truth.cycle[scored] * _CYCLE_BINS).astype(int)
            parts = (errors[bins == each] for each in range(_CYCLE_BINS))
            low, middle, high = np.transpose([np.percentile(p if len(p) else [np.nan], [10, 50, 90]) for p in parts])
            # Detectors often share the cycle, and one curve would then hide the other.
            if series and np.allclose(series[-1].y, middle, atol=_SAME_PERCENT, equal_nan=True):
                series[-1] = series[-1]._replace(label=f"{series[-1].label} and {detector}")
                continue
            series += [
                Series("area", f"detector-{number}", np.r_[centres, centres[::-1]], np.r_[low, high[::-1]]),
                Series("line", f"detector-{number}", centres, middle, detector),
            ]
        if series:
            title = f"{side.capitalize()} leg"
            yield Chart(title, "Reference cycle (%)", "Error (% of a stride)", series, (0, 100), (-3, 3))


def timing_errors(figures: Mapping[str, Figures]) -> Iterator[Chart]:
    limit_ms = 1000 * MATCH_S + _TIMING_BIN_MS / 2
    edges_ms = np.arange(-limit_ms, limit_ms + 1, _TIMING_BIN_MS)
    for event in Event:
        series = []
        for number, (detector, each) in enumerate(figures.items()):
            if errors_s := each.score.events[event].errors_s:
                counts = np.histogram(1000 * np.array(errors_s), edges_ms)[0]
                outline = np.repeat(edges_ms, 2), np.r_[0.0, np.repeat(counts, 2), 0.0]
                colour = f"detector-{number}"
                series += [Series("area", colour, *outline), Series("line", colour, *outline, detector)]
        if series:
            title = event.word.replace("_", " ").capitalize()
            yield Chart(title, "Error (ms, late positive)", "Events", series, (-limit_ms, limit_ms), (0, 5))


def over_time(found: Assessment, measure: str, origin_s: float) -> Iterator[Chart]:
    """A dot for each stride."""
    series = []
    for side, track in found.leading_tracks.items():
        values = np.array([getattr(stride, measure) for stride in track.strides])
        if np.isfinite(values).any():
            series.append(Series("dots", side, np.array([s.start_s for s in track.strides]) - origin_s, values, side))
    if series:
        label = STRIDE_LABELS[measure]
        yield Chart(label.words, "Time (s)", label.unit, series, y_including=(0,))

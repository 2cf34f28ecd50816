"""gait-phase inspect"""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from gait_phase_common.cli import report
from gait_phase_common.errors import InputError
from gait_phase_tools.cli import read_options as reading
from gait_phase_tools.cli.batch import RecordingsArgument

if TYPE_CHECKING:
    from gait_phase_recordings import ReadOptions, Recording
    from gait_phase_tools.survey import SensorSurvey

_Lines = Iterator[tuple[str, str]]


def command(
    recordings: RecordingsArgument,
    sensor_map: reading.MapOption = None,
    rate_hz: reading.RateOption = None,
    gyro_unit: reading.GyroUnitOption = None,
    accel_unit: reading.AccelUnitOption = None,
    time_unit: reading.TimeUnitOption = None,
) -> None:
    """Say what a recording holds: sensors, rate, gaps, units, clipping, mounting, and the options it needs."""
    options = reading.read_options(sensor_map, rate_hz, gyro_unit, accel_unit, time_unit)
    failed = False
    for path in recordings:
        try:
            lines = list(_describe(path, options))
        except (InputError, OSError) as error:
            report(error)
            failed = True
            continue
        typer.echo("\n".join([typer.format_filename(path), *(f"  {label:<12}{text}" for label, text in lines)]))
    raise typer.Exit(int(failed))


def _describe(path: Path, options: "ReadOptions") -> _Lines:
    from gait_phase_recordings.opening import open_with_doubts
    from gait_phase_tools.cli.reading_progress import reading_progress
    from gait_phase_tools.survey import survey

    recording = open_with_doubts(path, options)
    with reading_progress(recording.name) as on_progress:
        surveys = survey(recording, on_progress)
    yield "format", recording.format + (f", in {len(recording.files)} files" if len(recording.files) > 1 else "")
    yield "time", recording.time_source
    yield "events", _events(path)
    for sensor, seen in surveys.items():
        source = recording.details[sensor].source
        yield "sensor", sensor if source == sensor else f"{sensor}, from {source}"
        yield from ((f"  {label}", text) for label, text in _sensor_lines(recording, sensor, seen))
    yield from (("warning", warning) for warning in recording.warnings)
    yield from (("needs", doubt) for doubt in recording.doubts)
    try:
        recording.require_leg_sensor()
    except InputError as error:
        yield "note", str(error).removeprefix(f"{recording.path}: ")


def _events(path: Path) -> str:
    from gait_phase_recordings import events_path, read_events

    try:
        events = read_events(path)
    except InputError as error:
        return f"cannot be read: {error}"
    if events is None:
        return f"none (there is no {events_path(path).name})"
    counts = Counter(f"{side} {event.word}" for _, side, event in events)
    return ", ".join(f"{count} {kind}" for kind, count in sorted(counts.items())) or "none"


def _sensor_lines(recording: "Recording", sensor: str, seen: "SensorSurvey") -> _Lines:
    from gait_phase_tools.offline.signals import LOWEST_FULL_RATE_HZ
    from gait_phase_tools.survey import find_mounting

    about = recording.details[sensor]
    if not seen.samples:
        yield "samples", "none"
        return
    if recording.has_times:
        slow = "; estimates are less accurate below 50 Hz" if seen.rate_hz < LOWEST_FULL_RATE_HZ else ""
        yield "samples", f"{seen.samples}, over {seen.last_s - seen.first_s:.2f} s from {seen.first_s:.3f} s"
        yield "rate", f"{seen.rate_hz:.1f} Hz{slow}" if math.isfinite(seen.rate_hz) else "unknown"
    else:
        yield "samples", str(seen.samples)
        yield "rate", "unknown"
    longest = f"{seen.longest_step_s:.3f} s" if recording.has_times else f"{seen.longest_step_s:.0f} samples"
    yield "gaps", f"{seen.gaps}, the longest {longest}" if seen.gaps else "none"
    faults = {"repeated times": seen.repeated, "backward times": seen.backward, "incomplete samples": seen.not_finite}
    yield "faults", ", ".join(f"{count} {name}" for name, count in faults.items() if count) or "none"
    yield "gyro", f"unit {about.gyro_unit}" if about.has_gyro else "none"
    yield "accel", f"unit {about.accel_unit}"
    yield "quat", "the device's own orientation" if about.has_quat else "none"

    units_known = "unknown" not in (about.gyro_unit, about.accel_unit)
    yield "clipping", (", ".join(map(str, seen.clipping())) or "none") if units_known else "unknown without the units"
    up, turn = find_mounting(sensor, seen.excerpt())
    gravity = f"{up.axis} is up at rest ({up.off_deg:.0f} deg off)" if up else "no gravity seen"
    turning = f"turns mostly about {turn.axis} ({turn.off_deg:.0f} deg off)" if turn else "no turning seen"
    yield "mounting", f"{gravity}; {turning}"

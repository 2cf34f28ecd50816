"""gait-phase inspect"""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gait_phase_common.cli import report
from gait_phase_common.errors import InputError
from gait_phase_common.files import write_text
from gait_phase_tools.cli.batch import RecordingsArgument
from gait_phase_tools.cli.read_options import with_read_options

if TYPE_CHECKING:
    from gait_phase_recordings import ReadOptions, Recording
    from gait_phase_tools.survey import SensorSurvey

_SAVE_HELP = "Save the options given, and the units that the values showed, for --layout."
_Lines = Iterator[tuple[str, str]]


@with_read_options
def command(
    recordings: RecordingsArgument,
    save_layout: Annotated[Path | None, typer.Option(metavar="FILE", help=_SAVE_HELP)] = None,
    *,
    options: "ReadOptions",
) -> None:
    """Say what a recording holds: sensors, rate, gaps, units, clipping, mounting, and the options it needs."""
    from gait_phase_recordings.opening import open_with_doubts

    opened = []
    for path in recordings:
        try:
            recording = open_with_doubts(path, options)
            lines = list(_describe(recording))
        except (InputError, OSError) as error:
            report(error)
            continue
        opened.append(recording)
        typer.echo("\n".join([typer.format_filename(path), *(f"  {label:<12}{text}" for label, text in lines)]))
    if len(opened) < len(recordings):
        raise typer.Exit(1)
    if save_layout:
        _save_layout(save_layout, options, opened)


def _save_layout(path: Path, options: "ReadOptions", recordings: list["Recording"]) -> None:
    """The units go in too, since a trial of standing would not show them."""
    import yaml

    from gait_phase_recordings.layouts import VERSION_KEY, stated, with_layout
    from gait_phase_recordings.recording import FROM_VALUES

    if doubts := [doubt for recording in recordings for doubt in recording.doubts]:
        raise InputError(f"{path}: was not written, since the options do not suffice: {doubts[0]}")
    if path.is_file():
        with_layout(path, options)  # which refuses any other file, so that none is replaced
    layout: dict[str, object] = {VERSION_KEY: 1} | stated(options)
    for name in ("gyro_unit", "accel_unit"):
        used = {getattr(about, name) for recording in recordings for about in recording.details.values()} - {""}
        if len(used) == 1 and (words := used.pop()).endswith(FROM_VALUES):
            layout[name] = words.split()[0].rstrip(",")
    write_text(path, yaml.safe_dump(layout, sort_keys=False, allow_unicode=True))
    typer.echo(f"wrote {path}; give other commands --layout {path}")


def _describe(recording: "Recording") -> _Lines:
    from gait_phase_estimator.sensor.health import LOWEST_RATE_HZ
    from gait_phase_tools.cli.reading_progress import reading_progress
    from gait_phase_tools.survey import survey

    with reading_progress(recording.name) as on_progress:
        surveys = survey(recording, on_progress)
    yield "format", recording.format + (f", in {len(recording.files)} files" if len(recording.files) > 1 else "")
    yield "time", recording.time_source
    yield "events", _events(recording.path)
    for sensor, seen in surveys.items():
        source = recording.details[sensor].source
        yield "sensor", sensor if source == sensor else f"{sensor}, from {source}"
        yield from ((f"  {label}", text) for label, text in _sensor_lines(recording, sensor, seen))
    yield from (("warning", warning) for warning in recording.warnings)
    yield from (("needs", doubt) for doubt in recording.doubts)
    try:
        recording.require_leg_sensor(LOWEST_RATE_HZ)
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
    from gait_phase_estimator.sensor.health import LOWEST_RATE_HZ
    from gait_phase_tools.offline.signals import LOWEST_FULL_RATE_HZ
    from gait_phase_tools.survey import check_physics, find_mounting

    about = recording.details[sensor]
    if not seen.samples:
        yield "samples", "none"
        return
    if recording.has_times:
        slow = "; estimates are less accurate below 50 Hz" if seen.rate_hz < LOWEST_FULL_RATE_HZ else ""
        if round(seen.rate_hz, 0) < LOWEST_RATE_HZ:
            slow = f"; too slow for any estimate, which needs {LOWEST_RATE_HZ:g} Hz"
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
    if sensor != "body" and about.has_gyro and not recording.doubts:
        yield "physics", "; also, ".join(check_physics(sensor, seen.excerpt())) or "nothing wrong seen"

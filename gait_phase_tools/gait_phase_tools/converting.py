"""Copying a recording, with its events, into another format."""

from collections.abc import Callable, Iterator
from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_common.samples import ImuSample
from gait_phase_recordings.events import events_path, read_events, write_events
from gait_phase_recordings.recording import Recording
from gait_phase_recordings.writing import write_samples

_PROGRESS_EVERY = 2000


def convert(recording: Recording, output: Path, on_progress: Callable[[float], None]) -> list[Path]:
    """Write `output` and return the files written. What the user should know is added to `recording.warnings`."""
    events, events_there = read_events(recording.path), read_events(output)
    # Reference events are often the only copy of somebody's work.
    if events and events_there and events != events_there:
        raise InputError(f"{events_path(output)}: holds other events, which would be lost; choose another output")

    def samples() -> Iterator[tuple[str, ImuSample]]:
        for count, item in enumerate(recording.samples()):
            if not count % _PROGRESS_EVERY:
                on_progress(recording.fraction_read)
            yield item

    if untimed := write_samples(output, recording.details, samples(), (recording.path, *recording.files)):
        recording.warnings.append(f"{untimed} samples have no time, which a bag cannot hold, and were left out")
    if events and not events_there:
        write_events(output, events)
        return [output, events_path(output)]
    if events_there and not events:
        recording.warnings.append(f"has no events, but {events_path(output)} will be read as those of {output}")
    return [output]

"""Reading and writing recordings: tables, bags and reference events."""

from pathlib import Path

from gait_phase_estimator.recordings.events import ReferenceEvent, read_events, write_events
from gait_phase_estimator.recordings.options import ReadOptions
from gait_phase_estimator.recordings.recording import Recording
from gait_phase_estimator.recordings.table import TableRecording
from gait_phase_estimator.recordings.writing import write_recording

__all__ = [
    "ReadOptions",
    "Recording",
    "ReferenceEvent",
    "open_recording",
    "read_events",
    "write_events",
    "write_recording",
]


def open_recording(path: Path | str, options: ReadOptions | None = None) -> Recording:
    return TableRecording(Path(path), options or ReadOptions())

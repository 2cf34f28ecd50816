"""Reading and writing recordings: tables, bags and reference events."""

from gait_phase_recordings.bags.reader import Bag, is_bag
from gait_phase_recordings.bags.writer import write_bag
from gait_phase_recordings.events import ReferenceEvent, events_path, read_events, write_events
from gait_phase_recordings.opening import open_recording
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.recording import Recording, recording_name
from gait_phase_recordings.writing import write_recording

__all__ = [
    "Bag",
    "ReadOptions",
    "Recording",
    "ReferenceEvent",
    "events_path",
    "is_bag",
    "open_recording",
    "read_events",
    "recording_name",
    "write_bag",
    "write_events",
    "write_recording",
]

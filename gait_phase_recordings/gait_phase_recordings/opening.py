"""Opening a recording of any kind."""

from pathlib import Path

from gait_phase_common.errors import InputError
from gait_phase_recordings.bags.reader import is_bag
from gait_phase_recordings.bags.recording import BagRecording
from gait_phase_recordings.options import ReadOptions
from gait_phase_recordings.placing import BODY, map_advice
from gait_phase_recordings.recording import Recording, without_metadata_file
from gait_phase_recordings.table import TableRecording


def open_recording(path: Path | str, options: ReadOptions | None = None) -> Recording:
    """Open a table, a workbook, a folder of them, or a bag.

    Raises InputError on anything, such as a unit, that would have to be guessed.
    """
    recording = open_with_doubts(path, options)
    if doubts := recording.doubts:
        if (body := recording.details.get(BODY)) and body.has_gyro and len(recording.sensors) == 1:
            doubts = [*doubts, f"if it was worn on a leg, {map_advice([body.source])}"]
        raise InputError(f"{path}: {'; also, '.join(doubts)}")
    return recording


def open_with_doubts(path: Path | str, options: ReadOptions | None = None) -> Recording:
    """Open a recording only to describe it: what is in `doubts` is left unconverted."""
    path = without_metadata_file(Path(path))
    try:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder")
        if not (path.is_file() or path.is_dir()):
            raise InputError(f"{path}: is a pipe or a device; save the recording to a file first")
        if path.name.lower().endswith(".events.csv"):
            raise InputError(f"{path}: holds reference events; name the recording beside it")
        return (BagRecording if is_bag(path) else TableRecording)(path, options or ReadOptions())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from error

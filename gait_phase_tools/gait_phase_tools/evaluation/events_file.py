"""Finding a recording's reference events, and bringing them onto its clock."""

import os
from pathlib import Path

from gait_phase_common.announcements import REPLAY_SOURCE
from gait_phase_recordings import Bag, ReferenceEvent, events_path, read_events
from gait_phase_recordings.units import NS_PER_S
from gait_phase_tools.evaluation.announced import STRING_TYPE, announcements, topics_named


def find(
    path: Path, bag: Bag | None, span_s: tuple[float, float], shift_s: float | None, warnings: list[str]
) -> tuple[Path, list[ReferenceEvent]] | None:
    """The file and its events. A bag of a replay that has none of its own takes that of the recording it played."""
    played, offsets_s = _replayed(bag, warnings) if bag else (None, [])
    # The two may have been moved together.
    owners = [path, played, events_path(path).with_name(played.name)] if played else [path]
    owner = next((each for each in owners if _has_events(each)), None)
    if owner is None:
        if played and not os.path.exists(played):
            warnings.append(
                f"it is a replay of {played}, which is not there; if that has events, copy them to {events_path(path)}"
            )
        return None
    events = read_events(owner) or []

    def shifted(by_s: float) -> list[ReferenceEvent]:
        return [event._replace(time_s=event.time_s + by_s) for event in events]

    # A loop has an offset for each pass, and a bag may hold only a part of one.
    passes = (event for offset_s in offsets_s for event in shifted(offset_s))
    replayed = [event for event in passes if span_s[0] <= event.time_s <= span_s[1]]
    return events_path(owner), replayed if replayed and shift_s is None else shifted(shift_s or 0.0)


def _has_events(recording: Path) -> bool:
    try:
        return events_path(recording).exists()
    except (OSError, ValueError):  # a path from another computer may be closed to us, or no path here
        return False


def _replayed(bag: Bag, warnings: list[str]) -> tuple[Path | None, list[float]]:
    """The recording that was played, and what each pass added to its times."""
    kinds = {"recording": str, "stamp_offset_ns": int}
    topics = topics_named(bag, REPLAY_SOURCE, STRING_TYPE)
    passes = [each for topic in topics for each in announcements(bag, topic, kinds, warnings)]
    recordings = {Path(recording) for recording, _ in passes if Path(recording).name}
    if len(recordings) > 1:
        warnings.append("it holds replays of several recordings, whose events were not looked for; record each alone")
    if len(recordings) != 1:
        return None, []
    return recordings.pop(), sorted({offset_ns / NS_PER_S for _, offset_ns in passes})

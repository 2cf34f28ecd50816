"""A recording through the estimator and a parameter file's bridges, and the scorecard of each leg."""

from collections.abc import Callable, Mapping
from typing import Any

from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_recordings import read_events
from gait_phase_tools.offline.alignment import find_rotation
from gait_phase_tools.results import RecordingRun
from gait_phase_tools.spooling import SpooledSensors
from gait_phase_tools.wearer.commands import Rehearsal
from gait_phase_tools.wearer.scorecard import Scorecard, score
from gait_phase_tools.wearer.steps import find_steps


def rehearse(
    run: RecordingRun, settings: Mapping[str, Mapping[str, Any]], on_progress: Callable[[float], None]
) -> dict[str, tuple[Scorecard, str]]:
    """For each side in `settings`: its scorecard, and what told its steps."""
    bridges = {side: Rehearsal(values) for side, values in settings.items()}
    for side, update in run.updates(on_progress):
        for own, bridge in bridges.items():
            bridge.add(update, own == side)
    recording, cards = run.recording, {}
    events, modes = read_events(recording.path) or [], recording.modes()
    sensors = SpooledSensors(recording, [name for name in recording.sensors if name.startswith(tuple(bridges))])
    for side, bridge in bridges.items():
        names = {segment: f"{side}_{segment}" for segment in SEGMENTS if f"{side}_{segment}" in sensors}
        for segment, name in names.items():
            mounting = run.legs[side].sensor_report(segment)
            sensors.rotations[name] = mounting.rotation if mounting.trusted else find_rotation(segment, sensors[name])
        own_events = [(each.time_s, each.event) for each in events if each.side == side]
        steps = find_steps({segment: sensors[name] for segment, name in names.items()}, own_events, modes)
        cards[side] = score(bridge.commands, steps), steps.reference
    return cards

"""What a trial leaves in its folder."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gait_phase_common.files import refuse_to_overwrite, write_text
from gait_phase_common.vocabulary import MODE_WORDS, Task
from gait_phase_recordings import events_path, write_events, write_recording
from gait_phase_sim.physical import judging
from gait_phase_sim.physical.strip import write_strip
from gait_phase_sim.physical.summary import summary
from gait_phase_sim.physical.trial import Outcome

SUMMARY, RECORDING, STRIP = "summary.json", "recording.csv", "strip.png"


def write_outcome(folder: Path, outcome: Outcome, inputs: Sequence[Path] = ()) -> dict[str, Any]:
    """Returns the summary, which is written last."""
    rig, trial, recording = outcome.rig, outcome.trial, folder / RECORDING
    for path in (recording, events_path(recording), folder / STRIP, folder / SUMMARY):
        refuse_to_overwrite(path, inputs)
    words = np.array([MODE_WORDS[task] for task in Task])[rig.plan.task_at(rig.truth.time_s)]
    sensors = {f"{trial.side}_{segment}": outcome.imus[segment] for segment in trial.sensors}
    write_recording(recording, sensors, modes=(rig.truth.time_s, words.tolist()))
    write_events(recording, judging.events(rig, trial.side))
    write_strip(folder / STRIP, outcome)
    write_text(folder / SUMMARY, json.dumps(result := summary(outcome), indent=2) + "\n")
    return result

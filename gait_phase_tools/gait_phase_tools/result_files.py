"""state.csv, events.csv and strides.csv, written as the estimates come."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TextIO

from gait_phase_common.files import atomic_path
from gait_phase_common.vocabulary import Activity, Phase, Task
from gait_phase_estimator.estimates import LegState, LegUpdate, Stride

_HEADERS = {
    "state.csv": ",".join(["time_s,side,activity,phase,phase_variable,cycle", *LegState._fields[6:], "cycle_rate_hz"]),
    "events.csv": "time_s,detected_s,side,event",
    "strides.csv": ",".join(["start_s", "side", *Stride._fields[1:], "task,rise_m,landing_pitch_rad"]),
}
_ACTIVITY_WORDS = [activity.word for activity in Activity]
_PHASE_WORDS = [phase.word for phase in Phase]
_TASK_WORDS = [task.word for task in Task]


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.4f}"


def _fraction(value: float) -> str:
    """Rounding must not carry a value in [0, 1) up to one."""
    return "" if math.isnan(value) else f"{min(value, 0.9999):.4f}"


class ResultWriter:
    def __init__(self, states: TextIO, events: TextIO, strides: TextIO) -> None:
        self._states, self._events, self._strides = states, events, strides
        self.strides: Counter[str] = Counter()

    def write(self, side: str, update: LegUpdate) -> None:
        if state := update.leg:
            self._states.write(
                f"{state.time_s:.6f},{side},{_ACTIVITY_WORDS[state.activity]},{_PHASE_WORDS[state.phase]},"
                f"{_fraction(state.phase_variable)},{_fraction(state.cycle)},"
                f"{_number(state.confidence)},{_number(state.speed_mps)},{_number(state.contact)},"
                f"{_TASK_WORDS[state.task]},{','.join(map(_number, (*state[10:], state.cycle_rate_hz)))}\n"
            )
        for time_s, detected_s, event in update.events:
            self._events.write(f"{time_s:.6f},{detected_s:.6f},{side},{event.word}\n")
        if (stride := update.stride) and state:
            self.strides[side] += 1
            self._strides.write(
                f"{stride.start_s:.6f},{side},{','.join(map(_number, stride[1:-1]))},{stride.speed_source},"
                f"{_TASK_WORDS[state.task]},{_number(state.step_rise_m)},{_number(state.landing_pitch_rad)}\n"
            )


@contextmanager
def write_results(folder: Path, inputs: Iterable[Path]) -> Iterator[ResultWriter]:
    """The three files appear together when the block ends well; otherwise the folder is left as it was."""
    inputs, existed = list(inputs), folder.exists()
    try:
        with ExitStack() as stack:
            paths = [stack.enter_context(atomic_path(folder / name, inputs)) for name in _HEADERS]
            files = [stack.enter_context(path.open("w", encoding="utf-8", newline="")) for path in paths]
            for file, header in zip(files, _HEADERS.values(), strict=True):
                file.write(header + "\n")
            yield ResultWriter(*files)
    finally:
        if not existed and folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()

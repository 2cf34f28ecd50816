"""A leg's tasks against a recording's `mode` column."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import GROUNDS, MODE_WORDS, Task
from gait_phase_tools.evaluation.metrics import share
from gait_phase_tools.offline.signals import runs

_TASKS = {word: task for task, word in MODE_WORDS.items()} | {task.word: task for task in Task}
_TASKS |= dict.fromkeys(("run", "walk"), Task.LEVEL)
_POSTURES = (Task.STANDING, Task.SITTING, Task.STANDING_UP, Task.SITTING_DOWN)
_SHORTEST_SWING_S = 0.15
_LATEST_MID_STANCE_S = 0.6
_BEFORE_LANDING_S = 0.05


@dataclass
class TaskScore:
    """Counts by the true task (rows) and the estimate: of steps for a ground, and of samples for a posture."""

    confusion: np.ndarray = field(default_factory=lambda: np.zeros((len(Task), len(Task)), int))

    def __add__(self, other: "TaskScore") -> "TaskScore":
        return TaskScore(self.confusion + other.confusion)

    def right(self, tasks: Sequence[Task]) -> float:
        return share(self.confusion.diagonal()[list(tasks)].sum(), self.confusion[list(tasks)].sum())

    def summary(self) -> dict[str, Any]:
        return {
            "step_accuracy": self.right(GROUNDS),
            "level_step_accuracy": self.right([Task.LEVEL]),
            "sitting_standing_accuracy": self.right([Task.STANDING, Task.SITTING]),
            "confusion": {
                true.word: {found.word: int(self.confusion[true, found]) for found in Task}
                for true in Task
                if self.confusion[true].any()
            },
        }


def true_tasks(modes: tuple[Array, Sequence[str]], time_s: Array) -> np.ndarray:
    """The value of the Task in force at each time. A word that names none is UNKNOWN, and is not scored."""
    values = np.array([Task.UNKNOWN, *(_TASKS.get(word.lower(), Task.UNKNOWN) for word in modes[1])], np.int8)
    return values[np.searchsorted(modes[0], time_s, side="right")]


def swings_s(time_s: Array, contact: Array) -> Array:
    """A row of lift and landing for each whole swing."""
    rows = [pair for pair in runs(contact < 0.5) if pair[0] > 0 and pair[1] < len(time_s)]
    found_s = time_s[np.array(rows, int).reshape(-1, 2)]
    return found_s[found_s[:, 1] - found_s[:, 0] >= _SHORTEST_SWING_S]


def score_tasks(time_s: Array, task: Array, steps_s: Array, modes: tuple[Array, Sequence[str]]) -> TaskScore:
    """A step's task is read in the middle of the stance after it. `steps_s` has rows of lift and landing."""
    score, truth = TaskScore(), true_tasks(modes, time_s)
    held = np.isin(truth, _POSTURES)
    np.add.at(score.confusion, (truth[held], task[held].astype(int)), 1)
    landings_s, next_lifts_s = steps_s[:, 1], np.append(steps_s[1:, 0], np.inf)[: len(steps_s)]
    rows = np.searchsorted(time_s, np.minimum((landings_s + next_lifts_s) / 2, landings_s + _LATEST_MID_STANCE_S))
    grounds = true_tasks(modes, landings_s - _BEFORE_LANDING_S)
    stepped = np.isin(grounds, GROUNDS) & (rows < len(time_s))
    np.add.at(score.confusion, (grounds[stepped], task[rows[stepped]].astype(int)), 1)
    return score

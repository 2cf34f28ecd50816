"""Whether a leg's sensors tell of the same stride. One may be loose, or on the other leg."""

from collections.abc import Sequence
from itertools import combinations

from gait_phase_estimator import tuning
from gait_phase_estimator.leg.tracker import signed_difference
from gait_phase_estimator.leg.witness import Witness
from gait_phase_estimator.sensor.health import Problem

Pair = tuple[str, str]


class Agreement:
    """`outvoted` names a sensor that disagrees with several others which agree. Any other conflict is `undecided`."""

    def __init__(self) -> None:
        self.outvoted = ""
        self.undecided = False
        self._levels: dict[Pair, float] = {}
        self._conflicts: list[Pair] = []

    def update(self, step_s: float, witnesses: Sequence[Witness]) -> None:
        # Which of two was right is unknown, so a brief dropout of one must not clear their disagreement.
        kept = 1 - min(step_s / tuning.DISAGREEMENT_FADES_S, 1.0)
        levels = {pair: level * kept for pair, level in self._levels.items()}
        share = min(step_s / tuning.DISAGREEMENT_MEMORY_S, 1.0)
        for first, second in combinations(witnesses, 2):
            pair = first.segment.name, second.segment.name
            level, apart = self._levels.get(pair, 0.0), abs(signed_difference(second.cycle, first.cycle))
            first_gait, second_gait = first.walking + first.running, second.walking + second.running
            # One sensor at rest while the other walks: it has fallen off, or lies on a table.
            lone = first_gait * second.still + second_gait * first.still
            pull = first_gait * second_gait * (apart - level) + lone * (tuning.LONE_DISAGREEMENT - level)
            levels[pair] = level + share * pull
        self._levels = levels
        conflicts = [pair for pair, level in levels.items() if level > tuning.DISAGREEMENT[pair in self._conflicts]]
        if conflicts != self._conflicts:
            self._judge(conflicts, witnesses)

    def problems(self) -> list[Problem]:
        if self.outvoted:
            cause = "it disagrees with the leg's other sensors, and is left out: is it on the other leg, or loose?"
            return [Problem(self.outvoted, cause)]
        return [
            Problem("leg", f"{first} and {second} disagree: is one of them on the other leg, or loose?")
            for first, second in self._conflicts
        ]

    def _judge(self, conflicts: list[Pair], witnesses: Sequence[Witness]) -> None:
        in_all = [each.segment.name for each in witnesses if all(each.segment.name in pair for pair in conflicts)]
        if len(conflicts) > 1 and in_all:
            # Sensors that lie on a table agree perfectly, and must not outvote the one that walks.
            moving = any(each.still < 0.5 for each in witnesses if each.segment.name != in_all[0])
            self.outvoted = in_all[0] if moving else ""
        elif not conflicts or self.outvoted not in in_all:
            self.outvoted = ""
        self._conflicts, self.undecided = conflicts, bool(conflicts) and not self.outvoted

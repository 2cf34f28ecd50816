"""One leg's bridge through a recording."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from exo_controller_bridge.status import OutputStatus
from gait_phase_tools.wearer.commands import Commands

RECORDED, REHEARSED = "recorded", "rehearsed"
# Stands among the settings where a bag shows only that some of them changed.
UNRECORDED_CHANGES = "unrecorded_changes"

_T = TypeVar("_T")
Span = tuple[float, float]


class Mark(NamedTuple):
    """Something that happened. `side` is empty where it concerns the whole rig."""

    time_s: float
    side: str
    kind: str
    text: str


@dataclass
class Output:
    """`statuses` and `settings` have the time of each change. `commands` has one entry for each set of names.

    It is `sampled` where the statuses come from the diagnostics, and so are known only twice a second.
    """

    source: str
    side: str
    commands: list[Commands] = field(default_factory=list)
    statuses: list[tuple[float, OutputStatus]] = field(default_factory=list)
    settings: list[tuple[float, Mapping[str, Any]]] = field(default_factory=list)
    sampled: bool = False
    namespace: str = ""


def spells(changes: Sequence[tuple[float, _T]], span_s: Span) -> Iterator[tuple[float, float, _T]]:
    """The start, end and value of each spell of one value within `span_s`. `changes` are in order of time."""
    kept = [change for number, change in enumerate(changes) if not number or change[1] != changes[number - 1][1]]
    for (start_s, value), end_s in zip(kept, [*(time_s for time_s, _ in kept[1:]), span_s[1]], strict=False):
        # A spell of no length counts too: on a simulated clock, a stop and its reset may share a stamp.
        if end_s > span_s[0] and start_s <= span_s[1]:
            yield max(start_s, span_s[0]), min(end_s, span_s[1]), value

"""What a bridge tells its guard: pickles, over a pair of sockets that no other process has."""

from collections.abc import Sequence
from typing import NamedTuple

from exo_controller_bridge.gait import Now
from exo_controller_bridge.outputs.topics import Topic
from exo_controller_bridge.presence import Presence
from exo_controller_bridge.safety.supervisor import Command

MOST_BYTES = 65536
BEAT_EVERY_S = 0.04  # or as soon as the safe state changes
READY = b"ready"  # the guard's one word


class Brief(NamedTuple):
    """The first message."""

    domain_id: int
    topics: Sequence[Topic]
    presence: Presence
    period_s: float


class Beat(NamedTuple):
    """A sign of life. `listeners` is how many the bridge's topics have, until the guard is ready."""

    safe: Command | None
    now: Now
    listeners: int

"""What each bridge says of itself, and which other bridges it must not work beside.

ROS's graph cannot serve: two nodes of one name look like one, and a killed node stays in it for 20 s.
"""

import json
from typing import NamedTuple

INACTIVE, STARTING, ACTIVE, HUNG = "inactive", "starting", "active", "hung"
ANNOUNCE_EVERY_S = 0.1
GONE_AFTER_S = 1.0
LISTEN_S = 0.5  # a new bridge has then heard those that were there
# An age is measured before it travels. With this margin, of two that start together at least one gives way.
_TRAVEL_S = 1.0


class Presence(NamedTuple):
    key: str  # unlike the name, of this bridge alone
    name: str
    process: str
    claims: tuple[str, ...]
    age_s: float = 0.0
    state: str = INACTIVE
    safe: bool = True
    latched: str = ""
    why: str = ""  # it is still starting, or its last activation failed
    activations: int = 0  # the failed ones too
    rivals: tuple[str, ...] = ()  # their keys

    @property
    def label(self) -> str:
        return f"{self.name} ({self.process})"

    @property
    def at_rest(self) -> bool:
        return self.state == INACTIVE and self.safe

    def conflict_with(self, other: "Presence") -> str:
        """Why this bridge cannot be active beside the other, or an empty string."""
        if other.key == self.key:
            return ""
        if shared := sorted(set(self.claims) & set(other.claims)):
            return f"{other.label} also commands {shared[0]}"
        return f"{other.label} has the same name" if other.name == self.name else ""

    def came_before(self, activated_ago_s: float) -> bool:
        return self.age_s + _TRAVEL_S >= activated_ago_s

    def encode(self) -> str:
        return json.dumps(self._asdict())


def _decode(text: str) -> Presence | None:
    """None for text that is no presence. Fields that a later version adds are passed over."""
    try:
        given = json.loads(text)
        found = Presence(*(type(like)(given[name]) for name, like in Presence("", "", "", ())._asdict().items()))
    except (ValueError, TypeError, KeyError, OverflowError):
        return None
    return found._replace(claims=tuple(map(str, found.claims)), rivals=tuple(map(str, found.rivals)))


class Roll:
    """The bridges that have been heard, by key."""

    def __init__(self) -> None:
        self.heard: dict[str, Presence] = {}
        self._heard_s: dict[str, float] = {}

    def hear(self, text: str, steady_s: float) -> None:
        if presence := _decode(text):
            self.heard[presence.key], self._heard_s[presence.key] = presence, steady_s

    def present(self, steady_s: float) -> list[Presence]:
        times_s = self._heard_s.copy()  # another thread may be hearing
        return [self.heard[key] for key, heard_s in times_s.items() if steady_s - heard_s < GONE_AFTER_S]

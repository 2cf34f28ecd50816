"""A bridge among the others on its network."""

import math
import os
import socket
import uuid
from collections.abc import Callable, Iterable
from typing import Any

from rclpy.node import Node

from exo_controller_bridge.presence import ANNOUNCE_EVERY_S, LISTEN_S, Presence
from exo_controller_bridge.presence_topic import announcer, listen


class Rivals:
    """A rival is another bridge of the same name, or one that claims the same output."""

    def __init__(self, node: Node, claims: Iterable[str], steady_s: Callable[[], float]) -> None:
        process = f"process {os.getpid()} on {socket.gethostname()}"
        self.own = Presence(uuid.uuid4().hex, node.get_fully_qualified_name(), process, tuple(claims))
        self._steady_s = steady_s
        self._announce, self._roll = announcer(node), listen(node, steady_s)
        self._first_s = math.inf
        self._announced_s = -math.inf

    @property
    def has_listened(self) -> bool:
        return self._steady_s() - self._first_s >= LISTEN_S

    def announce(self, **status: Any) -> None:
        """Call it with every command; it speaks less often."""
        now_s = self._steady_s()
        if now_s - self._announced_s >= ANNOUNCE_EVERY_S:
            self._first_s, self._announced_s = min(self._first_s, now_s), now_s
            keys = tuple(rival.key for rival in self._present())
            self._announce(self.own._replace(age_s=now_s - self._first_s, rivals=keys, **status))

    def objection(self, activated_ago_s: float = 0.0) -> str:
        """Why an activation so long ago should have been refused. A rival that came later gives way itself."""
        earlier = (rival for rival in self._present() if rival.came_before(activated_ago_s))
        return next((f"{self.own.conflict_with(rival)}; end one of the two" for rival in earlier), "")

    def may_command(self, claims: Iterable[str]) -> bool:
        """Whether another bridge may be commanding one of these now."""
        busy = {claim for rival in self._present() if not rival.at_rest for claim in rival.claims}
        return not self.has_listened or not busy.isdisjoint(claims)

    def _present(self) -> list[Presence]:
        return [other for other in self._roll.present(self._steady_s()) if self.own.conflict_with(other)]

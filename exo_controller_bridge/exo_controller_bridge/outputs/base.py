"""What the node asks of an output."""

from abc import ABC, abstractmethod

from exo_controller_bridge.gait import Now
from exo_controller_bridge.safety.supervisor import Command

# A bridge that has sent nothing for this long counts as hung, and its safe state is sent for it.
HUNG_AFTER_S = 0.12


class OutputError(Exception):
    """A device cannot go on. The message names it and the cause."""


class Output(ABC):
    """`send` gets every command, the safe ones of an inactive bridge too. Any method may raise OutputError."""

    claims: tuple[str, ...] = ()  # what it commands, in words. No two bridges may share one

    def activate(self) -> None:  # noqa: B027 - optional
        """The bridge is about to become active. This must not wait for a device: see `awaited`."""

    @property
    def awaited(self) -> str:
        """What an activated bridge must still wait for before it leaves the safe state, or an empty string."""
        return ""

    def keep_ready(self, safe: Command | None, now: Now) -> None:  # noqa: B027 - optional
        """Comes before each `send`: what to send should no more commands come. None from a bridge at rest."""

    @abstractmethod
    def send(self, command: Command, now: Now) -> None: ...

    def deactivate(self) -> None:  # noqa: B027 - optional
        """The bridge has become inactive."""

    def close(self) -> None:
        """The node is ending, and the safe state has been sent."""
        self.deactivate()

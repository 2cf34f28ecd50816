"""What the node asks of an output."""

from abc import ABC, abstractmethod

from exo_controller_bridge.gait import Now
from exo_controller_bridge.safety.supervisor import Command


class OutputError(Exception):
    """A device cannot go on. The message names it and the cause."""


class Output(ABC):
    """`send` gets every command, the safe ones of an inactive bridge too. Any method may raise OutputError."""

    def activate(self) -> None:  # noqa: B027 - optional
        """The bridge is about to become active."""

    @abstractmethod
    def send(self, command: Command, now: Now) -> None: ...

    def deactivate(self) -> None:  # noqa: B027 - optional
        """The bridge has become inactive."""

    def close(self) -> None:
        """The node is ending, and the safe state has been sent."""
        self.deactivate()

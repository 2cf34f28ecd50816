"""Ways to reach a device. Each turns its own failures into a `LinkError` that says what to do."""

from typing import Protocol

READ_TIMEOUT_S = 0.05


class LinkError(Exception):
    """The device cannot be used for now. The message says what to do; the driver keeps trying."""


class ByteLink(Protocol):
    """A stream of bytes in both directions."""

    @property
    def ready(self) -> bool:
        """False while `read` is still completing the connection."""

    @property
    def garbage_advice(self) -> str:
        """What to do when bytes arrive that make no sense."""

    def open(self) -> None:
        """Returns at once."""

    def read(self) -> bytes:
        """What has arrived; nothing after READ_TIMEOUT_S."""

    def write(self, data: bytes) -> None: ...

    def close(self) -> None:
        """Never fails, whatever the state."""

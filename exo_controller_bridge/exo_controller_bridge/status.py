"""What a bridge is doing, beyond the values that it commands."""

from typing import NamedTuple

from exo_controller_bridge.safety.supervisor import Supervisor


class OutputStatus(NamedTuple):
    active: bool = True
    stopped: str = ""  # why, until it is reset
    held: str = ""  # why the command is not the law's
    clipped: bool = False
    blending: bool = False  # earlier settings still have a share in the command
    testing: bool = False

    @staticmethod
    def of(supervisor: Supervisor) -> "OutputStatus":
        own = supervisor
        return OutputStatus(own.active, own.latched, own.held, own.clipped, own.blending, own.testing)

"""What the monitor and the dashboard both make of a rig's diagnostics and commands."""

import time
from collections.abc import Sequence
from typing import Any, NamedTuple

OK, WARN, ERROR = 0, 1, 2
SILENT_S = 0.7
MOVING_RAD_PER_S, MOVING_HOLD_S = 0.5, 0.7
_STATUS_LIFE_S = 3.0


class Diagnosis(NamedTuple):
    """`level` is that of REP 107."""

    level: int
    text: str


HEALTHY = Diagnosis(OK, "ok")


class Status:
    def __init__(self, message: Any) -> None:
        self.node, _, self.part = message.name.rpartition(": ")
        self.health = Diagnosis(min(ord(message.level), ERROR), message.message)
        self.values = {item.key: item.value for item in message.values}
        self.heard_s = time.monotonic()

    @property
    def is_fresh(self) -> bool:
        return time.monotonic() - self.heard_s < _STATUS_LIFE_S


class Statuses:
    """The latest DiagnosticStatus of each part of the nodes in one namespace."""

    def __init__(self) -> None:
        self._by_name: dict[str, Status] = {}

    def add(self, message: Any) -> None:
        self._by_name[message.name] = Status(message)

    def ever_heard(self) -> list[Status]:
        return list(self._by_name.values())

    def about(self, part: str) -> list[Status]:
        return [status for status in self.ever_heard() if status.part == part and status.is_fresh]

    def value(self, part: str, key: str) -> str:
        return next((status.values[key] for status in self.about(part) if key in status.values), "")


def sensor_health(statuses: Sequence[Status], is_live: bool) -> Diagnosis:
    """The gravest, which for a silent sensor is its driver's: that one knows the cause."""
    gravest = max((status.health for status in statuses), default=HEALTHY)
    return gravest if gravest.level else HEALTHY if is_live else Diagnosis(ERROR, "silent")


def command_in_words(command: Any) -> str:
    """Of a JointCommand or a StimulationCommand."""
    if hasattr(command, "channel"):
        levels = zip(command.channel, command.intensity, strict=False)
        return ", ".join(f"channel {channel} at {level:4.0%}" for channel, level in levels)
    joints = zip(command.name, command.effort_nm, command.stiffness_nm_per_rad, strict=False)
    return ", ".join(
        f"{name} {stiffness:.0f} Nm/rad" if stiffness else f"{name} {round(effort, 1) + 0:+.1f} Nm"
        for name, effort, stiffness in joints
    )

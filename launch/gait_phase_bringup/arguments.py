"""The arguments of the launch files, which `gait-phase-run` takes in the same form."""

import re
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from gait_phase_common.errors import InputError
from gait_phase_common.parameters import (
    P,
    Parameters,
    ParameterSpec,
    from_values,
    parameter,
    refuse_misspelt_names,
    specs,
)
from gait_phase_common.vocabulary import SIDES

NO_BRIDGE = "none"
REPLAY_NAMESPACE = "replay"
_YES, _NO = ("true", "1", "yes", "on"), ("false", "0", "no", "off", "none")


@dataclass(frozen=True)
class GraphArguments(Parameters):
    params_file: str = parameter("", "The parameter file of the whole rig.")
    legs: str = parameter(
        "auto",
        "Which legs to run. With auto: those that have a sensor in the rig or the recording, or else both.",
        choices=("auto", *SIDES, "both"),
    )
    mode: str = parameter("", f"The bridge's mode, instead of the parameter file's; {NO_BRIDGE} starts no bridge.")
    record: str = parameter(
        "", "A new folder for a bag of the sensors, estimates and commands; true names it by the time."
    )
    dashboard: str = parameter("", "Also start gait-phase-dashboard: true, or its port, or ADDRESS:PORT for a tablet.")

    @property
    def dashboard_options(self) -> list[str] | None:
        """None if it is not wanted."""
        word = self.dashboard.lower()
        if not word or word in _NO or word in _YES:
            return [] if word in _YES else None
        host, _, port = word.rpartition(":")
        if not (re.fullmatch(r"[0-9]{1,5}", port) and int(port) <= 65535):
            raise InputError(f"'dashboard' is {self.dashboard!r}; it must be true, false, a port, or ADDRESS:PORT")
        return [f"--port={port}", *([f"--host={host.strip('[]')}"] if host else [])]

    @property
    def bag(self) -> str:
        """The folder to record into, if any."""
        word = self.record.lower()
        return time.strftime("bag_%Y-%m-%d_%H-%M-%S") if word in _YES else "" if word in _NO else self.record


@dataclass(frozen=True)
class LiveArguments(GraphArguments):
    namespace: str = parameter("/", "What comes before left and right in every name.")
    use_sim_time: bool = parameter(False, "Follow /clock, as from a simulator or `ros2 bag play --clock`.")
    agent: str = parameter(
        "",
        "Start the micro-ROS agent with these arguments, such as 'udp4 --port 8888', and take each shoe that has no "
        "other device from an ESP32, with its own phase and events.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.agent.lower() in _YES:
            raise InputError("'agent' takes the agent's arguments, as in agent:='udp4 --port 8888'")
        if self.agent.lower() in _NO:
            object.__setattr__(self, "agent", "")


@dataclass(frozen=True)
class ReplayArguments(GraphArguments):
    recording: str = parameter("", "The bag or table to play. Required.")
    namespace: str = parameter(REPLAY_NAMESPACE, "What comes before left and right. Keep it apart from a live rig's.")
    use_sim_time: bool = parameter(False, "Publish the recording's time on /clock and follow it. Any rate but 1 does.")
    rate: float = parameter(1.0, "Speed as a multiple of real time.", limits=(0.01, 100.0))
    loop: bool = parameter(False, "Play it again and again.")
    map: str = parameter("", "Where each sensor was worn, as in /imu=left_shoe,body=left_thigh.")


@dataclass(frozen=True)
class SimArguments(GraphArguments):
    namespace: str = parameter("sim", "What comes before left and right. Keep it apart from a live rig's.")
    bouts: str = parameter("", "What the wearer does, as in stand:3,walk:20@1.0,stand:2. By default a walk.")
    seed: int = parameter(0, "Chooses the person and the noise.", limits=(0, 2**31 - 1))
    loop: bool = parameter(True, "Repeat the bouts. Otherwise the rig ends after them.")


_KINDS_OF_GRAPH = {LiveArguments: "a live rig", ReplayArguments: "a replay", SimArguments: "a simulation"}


def absolute_namespace(text: str) -> str:
    namespace = "/" + text.strip("/")
    if not re.fullmatch(r"/|(/[A-Za-z_][A-Za-z0-9_]*)+", namespace):
        raise InputError(f"the namespace {text!r} must be words of letters, digits and _, joined by /")
    return namespace


def default_text(spec: ParameterSpec) -> str:
    return str(spec.default).lower() if spec.kind is bool else str(spec.default)


def refuse_mistaken_names(declared: type, names: Iterable[str]) -> None:
    """Raise on a name that is misspelt, or belongs to another launch file, and so would be ignored."""
    known = [spec.name for spec in specs(declared)]
    for name in set(names) - set(known):
        if takers := [kind for other, kind in _KINDS_OF_GRAPH.items() if name in (spec.name for spec in specs(other))]:
            advice = "; a live rig takes its sensors from params_file" * (declared is LiveArguments)
            raise InputError(
                f"'{name}' is only for {' or '.join(takers)}{advice or f', not for {_KINDS_OF_GRAPH[declared]}'}"
            )
        refuse_misspelt_names([name], known)


def parse_arguments(declared: type[P], texts: Mapping[str, str]) -> P:
    """Arguments from the text of a command line. Names that `declared` lacks are ignored."""
    values = {spec.name: _typed(spec, texts[spec.name]) for spec in specs(declared) if spec.name in texts}
    return from_values(declared, values)


def _typed(spec: ParameterSpec, text: str) -> Any:
    """Text that does not convert stays text, for the declaration to refuse with its range."""
    if spec.kind is bool:
        return True if text.lower() in _YES else False if text.lower() in _NO else text
    try:
        return spec.kind(text)
    except ValueError:
        return text

"""Print docs/reference.md: each node's topics as it advertises them, its parameters as declared, and the messages."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import rclpy
from rclpy.parameter import Parameter

from exo_controller_bridge.node import BridgeNode
from exo_controller_bridge.parameters import BridgeParameters
from gait_phase_bringup.recorder import RecorderParameters
from gait_phase_common.parameters import ParameterSpec, specs
from gait_phase_estimator.nodes.leg import LegNode, LegNodeParameters
from gait_phase_estimator.nodes.signature import SignatureNode, SignatureNodeParameters
from gait_phase_sim.live.parameters import WearerParameters
from imu_drivers.node import ImuNode
from imu_drivers.parameters import DriverParameters
from imu_drivers.replay_parameters import ReplayParameters

MESSAGES = Path(__file__).resolve().parents[1] / "gait_phase_msgs" / "msg"
NAMESPACE = "/LEG"
ROS_OWN_TOPICS = ("/rosout", "/parameter_events")

INTRODUCTION = f"""# Topics and parameters

`make docs` writes this page from the code. `{NAMESPACE}` stands for a leg's namespace, such as `/left`. Sensors are
subscribed to best effort; estimates, events and commands are published reliably. An estimate carries the stamp of the
sample that caused it, and a command the time at which it is sent."""

# Executable, a remark, its parameters, and the settings under which its topics are collected.
NODES: tuple[tuple[str, str, type, Any, list[dict[str, Any]]], ...] = (
    (
        "gait_phase_estimator leg_estimator",
        "`shoe_estimator`, `shank_estimator` and `thigh_estimator` are the same node for one sensor.",
        LegNodeParameters,
        LegNode,
        [{}, {"use_orientation": True}],
    ),
    (
        "exo_controller_bridge bridge",
        "It publishes the one command topic of its mode, and those of its [outputs](outputs.md).",
        BridgeParameters,
        BridgeNode,
        [{"mode": mode} for mode in ("ankle_exo", "fes", "haptic")],
    ),
    (
        "imu_drivers imu_driver",
        "Its topics begin with its `segment`.",
        DriverParameters,
        ImuNode,
        [{"device": "microstrain", "port": "/no/such/port"}, {"device": "esp32"}],
    ),
    (
        "imu_drivers replay",
        "It publishes a driver's topics for each sensor in the recording, and the recording's path on `~/source`.",
        ReplayParameters,
        None,
        [],
    ),
    (
        "gait_phase_estimator gait_signature",
        "See [signature.md](signature.md).",
        SignatureNodeParameters,
        SignatureNode,
        [{}],
    ),
    (
        "gait_phase_sim wearer",
        "It runs in the rig's namespace, and publishes a driver's topics for each IMU. With a prosthesis it takes that "
        "leg's `command/joints`, and publishes `joint_states` and `load`.",
        WearerParameters,
        None,
        [],
    ),
    ("gait_phase_bringup recorder", "See [running.md](running.md#recording-a-bag).", RecorderParameters, None, []),
)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


def topics(node_type: Any, settings: dict[str, Any]) -> Iterator[tuple[str, str, str]]:
    overrides = [Parameter(name, value=value) for name, value in settings.items()]
    node = node_type(namespace=NAMESPACE, parameter_overrides=overrides)
    for way, ends in (("in", node.subscriptions), ("out", node.publishers)):
        for end in ends:
            if end.topic_name not in ROS_OWN_TOPICS and "/_" not in end.topic_name:  # hidden ones are not public
                yield way, f"`{end.topic_name}`", f"`{end.msg_type.__module__.split('.')[0]}/{end.msg_type.__name__}`"
    node.destroy_node()


def parameter_row(spec: ParameterSpec) -> tuple[str, ...]:
    default = list(spec.default) if spec.is_list else str(spec.default).lower() if spec.kind is bool else spec.default
    return f"`{spec.name}`", f"`{default}`" if default != "" else "", spec.allowed, spec.description


def sections() -> Iterator[str]:
    yield INTRODUCTION
    for executable, remark, declared, node_type, all_settings in NODES:
        yield f"## `ros2 run {executable}`\n\n{remark}"
        if found := {topic for settings in all_settings for topic in topics(node_type, settings)}:
            yield table(("Way", "Topic", "Type"), sorted(found))
        yield table(("Parameter", "Default", "Allowed", "Meaning"), map(parameter_row, specs(declared)))
    yield "## Messages"
    for path in sorted(MESSAGES.glob("*.msg")):
        yield f"### {path.stem}\n\n```text\n{path.read_text(encoding='utf-8')}```"


if __name__ == "__main__":
    rclpy.init()
    print("\n\n".join(sections()))
    rclpy.shutdown()

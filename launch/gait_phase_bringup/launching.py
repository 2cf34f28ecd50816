"""A graph as launch actions, a process for each node."""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, GroupAction, LogInfo, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from gait_phase_bringup.agent import agent_command
from gait_phase_bringup.arguments import default_text, parse_arguments, refuse_mistaken_names
from gait_phase_bringup.nodes import REPLAY, WEARER, Graph
from gait_phase_common.parameters import P, specs
from gait_phase_common.ros.launcher import LAUNCHER_PID


def launch_description(declared: type[P], describe: Callable[[P], Graph]) -> LaunchDescription:
    def start(context: LaunchContext) -> list[Any]:
        given = context.launch_configurations
        if _is_named_on_command_line(Path(context.get_locals_as_dict().get("current_launch_file_path", "?"))):
            refuse_mistaken_names(declared, given)
        return _actions(
            describe(parse_arguments(declared, given)), None if given.get("launch-prefix") else _quiet_start()
        )

    arguments = [
        DeclareLaunchArgument(
            spec.name, default_value=default_text(spec), description=spec.description, choices=spec.choices or None
        )
        for spec in specs(declared)
    ]
    # In a group, or our defaults would become those of whatever a parent includes next.
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=start)])])


def _is_named_on_command_line(launch_file: Path) -> bool:
    """Otherwise a parent includes it, and launch does not tell that one's arguments from ours."""
    by_package = __package__ in sys.argv and launch_file.name in sys.argv
    return by_package or os.path.realpath(launch_file) in map(os.path.realpath, sys.argv)


def _quiet_start() -> str | None:
    """A prefix that holds Ctrl-C back while Python itself starts, where `env` can. Our executables let it through."""
    prefix = "env --block-signal=INT"
    return None if subprocess.run([*prefix.split(), "true"], capture_output=True).returncode else prefix


def _actions(graph: Graph, prefix: str | None) -> list[Any]:
    """A node that dies takes no other with it: a bridge must live on to keep sending its safe state."""
    actions = [LogInfo(msg=note) for note in graph.notes]
    if graph.agent_arguments:
        actions.append(ExecuteProcess(cmd=agent_command(graph.agent_arguments), output="screen"))
    environment = {LAUNCHER_PID: str(os.getpid())}
    if command := graph.dashboard_command:
        actions.append(
            ExecuteProcess(cmd=command, name="dashboard", output="screen", prefix=prefix, additional_env=environment)
        )
    for node in graph.nodes:
        actions.append(
            Node(
                package=node.type.package,
                executable=node.type.executable,
                namespace=node.namespace_in(graph),
                name=node.name,
                parameters=[node.parameters] if node.parameters else None,
                output="screen",
                prefix=prefix,
                exec_name=node.type.executable,  # in the log, and not the prefix's
                additional_env=environment,
                on_exit=Shutdown(reason=f"the {node.name} has ended") if node.type in (REPLAY, WEARER) else None,
            )
        )
    return actions

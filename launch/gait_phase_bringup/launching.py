"""A graph as launch actions, a process for each node."""

from collections.abc import Callable
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, LogInfo, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from gait_phase_bringup.agent import agent_command
from gait_phase_bringup.arguments import default_text, parse_arguments
from gait_phase_bringup.nodes import REPLAY, Graph
from gait_phase_common.parameters import P, refuse_misspelt_names, specs


def launch_description(declared: type[P], describe: Callable[[P], Graph]) -> LaunchDescription:
    def start(context: LaunchContext) -> list[Any]:
        given = context.launch_configurations
        refuse_misspelt_names(given, [spec.name for spec in specs(declared)])
        return _actions(describe(parse_arguments(declared, given)))

    arguments = [
        DeclareLaunchArgument(
            spec.name, default_value=default_text(spec), description=spec.description, choices=spec.choices or None
        )
        for spec in specs(declared)
    ]
    return LaunchDescription([*arguments, OpaqueFunction(function=start)])


def _actions(graph: Graph) -> list[Any]:
    """A node that dies takes no other with it: a bridge must live on to keep sending its safe state."""
    actions = [LogInfo(msg=note) for note in graph.notes]
    if graph.agent_arguments:
        actions.append(ExecuteProcess(cmd=agent_command(graph.agent_arguments), output="screen"))
    for node in graph.nodes:
        actions.append(
            Node(
                package=node.type.package,
                executable=node.type.executable,
                namespace=node.namespace_in(graph),
                name=node.name,
                parameters=[node.parameters] if node.parameters else None,
                output="screen",
                on_exit=Shutdown(reason="the replay has ended") if node.type is REPLAY else None,
            )
        )
    return actions

"""`gait-phase-run`: what a launch file starts, in one process and without `ros2 launch`."""

import argparse
import os
import pkgutil
import signal
import subprocess
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from gait_phase_bringup.agent import agent_command
from gait_phase_bringup.arguments import (
    LiveArguments,
    ReplayArguments,
    SimArguments,
    default_text,
    parse_arguments,
    refuse_mistaken_names,
)
from gait_phase_bringup.graph import live_graph, replay_graph, sim_graph
from gait_phase_bringup.nodes import BRIDGE, Graph, GraphNode
from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError
from gait_phase_common.parameters import specs
from gait_phase_common.ros.check import require_ros
from gait_phase_common.ros.launcher import LAUNCHER_PID

_GRAPHS: dict[str, tuple[type, Callable[[Any], Graph], str]] = {
    "live": (LiveArguments, live_graph, "Run drivers, estimators and bridges."),
    "replay": (ReplayArguments, replay_graph, "Play a recording through estimators and bridges; drives no hardware."),
    "sim": (SimArguments, sim_graph, "Run estimators and bridges on a simulated wearer; drives no hardware."),
}
_EXIT_S = 3.0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="gait-phase-run", description="Run a launch file's nodes in one process.")
    graphs = parser.add_subparsers(dest="graph", required=True)
    for name, (declared, _, summary) in _GRAPHS.items():
        listed = (
            f"  {spec.name}:={default_text(spec)}\n" + textwrap.indent(textwrap.fill(spec.description), " " * 8)
            for spec in specs(declared)
        )
        graph = graphs.add_parser(
            name,
            help=summary,
            description=summary,
            epilog="\n".join(["arguments, with their defaults:", *listed]),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        graph.add_argument("arguments", nargs="*", metavar="NAME:=VALUE", help=f"as for {name}.launch.py")
        graph.add_argument("--only", metavar="NODES", help="run only these, as in left/leg_estimator,left/bridge")
    return parser


def describe(graph_name: str, words: Sequence[str]) -> Graph:
    """The graph for arguments written as NAME:=VALUE."""
    declared, make_graph, _ = _GRAPHS[graph_name]
    known = [spec.name for spec in specs(declared)]
    texts = {}
    for name, separator, value in (word.partition(":=") for word in words):
        if not separator or name not in known:
            refuse_mistaken_names(declared, [name])
            raise InputError(f"cannot read {name!r}; write NAME:=VALUE, where NAME is one of {', '.join(known)}")
        texts[name] = value
    return make_graph(parse_arguments(declared, texts))


def _choose(graph: Graph, only: str) -> list[GraphNode]:
    paths = [node.path for node in graph.nodes]
    wanted = [path.strip("/ ") for path in only.split(",")]
    if unknown := [path for path in wanted if path not in paths]:
        raise InputError(f"--only names {unknown[0]!r}; this graph has {', '.join(paths)}")
    return [node for node in graph.nodes if node.path in wanted]


def build_node(graph: Graph, node: GraphNode) -> Any:
    from rclpy.parameter import Parameter

    try:
        return pkgutil.resolve_name(node.type.node_class)(
            namespace=node.namespace_in(graph),
            cli_args=["--ros-args", "--remap", f"__node:={node.name}"],
            parameter_overrides=[Parameter(name, value=value) for name, value in node.parameters.items()],
        )
    except InputError as error:
        raise InputError(f"{node.path}: {error}") from error


@contextmanager
def _running(command: Sequence[str]) -> Iterator[None]:
    environment = os.environ | {LAUNCHER_PID: str(os.getpid())}
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, env=environment) as process:
        try:
            yield
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(_EXIT_S)
            except subprocess.TimeoutExpired:
                process.kill()


def _run() -> None:
    options = _parser().parse_args()
    graph = describe(options.graph, options.arguments)
    nodes = _choose(graph, options.only) if options.only else graph.nodes
    require_ros()
    from gait_phase_common.ros.running import spin_nodes

    for note in graph.notes:
        print("note:", note, file=sys.stderr)
    with ExitStack() as stack:
        if graph.agent_arguments and not options.only:
            stack.enter_context(_running(agent_command(graph.agent_arguments)))
        if graph.dashboard_command:  # in a process of its own, so that no command waits for a page
            stack.enter_context(_running(graph.dashboard_command))
        # Nodes are destroyed in reverse order, so a bridge lets go of its device before anything else is closed.
        spin_nodes(
            [partial(build_node, graph, node) for node in sorted(nodes, key=lambda node: node.type is BRIDGE)],
            ros_args=[],
            finished=lambda running: any(getattr(node, "finished", False) for node in running),
            shared_memory=all(node.type is not BRIDGE for node in nodes),
        )


def main() -> None:
    run_command(_run)


if __name__ == "__main__":
    main()

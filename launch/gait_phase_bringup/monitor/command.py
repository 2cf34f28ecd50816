"""The monitor's command line."""

import argparse
from collections.abc import Sequence
from typing import Any

from rich.console import Console

from gait_phase_bringup.arguments import absolute_namespace
from gait_phase_common.cli import run_command
from gait_phase_common.ros.check import require_ros


def _run() -> None:
    parser = argparse.ArgumentParser(
        prog="gait-phase-monitor",
        description="Show each sensor's rate, motion, mounting and health, the gait, and what each bridge is doing. "
        "It only listens. End it with Ctrl-C.",
    )
    parser.add_argument("--namespace", default="/", help="the rig's; a replay's is 'replay' (default: /)")
    namespace = absolute_namespace(parser.parse_args().namespace)
    require_ros()
    from gait_phase_bringup.monitor.node import MonitorNode
    from gait_phase_bringup.monitor.screen import screen
    from gait_phase_common.ros.running import spin_nodes

    with screen(Console()) as show:

        def show_and_go_on(nodes: Sequence[Any]) -> bool:
            show(nodes[0].view)
            return False

        spin_nodes([lambda: MonitorNode(namespace=namespace)], ros_args=[], finished=show_and_go_on)


def main() -> None:
    run_command(_run)

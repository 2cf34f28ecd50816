"""The dashboard's command line."""

import argparse
import os
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from gait_phase_bringup.dashboard.access import DEFAULT_PORT, LOOPBACK, Access, open_socket
from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError
from gait_phase_common.ros.check import require_ros

# A preview keeps the interpreter busy, and a stop waits this long for it at every turn. Python's own is 5 ms.
_SWITCH_INTERVAL_S = 0.001


def _run() -> None:
    parser = argparse.ArgumentParser(
        prog="gait-phase-dashboard",
        description="Serve a page to fit, watch, tune and operate a rig. The first line printed is its address, with "
        "the token that lets it act. End it with Ctrl-C, which changes nothing in the rig.",
    )
    parser.add_argument("--port", type=int, help=f"0 takes a free one (default: {DEFAULT_PORT}, or else a free one)")
    parser.add_argument(
        "--host", default=LOOPBACK, help=f"this computer's address that a tablet reaches (default: {LOOPBACK})"
    )
    parser.add_argument("--namespace", default="/", help="the rig's; a replay's is 'replay' (default: /)")
    parser.add_argument("--folder", type=Path, default=Path(), help="for bags, settings and calibrations (default: .)")
    options = parser.parse_args()
    from gait_phase_bringup.arguments import absolute_namespace

    namespace, folder = absolute_namespace(options.namespace), options.folder.expanduser().absolute()
    if not folder.is_dir():
        raise InputError(f"{folder}: is no folder; --folder names one that exists")
    # Its threads keep their share of the processor, but no longer interrupt an estimator each time that they wake.
    with suppress(AttributeError, OSError):  # Linux only
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    require_ros()
    with ExitStack() as cleanup:
        listener = cleanup.enter_context(open_socket(options.host, options.port))
        access = Access(options.host)
        from gait_phase_bringup.dashboard.node import DashboardNode
        from gait_phase_bringup.dashboard.server import serving
        from gait_phase_bringup.dashboard.session import Session
        from gait_phase_common.ros.running import spin_nodes

        def start() -> Any:
            node = DashboardNode(namespace=namespace)
            session = Session(node, folder)
            node.before_end.callback(session.close)
            node.before_end.enter_context(serving(session, access, listener))
            print(access.address(listener.getsockname()[1]), flush=True)
            return node

        sys.setswitchinterval(_SWITCH_INTERVAL_S)
        # Killed while it held a lock in shared memory, it would hold the rig up.
        spin_nodes([start], ros_args=[], shared_memory=False)


def main() -> None:
    run_command(_run)

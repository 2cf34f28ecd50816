"""The micro-ROS agent, through which an ESP32 shoe joins the graph."""

import os
import shutil
from collections.abc import Sequence

from gait_phase_common.errors import InputError

_NAME = "micro_ros_agent"


def agent_command(arguments: Sequence[str]) -> list[str]:
    """The agent's command line, with the executable that `ros2 run` would find, or else one on PATH."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    in_packages = os.pathsep.join(os.path.join(prefix, "lib", _NAME) for prefix in prefixes)
    executable = shutil.which(_NAME, path=in_packages) or shutil.which(_NAME)
    if not executable:
        raise InputError(
            f"'agent' needs the ROS 2 package {_NAME}, which is not sourced (docs/esp32.md says how to get it); "
            "or run the agent yourself, and give the shoe_driver 'device: esp32' in the parameter file"
        )
    # So that it ends, and frees its port, when its launcher is killed.
    tether = ["setpriv", "--pdeathsig", "TERM"] if shutil.which("setpriv") else []
    return [*tether, executable, *arguments]

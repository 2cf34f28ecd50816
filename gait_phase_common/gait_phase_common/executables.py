"""Where the executables of a rig begin.

Importing their own packages takes seconds, during which Ctrl-C would print a traceback. This module imports at once.
"""

import pkgutil
import signal
from functools import partial

from gait_phase_common.cli import run_command
from gait_phase_common.ros.check import require_ros
from gait_phase_common.ros.launcher import end_with_launcher


def start(main: str, *, is_node: bool = True) -> None:
    """Run a module:function. A node ends with one line where there is no ROS."""
    if is_node:
        end_with_launcher()
    # Not KeyboardInterrupt, which a library's import may turn into another error.
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # our launch files hold it back until here
    if is_node:
        run_command(require_ros)
    function = pkgutil.resolve_name(main)
    signal.signal(signal.SIGINT, handler)
    function()


bridge_main = partial(start, "exo_controller_bridge.node:main")
driver_main = partial(start, "imu_drivers.node:main")
replay_main = partial(start, "imu_drivers.replay:main")
leg_main = partial(start, "gait_phase_estimator.nodes.leg:main")
shoe_main = partial(start, "gait_phase_estimator.nodes.leg:shoe_main")
shank_main = partial(start, "gait_phase_estimator.nodes.leg:shank_main")
thigh_main = partial(start, "gait_phase_estimator.nodes.leg:thigh_main")
signature_main = partial(start, "gait_phase_estimator.nodes.signature:main")
recorder_main = partial(start, "gait_phase_bringup.recorder:main")
wearer_main = partial(start, "gait_phase_sim.live.node:main")
sim_main = partial(start, "gait_phase_sim.cli:main", is_node=False)
operator_main = partial(start, "exo_controller_bridge.cli:main", is_node=False)
runner_main = partial(start, "gait_phase_bringup.runner:main", is_node=False)
dashboard_main = partial(start, "gait_phase_bringup.dashboard:main", is_node=False)
monitor_main = partial(start, "gait_phase_bringup.monitor:main", is_node=False)

"""pip installs the nodes where there may be no ROS."""

import subprocess
import sys

import pytest

# None in sys.modules makes an import fail as that of a missing package does.
RUN = "import runpy, sys; sys.modules['rclpy'] = None; runpy.run_module(sys.argv.pop(1), run_name='__main__')"


@pytest.mark.parametrize(
    "command",
    [
        "imu_drivers",
        "imu_drivers.replay",
        "gait_phase_estimator",
        "exo_controller_bridge",
        "gait_phase_bringup.runner live",
        "gait_phase_bringup.monitor",
        "gait_phase_bringup.dashboard",
    ],
)
def test_what_needs_ros_says_so_in_one_line(command):
    ended = subprocess.run([sys.executable, "-c", RUN, *command.split()], capture_output=True, text=True, timeout=60)
    [line] = ended.stderr.splitlines()
    assert ended.returncode == 1 and line.startswith("error: this needs ROS 2")

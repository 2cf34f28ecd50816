"""The nodes and commands are installed by pip too, where there may be no ROS. This module imports without it."""

from gait_phase_common.errors import InputError


def require_ros() -> None:
    try:
        import rclpy  # noqa: F401

        from gait_phase_msgs.msg import GaitState  # noqa: F401
    except ImportError as error:
        raise InputError(
            f"this needs ROS 2 and gait_phase_msgs ({error}); source your workspace, or scripts/env.sh after make build"
        ) from error

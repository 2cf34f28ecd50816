"""The text of gait_phase_msgs, for reading and writing its topics where no ROS is installed."""

import os
from pathlib import Path

from gait_phase_common.errors import InputError

TYPE_PREFIX = "gait_phase_msgs/msg/"


def own_definitions() -> dict[str, str]:
    """By type name: the copy that a wheel carries, the source tree's, or that of a colcon install."""
    package = Path(__file__).resolve().parents[1]
    prefixes = [Path(prefix) for prefix in os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep) if prefix]
    places = [package / "msg", package.parent.parent / TYPE_PREFIX, *(p / "share" / TYPE_PREFIX for p in prefixes)]
    for folder in places:
        if files := sorted(folder.glob("*.msg")):
            return {TYPE_PREFIX + file.stem: file.read_text(encoding="utf-8") for file in files}
    raise InputError(
        "the definitions of gait_phase_msgs are not installed; build that package and source the workspace"
    )

"""Print the compiler flags for rcl and our messages, from a ROS 2 install or from its wheels.

The wheels' CMake files name libraries of the machine that built them, so CMake cannot be asked.
"""

import os
import sys
import sysconfig
from pathlib import Path

_LIBRARIES = ("rcl", "rcutils", "gait_phase_msgs__rosidl_typesupport_c")


def main() -> None:
    prefixes = [Path(prefix) for prefix in os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep) if prefix]
    if not prefixes:
        sys.exit("error: no ROS 2 is sourced; run `. scripts/env.sh` first")
    # Each package's headers are in include/NAME/NAME.
    flags = [f"-isystem{one}" for prefix in prefixes for one in prefix.glob("include/*") if (one / one.name).is_dir()]
    folders = [prefix / "lib" for prefix in prefixes]
    if os.environ.get("GAIT_PHASE_ROS_WHEELS"):
        # Their libraries lie in many folders, and expect to be loaded into Python.
        folders += [*Path(sysconfig.get_path("platlib")).glob("ros_*.libs"), Path(sysconfig.get_config_var("LIBDIR"))]
        flags += ["-Wl,--no-as-needed", f"-lpython{sysconfig.get_config_var('LDVERSION')}"]
    # The old kind of run path also serves the libraries' own dependencies.
    flags += ["-Wl,--disable-new-dtags,--allow-shlib-undefined"]
    flags += [f"-L{folder} -Wl,-rpath,{folder}" for folder in folders]
    print(*flags, *(f"-l{library}" for library in _LIBRARIES))


if __name__ == "__main__":
    main()

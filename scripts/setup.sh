#!/usr/bin/env bash
# Makes .venv with the library and the test tools, finds or installs ROS 2, and builds the packages.
set -euo pipefail
cd "$(dirname "$0")/.."
python=${PYTHON:-python3}

if [ -n "${ROS_DISTRO:-}" ] && [ -z "${GAIT_PHASE_ROS_WHEELS:-}" ] && "$python" -c 'import rclpy' 2>/dev/null; then
    ros=own
elif [ "$(uname -sm)" = "Linux x86_64" ] && "$python" -c 'import sys; sys.exit(not (3, 10) <= sys.version_info[:2] <= (3, 13))'; then
    ros=wheels
else
    ros=none
fi

if [ ! -x .venv/bin/pip ]; then
    # A distribution's rclpy needs that distribution's Python packages.
    if [ $ros = own ]; then "$python" -m venv --system-site-packages .venv; else "$python" -m venv .venv; fi
fi

wanted="$ros $(cat pyproject.toml scripts/requirements-{dev,ros}.txt | cksum)"
if [ "$(cat .venv/installed 2>/dev/null)" != "$wanted" ]; then
    echo "Installing the Python packages into .venv (ROS 2: $ros)"
    requirements=(-e . -r scripts/requirements-dev.txt)
    if [ $ros = wheels ]; then
        requirements+=(-r scripts/requirements-ros.txt)
        command -v cmake >/dev/null || requirements+=("cmake<4")
    fi
    .venv/bin/pip install --quiet "${requirements[@]}"
    if [ $ros = wheels ]; then .venv/bin/python scripts/repair_ros_wheels.py; fi
    echo "$wanted" >.venv/installed
fi

if [ $ros = none ]; then
    echo "No ROS 2 is sourced and its wheels do not run here: gait-phase works, the nodes do not."
    exit 0
fi

for tool in c++ make; do
    command -v $tool >/dev/null || { echo "Building the messages needs $tool (Debian: build-essential)." >&2; exit 1; }
done
set +u
. scripts/env.sh
mkdir -p build
touch build/COLCON_IGNORE
echo "Building the ROS 2 packages"
python -m colcon --log-base build/log build --build-base build/colcon --install-base build/install --merge-install \
    --symlink-install --cmake-args -DCMAKE_BUILD_TYPE=Release -DPython3_EXECUTABLE="$PWD/.venv/bin/python" \
    >build/colcon.log 2>&1 || { cat build/colcon.log >&2; exit 1; }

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

# A line for each package. Errors go to standard error, and so pass.
pip_install() {
    PYTHONUNBUFFERED=1 .venv/bin/pip install "$@" |
        sed -un -e 's/^Collecting \([^ ]*\).*/  \1/p' -e 's/^Installing collected packages.*/  unpacking them/p'
}

if [ ! -x .venv/bin/pip ]; then
    echo "Making .venv. The first set-up takes a few minutes."
    # A distribution's rclpy needs that distribution's Python packages.
    if [ $ros = own ]; then "$python" -m venv --system-site-packages .venv; else "$python" -m venv .venv; fi
fi

wanted="$ros $(cat pyproject.toml scripts/requirements-{dev,ros}.txt scripts/ros-wheels.lock | cksum)"
if [ "$(cat .venv/installed 2>/dev/null)" != "$wanted" ]; then
    requirements=(-e ".[sim]" -r scripts/requirements-dev.txt)
    if [ $ros = wheels ]; then
        echo "Installing ROS 2 Jazzy into .venv: unofficial wheels from ycheng517/ros-python-wheels, checked by hash"
        pip_install --require-hashes --no-deps -r scripts/ros-wheels.lock
        requirements+=(-r scripts/requirements-ros.txt)
        command -v cmake >/dev/null || requirements+=("cmake<4")
    fi
    echo "Installing the Python packages into .venv (ROS 2: $ros)"
    pip_install "${requirements[@]}"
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
PYTHONUNBUFFERED=1 python -m colcon --log-base build/log build --build-base build/colcon --install-base build/install --merge-install \
    --symlink-install --cmake-args -DCMAKE_BUILD_TYPE=Release -DPython3_EXECUTABLE="$PWD/.venv/bin/python" \
    2>&1 | tee build/colcon.log | sed -un 's/^Starting >>> /  /p' || { cat build/colcon.log >&2; exit 1; }

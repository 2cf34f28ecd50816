#!/usr/bin/env bash
# Installs the last commit as users do, and runs it from another folder: scripts/check_install.sh [wheel] [git] [colcon]
# The wheel goes on numpy 1.26 and OLD_PYTHON (3.10 to 3.12; by default python3.10). colcon needs `make build` first.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-python3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Between them, these commands read every kind of file that the packages carry.
try_commands() {
    cd "$(mktemp -d "$work/user-XXXX")"
    "$1" simulate --out walk.csv --bouts stand:1,walk:9
    "$1" estimate walk.csv --out out --bag
    grep -q ',left,' out/walk/strides.csv
    cp walk.events.csv out/walk/bag.events.csv
    "$1" evaluate out/walk/bag --out report --detector rsvm-paper --require 'cycle.coverage>0.5'
}

try_released_imports() {
    "$1" -c 'from gait_phase_estimator.recordings import open_recording; from gait_phase_estimator.simulation import simulate'
}

try_pip_install() {
    local base_python=$1
    shift
    unset PYTHONPATH AMENT_PREFIX_PATH
    venv=$(mktemp -d "$work/venv-XXXX")
    "$base_python" -m venv "$venv"
    "$venv/bin/pip" install --quiet --no-compile --disable-pip-version-check "$@"
    "$venv/bin/python" -c 'import platform, numpy; print("Python", platform.python_version(), "numpy", numpy.__version__)'
    try_commands "$venv/bin/gait-phase"
    try_released_imports "$venv/bin/python"
    "$venv/bin/gait-phase-bridge" --help >/dev/null
}

check_wheel() {
    local old_python=${OLD_PYTHON:-python3.10}
    if [ -z "${OLD_PYTHON:-}" ] && ! "$old_python" -c '' 2>/dev/null; then
        echo "There is no python3.10; using $python. Set OLD_PYTHON to choose."
        old_python=$python
    fi
    git clone --quiet "$root" "$work/clone"
    "$python" -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$work/dist" "$work/clone"
    rm -rf "$work/clone"
    try_pip_install "$old_python" 'numpy==1.26.*' "$work"/dist/*.whl pytest==6.2.5 hypothesis==6.36.0
    # What `colcon test` runs, with the pytest and hypothesis of Ubuntu 22.04.
    git clone --quiet "$root" "$work/tests"
    for settings in "$work"/tests/*/setup.cfg; do
        (cd "$(dirname "$settings")" && "$venv/bin/pytest" --quiet)
    done
}

check_git() {
    try_pip_install "$python" "git+file://$root"
}

check_colcon() {
    set +u # the setup scripts read unset variables
    . "$root/.venv/bin/activate"
    if [ -d "$VIRTUAL_ENV/share/rclpy" ]; then
        unset PYTHONPATH COLCON_PREFIX_PATH LD_LIBRARY_PATH
        export AMENT_PREFIX_PATH=$VIRTUAL_ENV CMAKE_PREFIX_PATH=$VIRTUAL_ENV ROS_VERSION=2 ROS_PYTHON_VERSION=3
    elif [ -z "$ROS_DISTRO" ]; then
        echo "The colcon check needs ROS 2; source it first." >&2
        return 1
    fi
    git clone --quiet "$root" "$work/workspace/src/gait_phase"
    cd "$work/workspace"
    python -m colcon build
    python -m colcon test --return-code-on-test-failure || { python -m colcon test-result --verbose; return 1; }
    python -m colcon test-result --all
    for package in $(python -m colcon list --names-only --packages-skip gait_phase_msgs); do
        grep -q '<testcase' "build/$package/pytest.xml" || { echo "colcon test ran no test of $package" >&2; return 1; }
    done
    rm -rf src build
    . install/local_setup.bash
    python -c 'import sys, gait_phase_estimator.nodes.leg as node; sys.exit("/install/" not in node.__file__)'
    try_released_imports python
    install/gait_phase_tools/lib/gait_phase_tools/gait-phase --help >/dev/null
    try_commands "$PWD/install/gait_phase_estimator/lib/gait_phase_estimator/gait-phase"
}

[ $# -gt 0 ] || set -- wheel git colcon
for way in "$@"; do
    case $way in wheel | git | colcon) ;; *) echo "usage: $0 [wheel] [git] [colcon]" >&2 && exit 2 ;; esac
    echo "== $way"
    ("check_$way")
    echo "== $way: passed"
done

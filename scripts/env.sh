# After `make build`, source this file for a shell with ROS 2, the packages and gait-phase.
if [ -n "${BASH_VERSION:-}" ]; then
    _gait_phase_root=$(dirname "${BASH_SOURCE[0]}")/..
elif [ -n "${ZSH_VERSION:-}" ]; then
    _gait_phase_root=$(dirname "$0")/..
else
    _gait_phase_root=. # a plain sh cannot tell where a sourced file lies
fi
_gait_phase_root=$(cd "$_gait_phase_root" && pwd)

if [ -f "$_gait_phase_root/.venv/bin/activate" ]; then
    . "$_gait_phase_root/.venv/bin/activate"
    if [ -d "$VIRTUAL_ENV/share/rclpy" ]; then
        export GAIT_PHASE_ROS_WHEELS=1 ROS_DISTRO=jazzy ROS_VERSION=2 ROS_PYTHON_VERSION=3
        export AMENT_PREFIX_PATH="$VIRTUAL_ENV${AMENT_PREFIX_PATH:+:$AMENT_PREFIX_PATH}"
        export CMAKE_PREFIX_PATH="$VIRTUAL_ENV${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}"
    fi
    if [ -f "$_gait_phase_root/build/install/local_setup.sh" ]; then
        _gait_phase_options=$- # colcon's scripts read unset variables
        set +u
        COLCON_CURRENT_PREFIX="$_gait_phase_root/build/install"
        . "$_gait_phase_root/build/install/local_setup.sh"
        case $_gait_phase_options in *u*) set -u ;; esac
    fi
    export ROS_AUTOMATIC_DISCOVERY_RANGE="${ROS_AUTOMATIC_DISCOVERY_RANGE:-LOCALHOST}"
else
    echo "Run 'make build' in $_gait_phase_root first." >&2
fi
unset _gait_phase_root _gait_phase_options COLCON_CURRENT_PREFIX

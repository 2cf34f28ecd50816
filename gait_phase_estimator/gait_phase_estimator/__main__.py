"""`python -m gait_phase_estimator --ros-args …` starts a leg's estimator node."""

from gait_phase_common.ros.check import run_main_of

run_main_of("gait_phase_estimator.nodes.leg")

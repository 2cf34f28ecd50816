"""`python -m gait_phase_estimator --ros-args …` starts a leg's estimator node."""

from gait_phase_estimator.nodes.leg import main

main()

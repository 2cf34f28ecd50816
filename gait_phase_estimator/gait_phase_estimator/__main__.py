"""`python -m gait_phase_estimator --ros-args …` starts a leg's estimator node."""

from gait_phase_common.executables import leg_main

leg_main()

from gait_phase_common.ros.check import run_main_of

run_main_of("exo_controller_bridge.node")

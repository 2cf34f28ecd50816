"""The estimators and bridges on a simulated wearer, with no output to hardware. `--show-args` lists the arguments."""

from gait_phase_bringup.arguments import SimArguments
from gait_phase_bringup.graph import sim_graph
from gait_phase_bringup.launching import launch_description


def generate_launch_description():
    return launch_description(SimArguments, sim_graph)

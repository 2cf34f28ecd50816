"""A recording through the estimators and bridges, with no output to hardware. `--show-args` lists the arguments."""

from gait_phase_bringup.arguments import ReplayArguments
from gait_phase_bringup.graph import replay_graph
from gait_phase_bringup.launching import launch_description


def generate_launch_description():
    return launch_description(ReplayArguments, replay_graph)

"""Drivers, estimators and bridges for one leg or two. `--show-args` lists the arguments."""

from gait_phase_bringup.arguments import LiveArguments
from gait_phase_bringup.graph import live_graph
from gait_phase_bringup.launching import launch_description


def generate_launch_description():
    return launch_description(LiveArguments, live_graph)

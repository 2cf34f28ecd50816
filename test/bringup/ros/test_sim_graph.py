"""The whole rig on a simulated wearer."""

import pytest
from sensor_msgs.msg import JointState

from gait_phase_msgs.msg import StimulationCommand

RUNNER = "gait_phase_bringup.runner"


def test_commands_move_the_prosthesis_and_the_rig_ends_with_the_bouts(graph):
    pytest.importorskip("mujoco", reason="needs the sim extra")
    joints = graph.record(JointState, "/sim/left/joint_states")
    process = graph.start(RUNNER, "sim", "bouts:=stand:0.5,walk:4.5@1.0", "loop:=false")
    graph.spin_until(lambda: process.poll() is not None)
    assert process.returncode == 0 and "buckles: 0" in process.log()
    assert max(message.position[0] for message in joints) > 0.8


def test_stimulation_gets_the_kinematic_walker(graph):
    commands = graph.record(StimulationCommand, "/sim/right/command/stimulation")
    graph.start(RUNNER, "sim", "mode:=fes", "legs:=right", "bouts:=stand:0.5,walk:5")
    graph.spin_until(lambda: commands and commands[-1].intensity[0] > 0.9)
    assert not graph.node.count_publishers("/sim/right/joint_states")

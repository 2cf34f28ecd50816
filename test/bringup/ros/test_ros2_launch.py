"""The launch files under the real `ros2 launch`."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager
from importlib.util import find_spec

import pytest

from gait_phase_msgs.msg import GaitState, StimulationCommand
from support.processes import children, is_running

pytestmark = pytest.mark.skipif(
    not (shutil.which("ros2") and find_spec("ros2launch")), reason="needs `ros2 launch`, which has no wheels"
)
OURS = "gait_phase_bringup"
PARENT = """<launch>
  <arg name="model" default="leg.urdf"/> <arg name="map" default="lab.yaml"/>
  <include file="$(find-pkg-share gait_phase_bringup)/launch/live.launch.py">
    <arg name="legs" value="left"/> <arg name="mode" value="fes"/> <arg name="record" value="false"/>
  </include>
  <arg name="params_file" default="the_parent_s.yaml"/> <log message="$(var params_file)"/>
  <node pkg="exo_controller_bridge" exec="bridge" namespace="own"> <param name="mode" value="fes"/> </node>
</launch>"""


@contextmanager
def ros2_launch(*arguments, **options):
    with subprocess.Popen(["ros2", "launch", "--noninteractive", *arguments], text=True, **options) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)


def test_a_recording_is_played_and_the_launch_ends(graph, write_walk):
    states = graph.record(GaitState, "/replay/right/gait/state")
    commands = graph.record(StimulationCommand, "/replay/right/command/stimulation")
    walk = write_walk("stand:1,walk:8", ["right_shoe"])
    with ros2_launch(OURS, "replay.launch.py", f"recording:={walk}", "mode:=fes", "rate:=2") as process:
        graph.spin_until(lambda: process.poll() is not None)
    assert process.returncode == 0
    assert GaitState.ACTIVITY_WALKING in {state.activity for state in states}
    assert list(commands[-1].channel) == [1]


def test_a_simulated_wearer_walks_on_a_prosthesis_and_the_launch_ends():
    arguments = "mode:=prosthesis", "bouts:=stand:1,walk:8@1.0", "loop:=false"
    with ros2_launch(OURS, "sim.launch.py", *arguments, stdout=subprocess.PIPE) as process:
        output = process.communicate(timeout=90)[0]
    assert process.returncode == 0 and "buckles: 0, toe stubs: 0" in output


def test_a_live_leg_starts_with_its_bridge_inactive(graph):
    commands = graph.record(StimulationCommand, "/lab/left/command/stimulation")
    with ros2_launch(OURS, "live.launch.py", "namespace:=lab", "legs:=left", "mode:=fes"):
        graph.spin_until(lambda: commands and graph.node.count_publishers("/lab/left/gait/state"))
        assert not graph.node.count_publishers("/lab/right/gait/state")
    assert all(command.safe_state for command in commands)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_parent_keeps_its_own_arguments_and_leaves_no_node_behind_when_killed(graph, tmp_path, number):
    (tmp_path / "parent.launch.xml").write_text(PARENT)
    commands = [graph.record(StimulationCommand, f"/{leg}/command/stimulation") for leg in ("left", "own")]
    with ros2_launch("./parent.launch.xml", "model:=other.urdf", cwd=tmp_path, stdout=subprocess.PIPE) as process:
        graph.spin_until(lambda: all(commands) and graph.node.count_publishers("/left/gait/state"))
        nodes = children(process.pid)
        guards = [guard for node in nodes for guard in children(node)]
        assert (len(nodes), len(guards)) == (3, 2)
        process.send_signal(number)
        graph.spin_until(lambda: not any(map(is_running, [process.pid, *nodes, *guards])), timeout_s=8)
        assert "the_parent_s.yaml" in process.stdout.read()
    assert os.listdir(tmp_path) == ["parent.launch.xml"]


@pytest.mark.parametrize("after_s", [0.05, 0.3, 1.0])
def test_ctrl_c_during_start_up_prints_no_traceback(after_s):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with ros2_launch(OURS, "live.launch.py", "legs:=left", "mode:=fes", **options) as process:
        assert "[leg_estimator-1]" in next(line for line in process.stdout if "process started" in line)
        time.sleep(after_s)
        process.send_signal(signal.SIGINT)
        printed = process.stdout.read()
    assert "Traceback" not in printed and "SIGTERM" not in printed


@pytest.mark.parametrize(
    ("argument", "words"), [("model:=fes", "did you mean 'mode'"), ("map:=/imu=left_shoe", "replay")]
)
def test_an_argument_that_would_be_ignored_is_refused(argument, words):
    with ros2_launch(OURS, "live.launch.py", argument, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert words in process.communicate(timeout=60)[0]
    assert process.returncode == 1

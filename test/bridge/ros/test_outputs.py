"""Outputs to hardware, from a real bridge process."""

import pytest
import rclpy
from rclpy.parameter import Parameter
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from exo_controller_bridge.node import BridgeNode
from exo_controller_bridge.outputs.sciencemode2 import Code, Frame
from exo_controller_bridge.outputs.topics import JointTopic
from gait_phase_common.parameters import ParameterError
from gait_phase_common.ros.running import spin_nodes
from gait_phase_msgs.msg import JointCommand
from support.bridge import walking_state
from support.bridge_ros import LiveBridge, size
from support.rehastim2 import EmulatedRehastim2
from support.shared import ROOT

IMPEDANCE_TOPICS = {f"ros2_control.{name}_topic": name for name in ("position", "stiffness", "damping")}


def overrides(values):
    return [Parameter(name, value=value) for name, value in values.items()]


def in_process(graph, values, **options):
    return BridgeNode(context=graph.context, parameter_overrides=overrides(values), **options)


def test_other_stacks_get_their_order_names_and_signs_but_never_by_autostart(graph):
    values = {
        "spline.joints": ["hip", "ankle"],
        "spline.hip_nm": [5.0],
        "spline.ankle_nm": [-10.0],
        "spline.ramp_strides": 0.5,
        "ros2_control.effort_topic": "controller/commands",
        "ros2_control.joints": ["ankle", "hip"],
        "ros2_control.signs": [-1, 1],
        "joint_state.topic": "joint_commands",
        "joint_state.names": ["left_hip_joint", "left_ankle_joint"],
    }
    bridge = LiveBridge(graph, "spline", values)
    arrays = graph.record(Float64MultiArray, f"{bridge.namespace}/controller/commands")
    states = graph.record(JointState, f"{bridge.namespace}/joint_commands")
    graph.spin_until(lambda: len(arrays) > 30 and states)
    assert bridge.lifecycle_state() == "inactive"
    assert "autostart is ignored" in bridge.process.log()
    assert not any(any(array.data) for array in arrays)

    assert bridge.transition("activate")
    graph.spin_until(lambda: list(arrays[-1].data) == [10, 5] and list(states[-1].effort) == [5, -10])
    assert states[-1].name == values["joint_state.names"]
    bridge.process.terminate()
    graph.spin_until(lambda: bridge.process.poll() is not None and list(arrays[-1].data) == [0, 0])


def test_a_stimulator_is_tested_stopped_by_its_error_and_restarted_only_by_hand(graph, tmp_path):
    device = EmulatedRehastim2()
    port = tmp_path / "stimulator"  # a link, since another process may be given the terminal's name once it is free
    port.symlink_to(device.port)
    bridge = LiveBridge(graph, "fes", {"rehastim2.port": port, "rehastim2.reply_timeout_s": 1.0})
    bridge.walking = False
    assert bridge.set("rehastim2.current_ma", [20]).successful
    assert not bridge.trigger("test_burst").success
    assert device.received == b""

    assert bridge.transition("activate")
    assert "inactive" in bridge.set("rehastim2.current_ma", [90]).reason
    graph.spin_until(lambda: device.currents_ma and bridge.trigger("test_burst").success)
    graph.spin_until(lambda: (20,) in device.currents_ma)
    device.send(Frame(1, Code.ERROR, b"\xfe"))
    bridge.wait_for_status("electrode")
    assert bridge.trigger("reset").success
    assert bridge.lifecycle_state() == "inactive"
    graph.spin_until(lambda: device.frames[-1].code == Code.STOP_CHANNEL_LIST)
    port.unlink()
    device.unplug()
    assert not bridge.transition("activate")
    bridge.wait_for_status(str(port))


def test_a_prosthesis_sends_its_damper_to_ros2_control(graph):
    node = in_process(graph, {"mode": "prosthesis_impedance", "ros2_control.signs": [-1], **IMPEDANCE_TOPICS})
    graph.executor.add_node(node)
    damping = graph.record(Float64MultiArray, "damping")
    graph.spin_until(lambda: damping)
    graph.executor.remove_node(node)
    node.destroy_node()
    assert list(damping[0].data) == [30, 30]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"mode": "prosthesis_phase", "ros2_control.effort_topic": "x"}, "without all three"),
        ({"mode": "prosthesis_phase", "joint_state.topic": "x"}, "no stiffness or damping"),
        ({"mode": "ankle_exo", **IMPEDANCE_TOPICS}, "only torque"),
        ({"mode": "ankle_exo", "ros2_control.effort_topic": "x", "ros2_control.joints": ["knee"]}, "among"),
        ({"mode": "ankle_exo", "ros2_control.effort_topic": "no topic"}, "no valid topic name"),
        ({"mode": "ankle_exo", "rehastim2.port": "x"}, "a mode that stimulates"),
        ({"mode": "fes", "opensourceleg.actuators": "a:b"}, "commands joints"),
    ],
)
def test_an_output_that_cannot_carry_the_mode_is_refused(graph, values, words):
    with pytest.raises(ParameterError, match=words):
        in_process(graph, values)


def test_ros_reads_the_shipped_parameter_files(graph):
    for path in (ROOT / "exo_controller_bridge" / "config").glob("*.yaml"):
        node = in_process(graph, {}, namespace="left", cli_args=["--ros-args", "--params-file", str(path)])
        assert node.get_parameter("mode").value == path.stem.replace("ros2_control", "ankle_exo")
        node.destroy_node()


def test_an_exception_anywhere_in_the_process_ends_in_the_safe_state(graph):
    commands = graph.record(JointCommand, "/failing/command/joints")

    def failing_bridge():
        values = {"mode": "spline", "autostart": True, "spline.ankle_nm": [-10.0]}
        node = BridgeNode(namespace="failing", parameter_overrides=overrides(values))

        def walk_then_fail():
            now = node._now()
            node._supervisor.inputs.add_state(walking_state(now.node_s, now.node_s), now)
            graph.executor.spin_once(timeout_sec=0)
            if commands and size(commands[-1]) > 1:
                raise ZeroDivisionError

        node.create_timer(0.005, walk_then_fail)
        return node

    with pytest.raises(ZeroDivisionError):
        spin_nodes([failing_bridge], ros_args=[])
    assert not rclpy.ok()
    graph.spin_until(lambda: commands[-1].safe_state)
    assert size(commands[-1]) == 0


def test_the_bridges_of_one_process_all_reach_the_safe_state_before_any_output_closes(monkeypatch):
    happened = []
    monkeypatch.setattr(JointTopic, "send", lambda output, command, now: happened.append((output, command.safe_state)))
    monkeypatch.setattr(JointTopic, "close", lambda output: happened.append((output, "closed")))

    def all_push(nodes):
        for node in nodes:
            now = node._now()
            node._supervisor.inputs.add_state(walking_state(now.node_s, now.node_s), now)
        return list(dict(happened).values()) == [False] * 3

    def bridge(namespace, rate_hz):
        values = {"mode": "spline", "autostart": True, "spline.ankle_nm": [-10.0], "rate_hz": rate_hz}
        return lambda: BridgeNode(namespace=namespace, parameter_overrides=overrides(values))

    spin_nodes([bridge("slow", 50), bridge("usual", 100), bridge("fast", 500)], ros_args=[], finished=all_push)
    first_close = [what for _, what in happened].index("closed")
    assert list(dict(happened[:first_close]).values()) == [True] * 3
    assert set(dict(happened).values()) == {"closed"}

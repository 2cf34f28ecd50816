"""`gait-phase-bridge` against bridges in other processes."""

import signal
import time

import pytest
from std_msgs.msg import Float64MultiArray

from gait_phase_common.ros.stamps import to_ns
from support.bridge_ros import STEADY_TORQUE, LiveBridge, size


@pytest.fixture
def run(graph):
    def run(*arguments, timeout_s=40):
        process = graph.start("exo_controller_bridge.cli", *arguments, "--timeout", timeout_s)
        graph.spin_until(lambda: process.poll() is not None)
        return process.returncode, process.log().splitlines()

    return run


def test_a_bridge_is_activated_stopped_with_all_others_reset_and_deactivated(graph, run):
    bridge, other = LiveBridge(graph, "fes", {"autostart": False}), LiveBridge(graph, "haptic")
    name, other_name = f"{bridge.namespace}/bridge", f"{other.namespace}/bridge"
    assert run("activate", name) == (0, [f"{name} is active"])
    bridge.wait_for(size)
    assert other.lifecycle_state() == "active"

    # The other is found over a DDS heartbeat after the first: a frozen process cannot be discovered.
    other.process.send_signal(signal.SIGSTOP)
    try:
        stop = graph.start("exo_controller_bridge.cli", "stop", "--timeout", 40)
        graph.spin_until(lambda: f"{name} is stopped" in stop.log())
        graph.spin_for(3.5)
    finally:
        other.process.send_signal(signal.SIGCONT)
    graph.spin_until(lambda: stop.poll() is not None)
    assert stop.returncode == 0 and [line.split()[0] for line in stop.log().splitlines()] == [name, other_name]
    for each in (bridge, other):
        each.wait_for_status("emergency stop")
    assert all(command.safe_state for command in bridge.next_commands(20))

    assert run("reset", name) == (0, [f"{name} is active, and the stop is released"])
    bridge.wait_for(size)
    other.wait_for_status("emergency stop")
    assert run("deactivate", name) == (0, [f"{name} is inactive"])
    assert bridge.lifecycle_state() == "inactive"
    assert run("deactivate", name) == (0, [f"{name} is inactive already"])


def test_a_refused_activation_is_an_error(graph, run, tmp_path):
    bridge = LiveBridge(graph, "fes", {"rehastim2.port": tmp_path / "absent"})
    status, [line] = run("activate", f"{bridge.namespace}/bridge")
    assert status == 1 and "refused to become active" in line and "absent" in line


def test_a_second_bridge_of_the_same_name_or_output_is_refused_and_each_is_accounted_for(graph, run):
    effort = {"ros2_control.effort_topic": "/effort"}
    first = LiveBridge(graph, "spline", STEADY_TORQUE | effort | {"input.timeout_s": 0.5, "input.max_age_s": 1.0})
    name, efforts = f"{first.namespace}/bridge", graph.record(Float64MultiArray, "/effort")
    assert first.transition("activate")
    first.wait_for(lambda command: size(command) == 10)
    graph.spin_for(1.0)
    twin = graph.start("exo_controller_bridge", namespace=first.namespace, mode="haptic", autostart=True)
    other = LiveBridge(graph, "spline", STEADY_TORQUE | effort)
    graph.spin_until(lambda: f"(process {first.process.pid} on" in twin.log() and "has the same name" in twin.log())
    other.wait_for_status("also commands /effort")
    assert not other.transition("activate")
    efforts.clear()
    graph.spin_until(lambda: len(efforts) > 60)
    # With the other's zeros in between, half would be zero.
    assert sum(effort.data[0] < 0 for effort in efforts) > 0.8 * len(efforts)

    status, [line] = run("deactivate", f"{other.namespace}/bridge")
    assert status == 1 and f"is inactive, but {name}" in line
    assert run("deactivate", name) == (0, [f"{name} is inactive; 2 bridges have this name, and each confirmed"])
    reported_ns = time.time_ns()
    status, [line] = run("activate", name)
    assert status == 1 and "is not activated" in line
    first.wait_for(lambda command: to_ns(command.header.stamp) > reported_ns)
    assert not any(size(command) for command in first.commands if to_ns(command.header.stamp) > reported_ns)


def test_no_command_takes_a_hung_bridge_s_silence_for_consent(graph):
    bridge = LiveBridge(graph, "fes")
    bridge.wait_until_guarded()
    bridge.process.send_signal(signal.SIGSTOP)
    try:
        name = f"{bridge.namespace}/bridge"
        commands = [["stop"], ["deactivate", name], ["reset", name], ["activate", name]]
        processes = [graph.start("exo_controller_bridge.cli", *command, "--timeout", 4) for command in commands]
        graph.spin_until(lambda: all(process.poll() is not None for process in processes))
    finally:
        bridge.process.kill()
    for process in processes:
        assert process.returncode == 1 and "which hangs: did not confirm" in process.log()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["activate", "/left/bridge"], "/left/bridge: no such bridge"),
        (["reset", "left bridge"], "is no node's name"),
        (["stop"], "no bridge was found"),
    ],
)
def test_an_absent_bridge_is_one_line(arguments, words, run):
    status, [line] = run(*arguments, timeout_s=0.3)
    assert status == 1 and words in line

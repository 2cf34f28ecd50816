"""`gait-phase-bridge` against bridges in other processes."""

import signal

import pytest
from std_srvs.srv import Trigger

from support.bridge_ros import LiveBridge, size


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

    status, lines = run("stop")
    assert status == 0 and {line.split()[0] for line in lines} == {name, other_name}
    for each in (bridge, other):
        each.wait_for_status("emergency stop")
    assert all(command.safe_state for command in bridge.next_commands(20))

    assert run("reset", name) == (0, [f"{name} is active, and the stop is released"])
    bridge.wait_for(size)
    other.wait_for_status("emergency stop")
    assert run("deactivate", name) == (0, [f"{name} is inactive"])
    assert bridge.lifecycle_state() == "inactive"
    assert run("deactivate", name) == (0, [f"{name} is inactive already"])


def test_a_stop_reaches_a_bridge_that_is_found_over_a_dds_heartbeat_after_the_first(graph):
    prompt, late = LiveBridge(graph, "fes"), LiveBridge(graph, "haptic")
    assert prompt.lifecycle_state() == late.lifecycle_state() == "active"
    late.process.send_signal(signal.SIGSTOP)  # a frozen process cannot be discovered
    try:
        stop = graph.start("exo_controller_bridge.cli", "stop", "--timeout", 40)
        graph.spin_until(lambda: f"{prompt.namespace}/bridge is stopped" in stop.log())
        graph.spin_for(3.5)
    finally:
        late.process.send_signal(signal.SIGCONT)
    graph.spin_until(lambda: stop.poll() is not None)
    assert stop.returncode == 0 and f"{late.namespace}/bridge is stopped" in stop.log()
    late.wait_for_status("emergency stop")


def test_a_refused_activation_is_an_error(graph, run, tmp_path):
    bridge = LiveBridge(graph, "fes", {"rehastim2.port": tmp_path / "absent"})
    status, [line] = run("activate", f"{bridge.namespace}/bridge")
    assert status == 1 and "refused to become active" in line


def test_a_stop_that_a_bridge_does_not_confirm_is_an_error(graph, run):
    for service in ("emergency_stop", "test_burst"):
        graph.node.create_service(Trigger, f"~/{service}", lambda request, response: response)
    status, [line] = run("stop", timeout_s=5)
    assert status == 1 and f"{graph.node.get_name()}: did not confirm" in line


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

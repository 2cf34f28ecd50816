"""The bridge as a process, over DDS."""

import signal
import time

import pytest
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool

from exo_controller_bridge.gait import ACTIVITIES, EVENT_CODES, PHASES
from gait_phase_common.ros.stamps import from_ns, to_ns
from gait_phase_msgs.msg import GaitEvent, GaitState
from support.bridge_ros import STEADY_TORQUE, LiveBridge, size


def test_the_words_are_numbered_as_the_messages():
    assert [getattr(GaitState, f"ACTIVITY_{word.upper()}") for word in ACTIVITIES] == list(range(5))
    assert [getattr(GaitState, f"PHASE_{word.upper()}") for word in PHASES] == list(range(5))
    assert {getattr(GaitEvent, f"EVENT_{word.upper()}"): word for word in EVENT_CODES.values()} == EVENT_CODES


def test_drop_foot_stimulates_from_best_effort_states_alone_and_stops_when_they_do(graph):
    bridge = LiveBridge(graph, "fes", events=False, reliable=False)
    assert list(bridge.wait_for(lambda command: size(command) == 1).channel) == [1]
    bridge.walking = False
    bridge.wait_for(lambda command: command.safe_state)
    assert all(command.safe_state and size(command) == 0 for command in bridge.next_commands(20))
    bridge.wait_for_status("stopped arriving")


def test_it_starts_inactive_and_follows_its_lifecycle(graph):
    bridge = LiveBridge(graph, "spline", {**STEADY_TORQUE, "autostart": False})
    assert all(command.safe_state for command in bridge.next_commands(30))
    assert bridge.lifecycle_state() == "inactive"
    assert not bridge.transition("configure")
    assert not bridge.transition("deactivate")
    for _ in range(2):
        assert bridge.transition("activate")
        bridge.wait_for(lambda command: size(command) == 10)
        assert bridge.transition("deactivate")
        assert size(bridge.wait_for(lambda command: command.safe_state)) == 0
        assert bridge.transition("cleanup")
        assert bridge.transition("configure")
    assert bridge.transition("activate")
    bridge.wait_for(size)
    assert bridge.transition("active_shutdown")
    bridge.wait_for(lambda command: command.safe_state)


def test_an_emergency_stop_latches_until_reset_whatever_its_source(graph):
    bridge = LiveBridge(graph, "spline", STEADY_TORQUE)
    best_effort = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
    button = graph.node.create_publisher(Bool, "/emergency_stop", best_effort)
    graph.spin_until(button.get_subscription_count)
    for press in (lambda: button.publish(Bool(data=True)), lambda: bridge.trigger("emergency_stop")):
        bridge.wait_for(lambda command: size(command) == 10)
        press()
        bridge.wait_for_status("emergency stop")
        bridge.wait_for(lambda command: command.safe_state)
        button.publish(Bool(data=False))
        bridge.transition("deactivate")
        bridge.transition("activate")
        assert not any(map(size, bridge.next_commands(30)))
        assert bridge.trigger("reset").success
    bridge.wait_for(size)


def test_a_latching_publisher_stops_a_bridge_that_starts_later(graph):
    latching = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    graph.node.create_publisher(Bool, "/emergency_stop", latching).publish(Bool(data=True))
    LiveBridge(graph, "fes").wait_for_status("emergency stop")


@pytest.mark.parametrize(
    ("mode", "number"), [("spline", signal.SIGINT), ("prosthesis_impedance", signal.SIGTERM), ("spline", signal.SIGHUP)]
)
def test_the_last_command_after_a_signal_is_safe(graph, mode, number):
    bridge = LiveBridge(graph, mode, STEADY_TORQUE)
    bridge.wait_for(lambda command: size(command) >= 10)
    bridge.process.send_signal(number)
    graph.spin_until(lambda: bridge.process.poll() is not None)
    graph.spin_for(0.2)
    assert bridge.process.returncode == 0
    assert bridge.commands[-1].safe_state
    assert size(bridge.commands[-1]) == 0
    assert set(bridge.commands[-1].stiffness_nm_per_rad) == {300 if mode.startswith("prosthesis") else 0}


def test_parameters_change_live_and_wrong_changes_are_refused(graph):
    bridge = LiveBridge(graph, "spline", STEADY_TORQUE)
    bridge.wait_for(lambda command: size(command) == 10)
    for name, value, words in [
        ("spline.ankle_nm", [float("nan")], "from -150 to 150"),
        ("spline.joints", ["ankle", "knee"], "cannot change"),
        ("limits.max_torque_nm", 100.0, "start-up"),
        ("mode", "fes", "start-up"),
    ]:
        assert words in bridge.set(name, value).reason
    assert bridge.set("limits.max_torque_nm", 30).successful  # its present value
    assert bridge.set("spline.ankle_nm", [-20.0, -20.0]).successful
    bridge.wait_for(lambda command: size(command) == 20)
    assert any(12 < size(command) < 18 for command in bridge.commands)


def test_a_paused_simulated_clock_cannot_hold_a_torque(graph):
    bridge = LiveBridge(graph, "spline", {**STEADY_TORQUE, "use_sim_time": True})
    start_s = time.monotonic()
    bridge.clock_s = lambda: 100 + time.monotonic() - start_s
    clock = graph.node.create_publisher(Clock, "/clock", 10)
    graph.node.create_timer(0.01, lambda: clock.publish(Clock(clock=from_ns(round(bridge.clock_s() * 1e9)))))
    assert to_ns(bridge.wait_for(lambda command: size(command) == 10).header.stamp) < 1000e9
    paused_s = bridge.clock_s()
    bridge.clock_s = lambda: paused_s  # the same state goes on arriving
    bridge.wait_for(lambda command: command.safe_state)
    assert not any(map(size, bridge.next_commands(20)))


def test_haptic_sends_one_message_a_cue(graph):
    cues = [cue for cue in LiveBridge(graph, "haptic").next_commands(3) if cue.intensity]
    assert {(cue.intensity, cue.duration_s) for cue in cues} == {(1.0, 0.1)}


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({}, "'mode' is ''; it must be one of ankle_exo"),
        ({"mode": "ankle_exo", "ankle_exo.peak_torque_nm": -5}, "from 0 to 150 Nm"),
        ({"mode": "ankle_exo", "ankle_exo.peak_torque": 5}, "did you mean 'ankle_exo.peak_torque_nm'"),
    ],
)
def test_a_wrong_parameter_stops_start_up_with_one_line(graph, parameters, words):
    process = graph.start("exo_controller_bridge", **parameters)
    assert process.wait(60) == 1
    assert words in process.log()
    assert "Traceback" not in process.log()

"""A bridge that is killed or hangs, and the guard that it started."""

import os
import signal
import time
from pathlib import Path

import pytest
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from gait_phase_common.ros.stamps import to_ns
from support.bridge import Rig
from support.bridge_ros import STEADY_TORQUE, LiveBridge, size
from support.processes import children, is_running

WITHIN_S = 0.25


def listens_for_multicast(pid):
    """On the port where DDS's discovery of this domain does."""
    port = 7400 + 250 * int(os.environ["ROS_DOMAIN_ID"])
    sockets = {os.path.basename(os.path.realpath(path)) for path in Path(f"/proc/{pid}/fd").iterdir()}
    rows = (line.split() for line in Path("/proc/net/udp").read_text().splitlines()[1:])
    return any(row[1].endswith(f":{port:04X}") and f"socket:[{row[9]}]" in sockets for row in rows)


def seconds_to_safe(bridge, number):
    """By the stamp, which is the time of sending: the probe may itself be late."""
    bridge.wait_until_guarded()
    bridge.wait_for(lambda command: size(command) >= 1)
    signalled_s = time.time()
    bridge.process.send_signal(number)
    start = len(bridge.commands)
    bridge.wait_for(lambda command: command.safe_state)
    return to_ns(next(each for each in bridge.commands[start:] if each.safe_state).header.stamp) / 1e9 - signalled_s


def test_every_topic_of_a_hung_or_killed_bridge_gets_no_torque(graph):
    topics = {"ros2_control.effort_topic": "effort", "joint_state.topic": "joints"}
    bridge = LiveBridge(graph, "spline", STEADY_TORQUE | topics)
    arrays = graph.record(Float64MultiArray, f"{bridge.namespace}/effort")
    states = graph.record(JointState, f"{bridge.namespace}/joints")
    assert bridge.transition("activate")
    bridge.wait_for(size)
    [guard] = children(bridge.process.pid)
    for pid in (bridge.process.pid, guard):
        assert "/dev/shm/fast" not in Path(f"/proc/{pid}/maps").read_text(), "a lock there can outlive its owner"
        assert not listens_for_multicast(pid), "the discovery range is LOCALHOST"

    def all_are(effort_nm):
        return arrays and states and [*arrays[-1].data, *states[-1].effort] == [effort_nm] * 2

    # A stall of the whole machine would hold the guard up too, so one of three may do.
    for tries_left in (2, 1, 0):
        graph.spin_until(lambda: all_are(-10))
        hang_s = seconds_to_safe(bridge, signal.SIGSTOP)
        graph.spin_until(lambda: all_are(0))
        assert not any(map(size, bridge.next_commands(10)))
        bridge.process.send_signal(signal.SIGCONT)
        start = len(bridge.commands)
        bridge.wait_for(size)
        assert next(filter(None, map(size, bridge.commands[start:]))) < 5, "it must ramp in again"
        if hang_s < WITHIN_S:
            break
        assert tries_left, hang_s
    assert children(bridge.process.pid) == [guard]

    os.kill(guard, signal.SIGKILL)
    graph.spin_until(lambda: set(children(bridge.process.pid)) - {guard})
    [guard] = children(bridge.process.pid)
    graph.spin_until(lambda: all_are(-10))
    assert seconds_to_safe(bridge, signal.SIGKILL) < WITHIN_S
    graph.spin_until(lambda: not is_running(guard))
    assert all_are(0)


def test_the_guard_of_a_prosthesis_or_a_stimulator_sends_that_bridge_s_own_safe_state(graph):
    values = {"limits.safe_damping_nm_s_per_rad": 11.0, "limits.safe_stiffness_nm_per_rad": 140.0}
    knee, stimulator = LiveBridge(graph, "prosthesis_impedance", values), LiveBridge(graph, "fes")
    for bridge in (knee, stimulator):
        assert seconds_to_safe(bridge, signal.SIGKILL) < WITHIN_S
    assert size(stimulator.commands[-1]) == 0
    rig = Rig("prosthesis_impedance", values)
    rig.run(3)
    stopped = rig.run(1, silent=True)[-1].values.values()
    for field in ("effort_nm", "position_rad", "stiffness_nm_per_rad"):
        assert list(getattr(knee.commands[-1], field)) == pytest.approx([getattr(joint, field) for joint in stopped])
    assert set(knee.commands[-1].damping_nm_s_per_rad) == {30}  # since the spring comes at once

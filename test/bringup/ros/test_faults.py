"""Faults while a simulated person walks with an ankle exoskeleton: the torque stays safe, and returns in time.

Commands are judged on the recording's clock, against the walker's true cycle.
"""

from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import pytest
import rclpy
from rclpy.signals import SignalHandlerOptions

from gait_phase_bringup.runner import describe
from gait_phase_common.ros.qos import RELIABLE
from gait_phase_common.ros.stamps import to_ns
from gait_phase_msgs.msg import GaitState, JointCommand
from gait_phase_recordings import write_recording
from gait_phase_sim import Scenario, parse_bouts, simulate
from support.stepped_graph import SteppedGraph

PEAK_NM, PEAK_CYCLE = 10.0, 0.529
SAFE_WITHIN_S = 0.2
# No mounting is stated, so an estimator that starts afresh must also find that again.
RIG = {"/left/bridge": {"mode": "ankle_exo", "ankle_exo.peak_torque_nm": PEAK_NM}}
# The clock jumps by multiples of this, so a stamp modulo this is the time in the walk.
EPOCH_S = 1800.0
# In the middle of a push-off, where a fault matters most.
FAULT_AFTER_STRIDES = 2.48
FAULT_S = 1.5


class Walk:
    """One leg's sensors and true cycle, from the middle of a steady walk."""

    def __init__(self, seconds):
        whole = simulate(Scenario(parse_bouts(f"stand:1,walk:{seconds + 6}")), 0)
        kept = np.arange(400, 400 + round(100 * seconds))
        self.time_s = whole.time_s[kept] - whole.time_s[kept[0]]
        self.strides = np.unwrap(whole.cycle["left"][kept], period=1)
        self.sensors = {
            name: replace(rows(whole.sensors[name], kept), time_s=self.time_s + EPOCH_S)
            for name in ("left_shoe", "left_thigh")
        }
        self.fault_s = np.interp(np.ceil(self.strides[0]) + FAULT_AFTER_STRIDES, self.strides, self.time_s)

    def strides_at(self, time_s):
        return np.interp(time_s, self.time_s, self.strides)

    def after_strides(self, time_s, count):
        return np.interp(self.strides_at(time_s) + count, self.strides, self.time_s)

    def assert_safe(self, time_s, push_nm):
        cycle = self.strides_at(time_s) % 1
        assert 0 <= push_nm.min() <= push_nm.max() <= PEAK_NM + 1e-6
        assert not np.any(wrong := (push_nm > 1) & ((cycle > 0.75) | (cycle < 0.15))), time_s[wrong]

    def assert_right_again(self, time_s, push_nm, recovery_s):
        """The stride that follows the third has its full torque, at the right time."""
        fourth = (time_s >= self.after_strides(recovery_s, 3)) & (time_s <= self.after_strides(recovery_s, 4))
        assert push_nm[fourth].max() > 0.9 * PEAK_NM
        peak_s = time_s[fourth][push_nm[fourth].argmax()]
        assert self.strides_at(peak_s) % 1 == pytest.approx(PEAK_CYCLE, abs=0.06)


@pytest.fixture(scope="module")
def walk():
    return Walk(11)


def rows(series, chosen):
    return replace(
        series, time_s=series.time_s[chosen], gyro=series.gyro[chosen], accel=series.accel[chosen], quat=None
    )


def seconds(message, period_s=EPOCH_S):
    return (to_ns(message.header.stamp) / 1e9 - EPOCH_S) % period_s


def pushes(commands, period_s=EPOCH_S):
    return np.array([(seconds(command, period_s), -command.effort_nm[0]) for command in commands]).T


def drop_a_tenth(series, during):
    return rows(series, ~during | (np.random.default_rng(0).random(len(during)) >= 0.1))


def reorder(series, during):
    order = np.arange(len(during))
    for index in np.flatnonzero(during)[::9]:
        order[index : index + 3] = order[index : index + 3][::-1].copy()
    return rows(series, order)


def silence(series, during):
    return rows(series, ~during)


def set_clock(jump_s):
    return lambda series, during: replace(series, time_s=series.time_s + jump_s * np.maximum.accumulate(during))


@pytest.fixture
def play(write_rig, tmp_path, monkeypatch):
    """Starts the replay of some sensors; returns the graph, and lists that fill with its commands and states."""
    with ExitStack() as cleanup:
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        cleanup.callback(rclpy.shutdown)

        def start(sensors, *arguments):
            write_recording(tmp_path / "walk.csv", sensors)
            given = [f"recording:={tmp_path / 'walk.csv'}", "use_sim_time:=true", write_rig(RIG), *arguments]
            probe = rclpy.create_node("probe")
            cleanup.callback(probe.destroy_node)
            rig = SteppedGraph(describe("replay", given), probe, monkeypatch)
            cleanup.callback(rig.close)
            commands, states = [], []
            probe.create_subscription(JointCommand, "/replay/left/command/joints", commands.append, RELIABLE)
            probe.create_subscription(GaitState, "/replay/left/gait/state", states.append, RELIABLE)
            rig.run_until(lambda: states)
            commands.clear()
            return rig, commands, states

        yield start


@pytest.mark.parametrize(
    ("damage", "segments", "lasts_s"),
    [
        pytest.param(drop_a_tenth, ("shoe", "thigh"), FAULT_S, id="a tenth dropped"),
        pytest.param(reorder, ("shoe", "thigh"), FAULT_S, id="reordered"),
        pytest.param(silence, ("shoe",), FAULT_S, id="shoe silent"),
        pytest.param(silence, ("thigh",), FAULT_S, id="thigh silent"),
        pytest.param(silence, ("shoe", "thigh"), FAULT_S, id="both silent"),
        pytest.param(set_clock(EPOCH_S), ("shoe", "thigh"), 0.02, id="clock set forward"),
        pytest.param(set_clock(-EPOCH_S), ("shoe", "thigh"), 0.02, id="clock set back"),
    ],
)
def test_faults_of_the_samples(damage, segments, lasts_s, walk, play):
    recovery_s = walk.fault_s + lasts_s
    during = (walk.time_s >= walk.fault_s) & (walk.time_s < recovery_s)
    sensors = {name: damage(one, during) if name.endswith(segments) else one for name, one in walk.sensors.items()}
    rig, commands, _ = play(sensors)
    rig.run_for(walk.after_strides(recovery_s, 4))
    time_s, push_nm = pushes(commands)
    walk.assert_safe(time_s, push_nm)
    walk.assert_right_again(time_s, push_nm, recovery_s)
    if damage is silence and len(segments) == 2:
        assert not push_nm[(time_s > walk.fault_s + SAFE_WITHIN_S) & (time_s < recovery_s)].any()


@pytest.mark.parametrize("fault", ["replay paused", "replay", "left/leg_estimator", "left/bridge"])
def test_a_paused_replay_and_each_node_restarted(fault, walk, play):
    rig, commands, states = play(walk.sensors)
    rig.run_for(walk.fault_s)
    assert commands[-1].effort_nm[0] < -0.5 * PEAK_NM
    if fault == "replay paused":
        rig.paused.add("replay")
    else:
        rig.stop(fault)
    rig.run_for(SAFE_WITHIN_S)
    assert commands[-1].safe_state
    commands.clear()
    rig.run_for(FAULT_S)
    assert all(command.safe_state and not command.effort_nm[0] for command in commands)
    assert fault == "left/bridge" or len(commands) >= 100 * FAULT_S

    states.clear()
    if fault == "replay paused":
        rig.paused.clear()
    else:
        rig.start(fault)
    rig.run_until(lambda: states)
    recovery_s = seconds(states[0])
    commands.clear()
    rig.run_for(walk.after_strides(recovery_s, 4) - recovery_s)
    # A new bridge has no time until it hears the clock.
    time_s, push_nm = pushes([command for command in commands if to_ns(command.header.stamp)])
    assert np.diff(time_s).max() < 0.05, "the clock rushed to catch up"
    walk.assert_safe(time_s, push_nm)
    walk.assert_right_again(time_s, push_nm, recovery_s)


def test_a_looped_replay(play):
    walk = Walk(5.5)
    period_s = walk.time_s[-1] + 1
    rig, commands, _ = play(walk.sensors, "loop:=true")
    rig.run_for(period_s + 0.05)
    commands.clear()
    rig.run_for(period_s - 0.1)
    time_s, push_nm = pushes(commands, period_s)
    walking = time_s <= walk.time_s[-1]
    walk.assert_safe(time_s[walking], push_nm[walking])
    walk.assert_right_again(time_s, push_nm, 0.0)
    assert not push_nm[time_s > walk.time_s[-1] + SAFE_WITHIN_S].any()

"""A bridge that shares its process with a node that cannot keep up."""

import time

import numpy as np
from rclpy.node import Node
from rclpy.parameter import Parameter
from std_msgs.msg import Bool

from exo_controller_bridge.node import BridgeNode
from exo_controller_bridge.outputs.topics import JointTopic
from gait_phase_common.ros.qos import SENSOR_SUBSCRIPTION
from gait_phase_common.ros.running import spin_nodes

SAMPLES, WORK_S = 400, 0.003


def test_commands_and_the_emergency_stop_go_before_a_backlog_of_samples(monkeypatch):
    worked, sent_after, stopped_after = [], [], []
    monkeypatch.setattr(JointTopic, "send", lambda *_: sent_after.append(len(worked)))

    def work(_):
        until_s = time.thread_time() + WORK_S
        while time.thread_time() < until_s:
            pass
        worked.append(None)

    def overloaded():
        node = Node("overloaded")
        node.create_subscription(Bool, "samples", work, SENSOR_SUBSCRIPTION)
        samples, button = (node.create_publisher(Bool, topic, SAMPLES) for topic in ("samples", "/emergency_stop"))

        def flood():
            timer.cancel()
            for publisher in [samples] * SAMPLES + [button]:
                publisher.publish(Bool(data=True))

        timer = node.create_timer(0.1, flood)
        return node

    def bridge():
        return BridgeNode(
            parameter_overrides=[Parameter("mode", value="ankle_exo"), Parameter("autostart", value=True)]
        )

    def finished(nodes):
        if nodes[1]._supervisor.latched:
            stopped_after.append(len(worked))
        return len(worked) == SAMPLES

    spin_nodes([overloaded, bridge], ros_args=[], finished=finished)
    # Counted in samples, not in seconds, so that a stall of the machine is no fault: 30 are 90 ms of work.
    assert np.diff([0, *sent_after]).max() < 30
    assert stopped_after[0] < 30

"""Another driver's topic, named in the rig file, over real DDS."""

import math
import time

import numpy as np
import pytest
from rclpy.parameter import Parameter
from sensor_msgs.msg import Imu

from gait_phase_bringup.arguments import LiveArguments
from gait_phase_bringup.graph import live_graph
from gait_phase_bringup.monitor.node import MonitorNode
from gait_phase_common.parameters import ParameterError
from gait_phase_common.ros.stamps import to_ns
from imu_drivers.node import ImuNode

LATE_NS = 60_000_000
STAMPS = {
    "sound": lambda ns: divmod(ns, 10**9),
    "another_clock": lambda ns: divmod(ns - 10**15, 10**9),
    "none": lambda ns: (0, 0),
    "milliseconds": lambda ns: (ns // 10**9, ns % 10**9 // 10**6),
}


@pytest.fixture
def start(graph):
    nodes = []

    def start_node(kind, namespace, **values):
        overrides = [Parameter(name, value=value) for name, value in values.items()]
        nodes.append(kind(context=graph.context, namespace=namespace, parameter_overrides=overrides))
        graph.executor.add_node(nodes[-1])
        return nodes[-1]

    yield start_node
    for node in nodes:
        graph.executor.remove_node(node)
        node.destroy_node()


def test_its_units_axes_and_stamps_are_put_right_and_the_monitor_shows_it(graph, start, write_rig):
    given = {"device": "topic", "gyro_unit": "deg/s", "accel_unit": "g", "axes": "-xyz", "rate_hz": 50}
    _, _, path = write_rig({"/left/thigh_driver": given | {"port": "/imu"}}).partition("=")
    driver = live_graph(LiveArguments(params_file=path)).nodes[0]
    assert driver.path == "left/thigh_driver"
    heard, publishers, sent_ns = {}, {}, []
    for name in STAMPS:
        start(ImuNode, f"/{name}/left", **driver.parameters | {"port": f"/{name}/imu"})
        heard[name] = graph.record(Imu, f"/{name}/left/thigh/imu/data_raw")
        publishers[name] = graph.node.create_publisher(Imu, f"/{name}/imu", 100)
    thigh = start(MonitorNode, "/sound").view.legs["left"].sensors["thigh"]
    graph.spin_until(lambda: all(publisher.get_subscription_count() for publisher in publishers.values()))

    def send():
        message = Imu()
        while (due_ns := first_ns + 20_000_000 * len(sent_ns)) + LATE_NS <= time.time_ns():
            message.angular_velocity.x, message.linear_acceleration.z = 90.0, 1.0
            message.linear_acceleration.y = len(sent_ns) / 1e4
            sent_ns.append(due_ns)
            for name, publisher in publishers.items():
                message.header.stamp.sec, message.header.stamp.nanosec = STAMPS[name](due_ns)
                publisher.publish(message)

    first_ns = time.time_ns() - LATE_NS
    graph.node.create_timer(0.02, send)
    graph.spin_until(lambda: min(map(len, heard.values())) > 110 and thigh.moving and thigh.rate_hz > 40)
    for name, messages in heard.items():
        last = messages[-1]
        assert (last.angular_velocity.x, last.linear_acceleration.z) == pytest.approx((-math.pi / 2, 9.80665))
        stamps_ns = np.array([to_ns(message.header.stamp) for message in messages])
        assert (np.diff(stamps_ns) > 0).all()
        # A clock that is fitted to arrivals takes seconds to settle on a busy machine.
        assert np.median(np.diff(stamps_ns[-30:])) == pytest.approx(
            2e7, rel=0.06 if name in ("sound", "another_clock") else 0.7
        )
        late_ns = stamps_ns[-1] - sent_ns[round(last.linear_acceleration.y / 9.80665 * 1e4)]
        assert abs(late_ns) < (5e6 if name == "sound" else 1e9)


@pytest.mark.parametrize("port", ["", "two words", "shoe/imu/data_raw", "/left/shoe/imu/data"])
def test_a_topic_that_is_none_or_its_own_is_refused(port, start):
    with pytest.raises(ParameterError, match="'port'"):
        start(ImuNode, "/left", device="topic", port=port)

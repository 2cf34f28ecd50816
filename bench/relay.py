"""The peer of the live benchmark: bare rclpy nodes that pass each IMU message on unchanged.

Arguments: the executor (`spin` for rclpy's own, or `ours`), then the namespace of each leg.
"""

import sys
from functools import partial

import rclpy
from rclpy.node import Node
from sensor_msgs.msg import Imu

from gait_phase_common.ros.qos import RELIABLE, SENSOR_SUBSCRIPTION
from gait_phase_common.ros.running import spin_nodes


def _relay(namespace: str) -> Node:
    node = Node("relay", namespace=namespace)
    for segment in ("shoe", "thigh"):
        publisher = node.create_publisher(Imu, f"{segment}/relayed", RELIABLE)
        node.create_subscription(Imu, f"{segment}/imu/data_raw", publisher.publish, SENSOR_SUBSCRIPTION)
    return node


def _run(executor: str, *namespaces: str) -> None:
    if executor == "ours":
        spin_nodes([partial(_relay, namespace) for namespace in namespaces], ros_args=[])
        return
    rclpy.init(args=[])
    nodes = [_relay(namespace) for namespace in namespaces]
    for node in nodes:
        rclpy.get_global_executor().add_node(node)
    try:
        rclpy.get_global_executor().spin()
    except Exception:
        if rclpy.ok():  # a signal ends `spin` with one of several exceptions
            raise


if __name__ == "__main__":
    _run(*sys.argv[1:])

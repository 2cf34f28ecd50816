"""The hidden topic on which bridges announce themselves. Bags leave hidden topics out, so none plays a bridge back."""

import time
from collections.abc import Callable

from rclpy.node import Node
from std_msgs.msg import String

from exo_controller_bridge.presence import Presence, Roll
from gait_phase_common.ros.qos import NEWEST

_TOPIC = "/_bridges"


def announcer(node: Node) -> Callable[[Presence], None]:
    publisher = node.create_publisher(String, _TOPIC, NEWEST)
    return lambda presence: publisher.publish(String(data=presence.encode()))


def listen(node: Node, steady_s: Callable[[], float] = time.monotonic) -> Roll:
    roll = Roll()
    node.create_subscription(String, _TOPIC, lambda message: roll.hear(message.data, steady_s()), NEWEST)
    return roll

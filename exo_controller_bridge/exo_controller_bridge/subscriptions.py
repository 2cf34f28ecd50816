"""The bridge's inputs: messages to plain values."""

from collections.abc import Callable

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_msgs.msg import Bool

from exo_controller_bridge.gait import EVENT_CODES, Now
from exo_controller_bridge.safety.inputs import InputMonitor
from exo_controller_bridge.state_bytes import read_state
from gait_phase_common.ros.qos import NEWEST
from gait_phase_common.ros.stamps import NS_PER_S, to_ns
from gait_phase_msgs.msg import GaitEvent, GaitState

try:
    from rclpy.event_handler import SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import SubscriptionEventCallbacks

# No one profile hears every publisher as well as it can be heard: any at all, a reliable one without loss, and a
# latching one's last word, which is how a stop reaches a bridge that starts later.
_EMERGENCY_STOP = (
    QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT),
    QoSProfile(depth=100, reliability=ReliabilityPolicy.RELIABLE),
    QoSProfile(depth=100, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL),
)


def subscribe_to_gait(node: Node, inputs: InputMonitor, now: Callable[[], Now]) -> None:
    def on_state(data: bytes) -> None:
        if state := read_state(data):
            inputs.add_state(state, now())

    def on_event(message: GaitEvent) -> None:
        if event := EVENT_CODES.get(message.event):
            stamp_ns, detected_ns = to_ns(message.stamp), to_ns(message.detected_stamp)
            inputs.add_event(event, stamp_ns / NS_PER_S, (detected_ns or stamp_ns) / NS_PER_S, now())

    node.create_subscription(GaitState, "gait/state", on_state, NEWEST, raw=True)
    node.create_subscription(GaitEvent, "gait/events", on_event, NEWEST)


def subscribe_to_emergency_stop(node: Node, stop: Callable[[], object]) -> None:
    for qos in _EMERGENCY_STOP:
        # A publisher that does not match all three is no cause for a warning.
        quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
        node.create_subscription(
            Bool, "/emergency_stop", lambda message: message.data and stop(), qos, event_callbacks=quiet
        )

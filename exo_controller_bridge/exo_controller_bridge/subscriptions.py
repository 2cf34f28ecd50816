"""The bridge's inputs: messages to plain values."""

from collections.abc import Callable
from functools import partial

from geometry_msgs.msg import WrenchStamped
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool

from exo_controller_bridge.gait import EVENT_CODES, Leg, Now, State
from exo_controller_bridge.safety.companions import Companions
from exo_controller_bridge.safety.inputs import InputMonitor
from exo_controller_bridge.state_bytes import read_leg, read_state
from gait_phase_common.ros.qos import NEWEST
from gait_phase_common.ros.stamps import NS_PER_S, to_ns
from gait_phase_common.vocabulary import SIDES
from gait_phase_msgs.msg import GaitEvent, GaitState, LegState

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
    def on_state(read: Callable[[bytes], State | Leg | None], data: bytes) -> None:
        if state := read(data):
            inputs.add_state(state, now())

    def on_event(message: GaitEvent) -> None:
        if event := EVENT_CODES.get(message.event):
            stamp_ns, detected_ns = to_ns(message.stamp), to_ns(message.detected_stamp)
            inputs.add_event(event, stamp_ns / NS_PER_S, (detected_ns or stamp_ns) / NS_PER_S, now())

    node.create_subscription(LegState, "gait/leg", partial(on_state, read_leg), NEWEST, raw=True)
    node.create_subscription(GaitState, "gait/state", partial(on_state, read_state), NEWEST, raw=True)
    node.create_subscription(GaitEvent, "gait/events", on_event, NEWEST)


def subscribe_to_device(node: Node, companions: Companions, now: Callable[[], Now]) -> None:
    def on_joints(message: JointState) -> None:
        by_name = (dict(zip(message.name, values, strict=False)) for values in (message.position, message.velocity))
        companions.add_joints(next(by_name), next(by_name), now())

    node.create_subscription(JointState, "joint_states", on_joints, NEWEST)
    node.create_subscription(
        WrenchStamped, "load", lambda load: companions.add_load(load.wrench.force.z, now()), NEWEST
    )


def subscribe_to_other_leg(node: Node, topic: str, companions: Companions, now: Callable[[], Now]) -> None:
    """With no `topic`, that of the namespace beside this one, if this one is named for a side."""

    def on_leg(data: bytes) -> None:
        if leg := read_leg(data):
            companions.add_other_leg(leg, now())

    rig, _, side = node.get_namespace().rpartition("/")
    if topic or side in SIDES:
        node.create_subscription(
            LegState, topic or f"{rig}/{SIDES[side == SIDES[0]]}/gait/leg", on_leg, NEWEST, raw=True
        )


def subscribe_to_emergency_stop(node: Node, stop: Callable[[], object]) -> None:
    for qos in _EMERGENCY_STOP:
        # A publisher that does not match all three is no cause for a warning.
        quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
        node.create_subscription(
            Bool, "/emergency_stop", lambda message: message.data and stop(), qos, event_callbacks=quiet
        )

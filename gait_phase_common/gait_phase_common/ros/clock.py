"""Asking for the time on the computer that stamps a leg's samples, over two hidden topics in the leg's namespace."""

import time
import uuid
from collections.abc import Callable

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from sensor_msgs.msg import TimeReference

from gait_phase_common.ros.qos import NEWEST
from gait_phase_common.ros.stamps import NS_PER_S, from_ns, to_ns

# In the order of trust. An estimator speaks for drivers that are not ours, which are likely to run beside it.
DRIVER, ESTIMATOR = "1 driver", "2 estimator"
_QUESTIONS, _ANSWERS = "_clock/question", "_clock/answer"
_ASK_EVERY_S = 0.2


def tell_the_time(node: Node, role: str) -> None:
    answers = node.create_publisher(TimeReference, _ANSWERS, NEWEST)

    def answer(message: TimeReference) -> None:
        message.time_ref, message.source = from_ns(time.time_ns()), f"{role} {node.get_name()}"
        answers.publish(message)

    node.create_subscription(TimeReference, _QUESTIONS, answer, NEWEST)


def ask_the_time(node: Node, on_answer: Callable[[str, float, float, float], None]) -> None:
    """`on_answer` gets who answered, and the system's time at the asking, on their clock, and now."""
    questions, question = node.create_publisher(TimeReference, _QUESTIONS, NEWEST), TimeReference()
    question.header.frame_id = uuid.uuid4().hex

    def ask() -> None:
        question.header.stamp = from_ns(time.time_ns())
        questions.publish(question)

    def hear(message: TimeReference) -> None:
        if message.header.frame_id == question.header.frame_id:
            times_ns = (to_ns(message.header.stamp), to_ns(message.time_ref), time.time_ns())
            on_answer(message.source, *(time_ns / NS_PER_S for time_ns in times_ns))

    node.create_subscription(TimeReference, _ANSWERS, hear, NEWEST)
    node.create_timer(_ASK_EVERY_S, ask, clock=Clock(clock_type=ClockType.STEADY_TIME))

"""Running nodes until a signal or an error, and ending them while they can still publish."""

import gc
import math
import signal
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from itertools import zip_longest

import rclpy
from rclpy.executors import Executor, SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError

_STOP_POLL_S = 0.05


def make_executor() -> Executor:
    """The cheapest single-threaded executor that this distribution has."""
    try:
        from rclpy.experimental import EventsExecutor
    except ImportError:
        return SingleThreadedExecutor()
    return EventsExecutor()


def _wind_down(nodes: Sequence[Node]) -> None:
    """A node's `wind_down`, if it has one, sends its last messages and yields the pauses between them, in seconds."""
    steps = [node.wind_down() for node in nodes if hasattr(node, "wind_down")]
    for pauses_s in zip_longest(*steps, fillvalue=math.inf):
        time.sleep(min(pauses_s))


def spin_nodes(
    factories: Iterable[Callable[[], Node]],
    ros_args: Sequence[str] | None = None,
    finished: Callable[[Sequence[Node]], bool] = lambda nodes: False,
) -> None:
    """Run the nodes on one thread until SIGINT, SIGTERM, SIGHUP, an exception or `finished(nodes)`.

    In every case the nodes first wind down together, and then each one's `destroy_node` runs before ROS shuts down.
    """
    signals: list[int] = []
    with ExitStack() as cleanup:
        # rclpy's own handlers would shut the context down first.
        hang_up = () if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN else (signal.SIGHUP,)  # as under nohup
        for number in (signal.SIGINT, signal.SIGTERM, *hang_up):
            cleanup.callback(signal.signal, number, signal.signal(number, lambda got, _: signals.append(got)))
        try:
            rclpy.init(
                args=None if ros_args is None else list(ros_args), signal_handler_options=SignalHandlerOptions.NO
            )
        except RuntimeError as error:
            raise InputError(f"ROS refused its arguments: {error}") from error
        cleanup.callback(rclpy.try_shutdown)
        executor = make_executor()
        cleanup.callback(executor.shutdown)
        nodes = []
        for factory in factories:
            node = factory()
            cleanup.callback(node.destroy_node)
            cleanup.callback(executor.remove_node, node)
            executor.add_node(node)
            nodes.append(node)
        cleanup.callback(_wind_down, nodes)
        # A full collection would walk all that start-up made, and hold every callback up for some 50 ms.
        gc.freeze()
        cleanup.callback(gc.unfreeze)
        # Not `spin`: with a timer present, the EventsExecutor of rclpy 7.1.6 loops there without running it.
        while not signals and not finished(nodes):
            executor.spin_once(timeout_sec=_STOP_POLL_S)


def run_node(factory: Callable[[], Node]) -> None:
    """The whole `main` of a node's executable."""
    run_command(lambda: spin_nodes([factory]))

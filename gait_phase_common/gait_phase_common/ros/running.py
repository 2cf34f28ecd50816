"""Running nodes until a signal or an error, and ending them while they can still publish."""

import gc
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import zip_longest

import rclpy
from rclpy.executors import Executor, SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from gait_phase_common.cli import run_command
from gait_phase_common.errors import InputError
from gait_phase_common.ros.launcher import end_with_launcher
from gait_phase_common.ros.transport import without_shared_memory

_STOP_POLL_S = 0.05
# An urgent thread waits this long for the interpreter each time that it has let go of it. Python's own is 5 ms.
_SWITCH_INTERVAL_S = 0.0005
_HUNG_THREAD_S = 2.0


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


def _spin(executor: Executor, is_over: Callable[[], object]) -> None:
    # Not `spin`: with a timer present, the EventsExecutor of rclpy 7.1.6 loops there without running it.
    while not is_over():
        executor.spin_once(timeout_sec=_STOP_POLL_S)


@contextmanager
def _spinning_apart(executors: Sequence[Executor], stops: list[object]) -> Iterator[None]:
    """Each on a thread of its own, until something is put in `stops`. An exception is, and is raised here."""

    def spin(executor: Executor) -> None:
        try:
            _spin(executor, lambda: stops)
        except BaseException as error:
            stops.append(error)

    threads = [threading.Thread(target=spin, args=(executor,), daemon=True) for executor in executors]
    interval_s = sys.getswitchinterval()
    for thread in threads:
        sys.setswitchinterval(_SWITCH_INTERVAL_S)
        thread.start()
    try:
        yield
    finally:
        stops.append(None)
        for thread in threads:
            thread.join(_HUNG_THREAD_S)
        sys.setswitchinterval(interval_s)
    for stop in stops:
        if isinstance(stop, BaseException):
            raise stop


def spin_nodes(
    factories: Iterable[Callable[[], Node]],
    ros_args: Sequence[str] | None = None,
    finished: Callable[[Sequence[Node]], bool] = lambda nodes: False,
    *,
    shared_memory: bool = True,
) -> None:
    """Run the nodes until SIGINT, SIGTERM, SIGHUP, the launcher's end, an exception or `finished(nodes)`.

    They share one thread, but a node that is `urgent` has its own, so that its callbacks queue behind no other's.
    In every case the nodes first wind down together, and then each one's `destroy_node` runs before ROS shuts down.
    """
    stops: list[object] = []
    with ExitStack() as cleanup:
        # rclpy's own handlers would shut the context down first.
        hang_up = () if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN else (signal.SIGHUP,)  # as under nohup
        for number in (signal.SIGINT, signal.SIGTERM, *hang_up):
            cleanup.callback(signal.signal, number, signal.signal(number, lambda got, _: stops.append(got)))
        end_with_launcher()
        starting = cleanup.enter_context(ExitStack())
        if not shared_memory:
            starting.enter_context(without_shared_memory())
        try:
            rclpy.init(
                args=None if ros_args is None else list(ros_args), signal_handler_options=SignalHandlerOptions.NO
            )
        except RuntimeError as error:
            raise InputError(f"ROS refused its arguments: {error}") from error
        cleanup.callback(rclpy.try_shutdown)
        executors: dict[Node | None, Executor] = {}
        shutdowns = cleanup.enter_context(ExitStack())
        nodes = []
        for factory in factories:
            node = factory()
            cleanup.callback(node.destroy_node)
            owner = node if getattr(node, "urgent", False) else None
            if owner not in executors:
                executors[owner] = make_executor()
                shutdowns.callback(executors[owner].shutdown)
            cleanup.callback(executors[owner].remove_node, node)
            executors[owner].add_node(node)
            nodes.append(node)
        starting.close()
        cleanup.callback(_wind_down, nodes)
        # A full collection would walk all that start-up made, and hold every callback up for some 50 ms.
        gc.freeze()
        cleanup.callback(gc.unfreeze)
        first, *others = executors.values()
        with _spinning_apart(others, stops):
            _spin(first, lambda: stops or finished(nodes))


def run_node(factory: Callable[[], Node], *, shared_memory: bool = True) -> None:
    """The whole `main` of a node's executable."""
    run_command(lambda: spin_nodes([factory], shared_memory=shared_memory))

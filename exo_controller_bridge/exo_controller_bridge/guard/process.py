"""The guard's process. It knows no mode: the safe state is whatever its bridge said last."""

import math
import os
import pickle
import select
import signal
import socket
import sys
import time
from contextlib import suppress

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from exo_controller_bridge.gait import Now
from exo_controller_bridge.guard.link import BEAT_EVERY_S, MOST_BYTES, READY, Beat, Brief
from exo_controller_bridge.outputs.base import HUNG_AFTER_S
from exo_controller_bridge.presence import ANNOUNCE_EVERY_S, HUNG
from exo_controller_bridge.presence_topic import announcer
from gait_phase_common.ros.transport import without_shared_memory

# So a bridge that finds a gap of HUNG_AFTER_S in its commands knows of every time that we stood in.
_SILENCE_S = HUNG_AFTER_S + BEAT_EVERY_S
# After a bridge's death. Not for ever, or it would fight the next bridge.
_LAST_WORDS_S = 1.0
# A listener that was killed still counts for the bridge, but the guard will never find it.
_FIND_LISTENERS_S = 3.0


class _Watch:
    def __init__(self, link: socket.socket, brief: Brief, node: Node) -> None:
        self._link, self._brief, self._node = link, brief, node
        for topic in brief.topics:
            topic.advertise(node)
        self._announce = announcer(node)
        self._beat = Beat(None, Now(0.0, 0.0), 0)
        self._started_s = self._heard_s = time.monotonic()
        self._announced_s = -math.inf

    def run(self) -> None:
        told = False
        while self._listen():
            if not told and (told := self._has_found_listeners()):
                with suppress(OSError):
                    self._link.send(READY)
            if time.monotonic() - self._heard_s >= _SILENCE_S and self._beat.safe:
                self._stand_in()
        if self._beat.safe:
            self._say_last_words()

    def _listen(self) -> bool:
        """Take the beats that come before there is something to do. False once the bridge is gone."""
        wait_s = max(self._brief.period_s, self._heard_s + _SILENCE_S - time.monotonic())
        while select.select([self._link], [], [], wait_s)[0]:
            with suppress(ConnectionResetError):  # it left our word unread; its own are still to come
                if not (data := self._link.recv(MOST_BYTES)):
                    return False
                self._beat, self._heard_s, wait_s = pickle.loads(data), time.monotonic(), 0.0
        return True

    def _has_found_listeners(self) -> bool:
        found = sum(topic.listeners for topic in self._brief.topics)
        return found >= self._beat.listeners or time.monotonic() - self._started_s > _FIND_LISTENERS_S

    def _stand_in(self) -> None:
        self._send_safe_state()
        if self._announced_s < self._heard_s:
            self._report("hangs")
        if (now_s := time.monotonic()) - self._announced_s >= ANNOUNCE_EVERY_S:
            self._announced_s = now_s
            self._announce(self._brief.presence._replace(state=HUNG, age_s=now_s - self._started_s))

    def _say_last_words(self) -> None:
        self._send_safe_state()
        self._report("has died")
        end_s = time.monotonic() + _LAST_WORDS_S
        while time.monotonic() < end_s or not self._has_found_listeners():
            time.sleep(self._brief.period_s)
            self._send_safe_state()
        for topic in self._brief.topics:
            topic.close()

    def _send_safe_state(self) -> None:
        (safe, then, _), steady_s = self._beat, time.monotonic()
        assert safe
        for topic in self._brief.topics:
            topic.send(safe, Now(then.node_s + steady_s - then.steady_s, steady_s))

    def _report(self, fate: str) -> None:
        self._node.get_logger().error(f"{self._brief.presence.name} {fate}; its guard sends the safe state")


def main() -> None:
    # It ends when its bridge does. Whoever signals them both may yet have to kill the bridge.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    with socket.socket(fileno=os.dup(sys.stdin.fileno())) as link:
        brief: Brief = pickle.loads(link.recv(MOST_BYTES))
        with without_shared_memory():
            rclpy.init(args=[], domain_id=brief.domain_id, signal_handler_options=SignalHandlerOptions.NO)
            node = Node(f"_bridge_guard_{os.getpid()}", start_parameter_services=False, enable_rosout=False)
        _Watch(link, brief, node).run()
        node.destroy_node()
        rclpy.shutdown()


if __name__ == "__main__":
    main()

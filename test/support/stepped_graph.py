"""A graph's real nodes, talking over DDS in this process, on a steady clock that only the test advances.

Their timers fire by that clock, so time-outs keep their defaults and mean the same on a busy machine.
"""

import time
from types import SimpleNamespace

from gait_phase_bringup.runner import build_node

STEP_NS = 10_000_000
_TIMED_MODULES = ("exo_controller_bridge.node", "gait_phase_estimator.nodes.leg", "imu_drivers.replay")


class SteppedGraph:
    """The timers of nodes in `paused` do not fire. `probe` is a node of the test's, in the default ROS context."""

    def __init__(self, description, probe, monkeypatch):
        self._probe = probe
        self.paused = set()
        self._description = description
        self._now_ns = 0
        self._nodes = {}
        clock = SimpleNamespace(monotonic=lambda: self.now_s, sleep=self._sleep, time_ns=time.time_ns)
        for module in _TIMED_MODULES:
            monkeypatch.setattr(f"{module}.time", clock)
        # A guard keeps real time, and would take each pause of the test for a hang.
        monkeypatch.setattr("exo_controller_bridge.guard.output.Guard.keep_running", lambda *_: None)
        for node in description.nodes:
            self.start(node.path)

    @property
    def now_s(self):
        return self._now_ns / 1e9

    def start(self, path):
        [described] = [node for node in self._description.nodes if node.path == path]
        self._nodes[path] = build_node(self._description, described)

    def node(self, path):
        return self._nodes[path]

    def stop(self, path):
        self._nodes.pop(path).destroy_node()

    def run_for(self, seconds):
        end_s = self.now_s + seconds
        self.run_until(lambda: self.now_s >= end_s)

    def run_until(self, condition, timeout_s=120.0):
        end_s = self.now_s + timeout_s
        while not condition():
            assert self.now_s < end_s, "timed out"
            self._now_ns += STEP_NS
            for path, node in self._nodes.items():
                for timer in () if path in self.paused else node.timers:
                    if self._now_ns % timer.timer_period_ns < STEP_NS:
                        timer.callback()
                        self._deliver()

    def close(self):
        for path in list(self._nodes):
            self.stop(path)

    def _sleep(self, seconds):
        self._now_ns += round(seconds * 1e9)

    def _deliver(self):
        """Within a process DDS delivers at once. The nodes are in the graph's order, so one pass leaves nothing."""
        for path in [node.path for node in self._description.nodes if node.path in self._nodes]:
            _take_all(self._nodes[path])
        _take_all(self._probe)


def _take_all(node):
    for subscription in node.subscriptions:
        while taken := subscription.handle.take_message(subscription.msg_type, subscription.raw):
            subscription.callback(taken[0])

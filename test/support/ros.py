"""Real nodes in real processes, and a node of the test's own to talk to them. Import it inside ROS tests only."""

import itertools
import signal
import subprocess
import sys
import time

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile, ReliabilityPolicy

_names = itertools.count()


class Graph:
    """A probe node, and the processes that a test started."""

    def __init__(self, log_dir):
        self._log_dir = log_dir
        self._processes = []
        self.context = rclpy.Context()
        rclpy.init(context=self.context, args=[])
        self.node = rclpy.create_node(f"probe_{next(_names)}", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)

    def start(self, module, *arguments, namespace=None, **parameters):
        """Start `python -m module`; `process.log()` gives what it has printed."""
        command = [sys.executable, "-m", module, *map(str, arguments)]
        if namespace:
            command += ["--ros-args", "-r", f"__ns:={namespace}"]
        for name, value in parameters.items():
            command += ["--ros-args", "-p", f"{name}:={value}"]
        return self.run(*command)

    def run(self, *command):
        log_path = self._log_dir / f"process_{len(self._processes)}.log"
        with log_path.open("w") as log:
            process = subprocess.Popen(command, stdout=log, stderr=subprocess.STDOUT, cwd=self._log_dir)
        process.log = log_path.read_text
        self._processes.append(process)
        return process

    def record(self, message_type, topic, reliable=True):
        """A list that fills with the topic's messages while the probe spins."""
        received = []
        reliability = ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT
        self.node.create_subscription(
            message_type, topic, received.append, QoSProfile(depth=5000, reliability=reliability)
        )
        return received

    def spin_for(self, seconds):
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self.executor.spin_once(timeout_sec=left)

    def spin_until(self, condition, timeout_s=60.0):
        deadline = time.monotonic() + timeout_s
        while not condition():
            assert time.monotonic() < deadline, "timed out\n" + "\n".join(p.log() for p in self._processes)
            self.executor.spin_once(timeout_sec=0.02)

    def close(self):
        for process in self._processes:
            process.send_signal(signal.SIGINT)
        for process in self._processes:
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
        self.executor.shutdown()
        self.node.destroy_node()
        rclpy.shutdown(context=self.context)

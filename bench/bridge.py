"""Time from a fault to the safe state, at a subscriber of a real bridge process. The leg is simulated."""

import os
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
from std_msgs.msg import Bool

from bench.common import ROOT, print_table

sys.path.append(str(ROOT / "test"))  # the tests' simulated leg and probe
from support.bridge_ros import LiveBridge, size
from support.ros import Graph

TRIALS = 40
_MODES = {
    "torque": ("spline", {"spline.ankle_nm": [-20.0], "spline.ramp_strides": 0.5}),
    "prosthesis": ("prosthesis_impedance", {"prosthesis_impedance.ramp_strides": 0.5}),
    "stimulation": ("fes", {}),
}


@contextmanager
def private_graph() -> Iterator[Graph]:
    os.environ.update(ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=str(1 + os.getpid() % 100))
    with tempfile.TemporaryDirectory() as logs, closing(Graph(Path(logs))) as graph:
        yield graph


def _times_to_safe_ms(bridge: LiveBridge, cause: str, button) -> list[float]:
    times_ms = []
    for _ in range(TRIALS):
        bridge.wait_for(lambda command: size(command) >= 1)
        bridge.graph.spin_for(random.uniform(0, 0.02))  # any moment of the bridge's period
        start_s = time.time() if cause == "emergency stop" else bridge.last_state_s
        if cause == "silence":
            bridge.walking = False
        elif cause == "low confidence":
            bridge.changes = {"confidence": 0.2}
        else:
            button.publish(Bool(data=True))
        bridge.wait_for(lambda command: command.safe_state and not size(command))
        times_ms.append(1000 * (time.time() - start_s))
        bridge.walking, bridge.changes = True, {}
        if cause == "emergency stop":
            bridge.trigger("reset")
    return times_ms


def main() -> None:
    random.seed(0)
    rows = []
    for kind, (mode, values) in _MODES.items():
        with private_graph() as graph:
            bridge = LiveBridge(graph, mode, values, stride_s=0.5)
            button = graph.node.create_publisher(Bool, "/emergency_stop", 10)
            graph.spin_until(button.get_subscription_count)
            for cause in ("silence", "low confidence", "emergency stop"):
                percentiles = np.percentile(_times_to_safe_ms(bridge, cause, button), (0, 50, 95, 100))
                rows.append((kind, cause, *(f"{value:.0f}" for value in percentiles)))
    title = f"Time to the safe state in ms, {TRIALS} trials each (load average {os.getloadavg()[0]:.1f})"
    print_table(title, ("Output", "Cause", "Least", "Median", "95 %", "Most"), rows)


if __name__ == "__main__":
    main()

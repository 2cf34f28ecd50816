"""Time from a fault to the safe state, at a subscriber of a real bridge process. The leg is simulated."""

import os
import random
import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
from std_msgs.msg import Bool

from bench.common import ROOT, print_table
from exo_controller_bridge.safety.supervisor import FADE_IN_S

sys.path.append(str(ROOT / "test"))  # the tests' simulated leg and probe
from support.bridge_ros import LiveBridge, size
from support.ros import Graph

TRIALS = 40
KILLS = 10  # each needs a new bridge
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


def _times_to_safe_ms(bridge: LiveBridge, cause: str, button, trials: int = TRIALS) -> list[float]:
    times_ms = []
    bridge.wait_until_guarded()
    for _ in range(trials):
        bridge.wait_for(lambda command: size(command) >= 1)
        faded_in_s = FADE_IN_S if cause == "low confidence" else 0.0
        bridge.graph.spin_for(faded_in_s + random.uniform(0, 0.02))  # any moment of the bridge's period
        start_s = bridge.last_state_s if cause in ("silence", "low confidence") else time.time()
        if cause == "silence":
            bridge.walking = False
        elif cause == "low confidence":
            bridge.changes = {"confidence": 0.2}
        elif cause == "emergency stop":
            button.publish(Bool(data=True))
        else:
            bridge.process.send_signal(signal.SIGSTOP if cause == "hang" else signal.SIGKILL)
        bridge.wait_for(lambda command: command.safe_state and not size(command))
        times_ms.append(1000 * (time.time() - start_s))
        bridge.walking, bridge.changes = True, {}
        if cause == "emergency stop":
            bridge.trigger("reset")
        elif cause == "hang":
            bridge.process.send_signal(signal.SIGCONT)
            bridge.graph.spin_for(0.1)  # a command begun before the hang must not start the next trial
    return times_ms


def main() -> None:
    random.seed(0)
    rows = []
    for kind, (mode, values) in _MODES.items():
        with private_graph() as graph:
            bridge = LiveBridge(graph, mode, values, stride_s=0.5)
            button = graph.node.create_publisher(Bool, "/emergency_stop", 10)
            graph.spin_until(button.get_subscription_count)
            causes = ("silence", "low confidence", "emergency stop", "hang")
            times_ms = {cause: _times_to_safe_ms(bridge, cause, button) for cause in causes}
        times_ms["kill"] = []
        for _ in range(KILLS):
            with private_graph() as graph:
                times_ms["kill"] += _times_to_safe_ms(LiveBridge(graph, mode, values, stride_s=0.5), "kill", None, 1)
        for cause, each_ms in times_ms.items():
            rows.append((kind, cause, *(f"{value:.0f}" for value in np.percentile(each_ms, (0, 50, 95, 100)))))
    method = (
        f"At a subscriber of a real bridge process, with a simulated leg: {TRIALS} trials each, or {KILLS} kills. "
        "After a hang or a kill it is the watchdog process that answers. The load average was "
        f"{os.getloadavg()[0]:.1f}."
    )
    print_table(
        "From a fault",
        ("Output", "Cause", "Minimum, ms", "Median, ms", "95th percentile, ms", "Maximum, ms"),
        rows,
        method,
    )


if __name__ == "__main__":
    main()

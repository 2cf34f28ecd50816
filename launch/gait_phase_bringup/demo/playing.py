"""Plays a recording through `gait-phase-run` in another process, and keeps what its nodes publish."""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from rclpy.qos import QoSProfile, ReliabilityPolicy
from rich.console import Console

from gait_phase_bringup.arguments import NO_BRIDGE, REPLAY_NAMESPACE
from gait_phase_bringup.demo.scores import Heard
from gait_phase_bringup.monitor.node import MonitorNode, state_from_message
from gait_phase_bringup.monitor.screen import screen
from gait_phase_common.errors import InputError
from gait_phase_common.ros.running import spin_nodes
from gait_phase_common.ros.stamps import NS_PER_S, to_ns
from gait_phase_common.vocabulary import SIDES, Event
from gait_phase_estimator.estimates import GaitEvent
from gait_phase_msgs import msg
from gait_phase_recordings import open_recording

_NAME = "listener"
_WHOLE = QoSProfile(depth=5000, reliability=ReliabilityPolicy.RELIABLE)
_KEPT = {"gait/state": msg.GaitState, "gait/events": msg.GaitEvent, "command/stimulation": msg.StimulationCommand}


class _Listener(MonitorNode):
    """A monitor that also keeps every estimate and command, in `messages` by side and topic."""

    def __init__(self, messages: dict[tuple[str, str], list[Any]], **node_options: Any) -> None:
        super().__init__(_NAME, **node_options)
        for (side, topic), kept in messages.items():
            self.create_subscription(_KEPT[topic], f"{side}/{topic}", kept.append, _WHOLE)


def play(recording: Path, console: Console, log: Path, rate: float = 1.0, mode: str = NO_BRIDGE) -> dict[str, Heard]:
    """Show the replay on the console, and return what came from each leg, in the recording's time."""
    messages: dict[tuple[str, str], list[Any]] = {(side, topic): [] for side in SIDES for topic in _KEPT}
    log.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, log.open("w") as output, screen(console) as show:
        settings = Path(folder, "settings.yaml")
        settings.write_text(f"replay: {{ros__parameters: {{wait_for_nodes: [{_NAME}]}}}}\n", encoding="utf-8")
        arguments = [f"recording:={recording}", f"rate:={rate}", f"mode:={mode}", f"params_file:={settings}"]
        # On the recording's clock, a busy computer slows the walk down instead of making its samples stale.
        command = [sys.executable, "-m", "gait_phase_bringup.runner", "replay", "use_sim_time:=true", *arguments]
        with subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT) as runner:

            def show_until_the_end(nodes: Sequence[Any]) -> bool:
                if any(leg.state for leg in nodes[0].view.legs.values()):
                    show(nodes[0].view)
                return runner.poll() is not None

            try:
                spin_nodes([partial(_Listener, messages, namespace=REPLAY_NAMESPACE)], [], show_until_the_end)
                ended = runner.poll() is not None
            finally:
                runner.terminate()
    if not ended:
        raise KeyboardInterrupt
    first_stamps_ns = [to_ns(states[0].header.stamp) for side in SIDES if (states := messages[side, "gait/state"])]
    if runner.returncode or not first_stamps_ns:
        last_line = (log.read_text(errors="replace").strip().splitlines() or ["no message arrived"])[-1]
        raise InputError(f"{log}: the replay failed: {last_line}")
    # The replay waited for this listener, so the first state is that of the first sample.
    _, first_sample = next(open_recording(recording).samples())
    origin_ns = min(first_stamps_ns) - round(first_sample.time_s * NS_PER_S)
    return {side: _heard(origin_ns, *(messages[side, topic] for topic in _KEPT)) for side in SIDES}


def _heard(origin_ns: int, states: list[Any], events: list[Any], commands: list[Any]) -> Heard:
    def time_s(stamp: Any) -> float:
        return (to_ns(stamp) - origin_ns) / NS_PER_S

    return Heard(
        states=[state_from_message(state, origin_ns) for state in states],
        events=[GaitEvent(time_s(event.stamp), time_s(event.detected_stamp), Event(event.event)) for event in events],
        stimulation=[(time_s(command.header.stamp), command.intensity[0]) for command in commands],
    )

"""Where the ankle torque peaks on gaitmap/2x20m, through the live replay, estimator and bridge nodes."""

import time
from collections import deque
from itertools import pairwise
from pathlib import Path

import numpy as np
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import Imu

from bench.bridge import private_graph
from bench.common import DATA, index, print_table
from exo_controller_bridge.laws.ankle_exo import AnkleExoParameters
from gait_phase_common.ros.qos import RELIABLE
from gait_phase_common.ros.stamps import NS_PER_S, to_ns
from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import SIDES, Event
from gait_phase_msgs.msg import GaitEvent, GaitState, JointCommand, LegState
from gait_phase_recordings import open_recording, read_events

PEAK_TORQUE_NM = 20.0
ADDED_DELAY_S = 0.05
_LEAST_PEAK_NM = 2.0  # a stride with less has no peak to time
_LONGEST_STRIDE_S = 1.6  # a longer gap between the reference's heel strikes lacks one
_DELAYED = f"{ADDED_DELAY_S * 1000:.0f} ms"
# By namespace: the row's name, and the bridge's further settings.
_ROUTES = {
    "": ("none", {}),
    "/delayed": (_DELAYED, {}),
    "/ungated": (f"{_DELAYED}, `flat_foot_share` 1", {"ankle_exo.flat_foot_share": 1.0}),
}


def _delay(node, message_type, topic: str, waiting: deque) -> None:
    publishers = [node.create_publisher(message_type, route + topic, RELIABLE) for route in _ROUTES if route]
    node.create_subscription(
        message_type,
        topic,
        lambda data: waiting.extend((time.monotonic() + ADDED_DELAY_S, each, data) for each in publishers),
        RELIABLE,
        raw=True,
    )


def _stamp_offset_s(messages: list[Imu], series: ImuSeries) -> float:
    """ROS time minus the file's, from the sample with the fastest pitch."""
    message = max(messages, key=lambda message: message.angular_velocity.y)
    row = np.abs(series.gyro[:, 1] - message.angular_velocity.y).argmin()
    return to_ns(message.header.stamp) / NS_PER_S - series.time_s[row]


def _peak_errors(commands: list[JointCommand], offset_s: float, strikes_s: list[float]) -> list[float]:
    """In strides; NaN for a stride that was not assisted."""
    time_s = np.array([to_ns(command.header.stamp) / NS_PER_S - offset_s for command in commands])
    push_nm = np.array([-command.effort_nm[0] for command in commands])
    errors = []
    for start_s, end_s in pairwise(strikes_s):
        if end_s - start_s < _LONGEST_STRIDE_S:
            inside = np.where((time_s >= start_s) & (time_s < end_s), push_nm, 0.0)
            error = (time_s[inside.argmax()] - start_s) / (end_s - start_s) - AnkleExoParameters().peak_time
            errors.append(error if inside.max() >= _LEAST_PEAK_NM else np.nan)
    return errors


def _walk(path: Path, side: str) -> dict[str, list[float]]:
    """One leg's errors by route. A leg at a time leaves a small computer enough to spare."""
    settings = {"mode": "ankle_exo", "autostart": True, "ankle_exo.peak_torque_nm": PEAK_TORQUE_NM}
    with private_graph() as graph:
        waiting: deque = deque()
        commands = {}
        graph.start("gait_phase_estimator", namespace=f"/{side}")
        for message_type, topic in ((GaitState, "state"), (GaitEvent, "events"), (LegState, "leg")):
            _delay(graph.node, message_type, f"/{side}/gait/{topic}", waiting)
        for route, (_, further) in _ROUTES.items():
            graph.start("exo_controller_bridge", namespace=f"{route}/{side}", **settings, **further)
            commands[route] = graph.record(JointCommand, f"{route}/{side}/command/joints")
        imu_topic, samples = f"/{side}/shoe/imu/data_raw", []
        graph.spin_until(lambda: all(commands.values()) and graph.node.count_subscribers(imu_topic))
        graph.node.create_subscription(Imu, imu_topic, samples.append, RELIABLE, raw=True)
        replay = graph.start("imu_drivers.replay", recording=path)
        while replay.poll() is None:
            graph.executor.spin_once(timeout_sec=0.005)
            while waiting and waiting[0][0] <= time.monotonic():
                _, publisher, data = waiting.popleft()
                publisher.publish(data)

    messages = [deserialize_message(data, Imu) for data in samples]
    offset_s = _stamp_offset_s(messages, open_recording(path).load()[f"{side}_shoe"])
    strikes_s = [e.time_s for e in read_events(path) if (e.side, e.event) == (side, Event.HEEL_STRIKE)]
    return {route: _peak_errors(commands[route], offset_s, strikes_s) for route in _ROUTES}


def main() -> None:
    path = DATA / index(file="gaitmap/2x20m.csv.gz")[0]["file"]
    legs, rows = [_walk(path, side) for side in SIDES], []
    for route, (delay, _) in _ROUTES.items():
        errors = np.concatenate([leg[route] for leg in legs])
        percent = 100 * errors[np.isfinite(errors)]
        figures = (
            (np.sqrt(np.mean(percent**2)), percent.mean(), np.abs(percent).max()) if len(percent) else [np.nan] * 3
        )
        rows.append((delay, f"{len(percent)} of {len(errors)}", *(f"{figure:.1f}" for figure in figures)))
    method = (
        "In % of a stride, against motion capture: one person's walk (`gaitmap/2x20m`) through the replay, estimator "
        "and bridge nodes, with no mounting stated. The cycle is advanced by the delay, but the push-off also waits "
        "for heel off, which arrives late. `flat_foot_share` 1 ends that wait, and with it the protection at a stop."
    )
    header = ("Added delay", "Strides assisted", "RMS", "Bias", "Worst")
    print_table("Error of the ankle torque's peak", header, rows, method)


if __name__ == "__main__":
    main()

"""Hearing a leg's commands in batches. Waking up for each one would be half of the dashboard's work."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from gait_phase_bringup.dashboard.leg import CUE, Leg
from gait_phase_common.ros.stamps import NS_PER_S, to_ns
from gait_phase_msgs import msg

_LISTENING = QoSProfile(depth=500, reliability=ReliabilityPolicy.BEST_EFFORT)

Columns = tuple[Sequence[Any], ...]  # the outputs' names, and then each quantity


def stamp_s(message: Any) -> float:
    return to_ns(message.header.stamp) / NS_PER_S


def _of_joints(joints: msg.JointCommand) -> Columns:
    return joints.name, joints.effort_nm, joints.position_rad, joints.stiffness_nm_per_rad, joints.damping_nm_s_per_rad


def _of_stimulation(command: msg.StimulationCommand) -> Columns:
    return command.channel, command.intensity


class CommandInbox:
    """`node` must be in no executor. Any thread may `empty` it."""

    def __init__(self, node: Node, leg: Leg) -> None:
        self._leg, self._lock = leg, threading.Lock()
        self._joints, self._stimulation, self._cues = (
            node.create_subscription(message_type, f"{leg.namespace}/command/{topic}", lambda _: None, _LISTENING)
            for message_type, topic in (
                (msg.JointCommand, "joints"),
                (msg.StimulationCommand, "stimulation"),
                (msg.HapticCommand, "haptic"),
            )
        )

    def empty(self) -> None:
        with self._lock:
            self._add(_take_all(self._joints), _of_joints)
            self._add(_take_all(self._stimulation), _of_stimulation)
            for cue in _take_all(self._cues):
                edges = [stamp_s(cue), cue.intensity], [stamp_s(cue) + cue.duration_s, 0.0]
                self._leg.add_commands((CUE,), np.array(edges))

    def _add(self, commands: Sequence[Any], columns_of: Callable[[Any], Columns]) -> None:
        """Those for the same outputs as the last."""
        if not commands or not (outputs := columns_of(commands[-1])[0]):
            return
        rows = []
        for command in commands:
            names, *columns = columns_of(command)
            if names == outputs and all(len(column) == len(names) for column in columns):
                rows.append([stamp_s(command), *(value for output in zip(*columns, strict=True) for value in output)])
        if rows:
            self._leg.add_commands(tuple(map(str, outputs)), np.array(rows))
            self._leg.command = commands[-1]
            self._leg.command_heard.hear()


def _take_all(subscription: Any) -> list[Any]:
    messages = []
    with subscription.handle:
        while taken := subscription.handle.take_message(subscription.msg_type, False):
            messages.append(taken[0])
    return messages

"""What has been heard of one leg. ROS's thread writes it, and the server's read it."""

import math
import time
from collections import deque
from typing import Any

import numpy as np

from exo_controller_bridge.status import OutputStatus
from gait_phase_bringup.dashboard.track import KEPT_S, Track
from gait_phase_bringup.hearing import MOVING_HOLD_S, MOVING_RAD_PER_S, SILENT_S, Statuses
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator.calibration import SensorCalibration
from gait_phase_estimator.estimates import LegState
from gait_phase_estimator.parameters import LEG_NODE_NAME

COLUMN = {name: index for index, name in enumerate(LegState._fields)}
CUE = "cue"
_LEG_NODES = (*(f"{segment}_driver" for segment in SEGMENTS), LEG_NODE_NAME, "bridge")
_RATE_WINDOW_S = 2.0


class Heard:
    def __init__(self) -> None:
        self._heard_s = -math.inf

    def hear(self) -> None:
        self._heard_s = time.monotonic()

    @property
    def ever(self) -> bool:
        return self._heard_s > -math.inf

    @property
    def lately(self) -> bool:
        return time.monotonic() - self._heard_s < SILENT_S


class Sensor:
    def __init__(self) -> None:
        self.heard, self.samples = Heard(), Track(7)  # time, gyro and accel
        self.calibration, self.trusted = SensorCalibration(np.eye(3)), False

    @property
    def rate_hz(self) -> float:
        times_s = self.samples.last(_RATE_WINDOW_S)[:, 0]
        return float((len(times_s) - 1) / np.ptp(times_s)) if self.heard.lately and len(times_s) > 1 else 0.0

    @property
    def is_moving(self) -> bool:
        return self.heard.lately and bool((self.turning_rad_per_s(MOVING_HOLD_S) > MOVING_RAD_PER_S).any())

    def turning_rad_per_s(self, duration_s: float) -> Array:
        return np.linalg.norm(self.samples.last(duration_s)[:, 1:4], axis=1)

    def in_segment_frame(self, rows: Array) -> ImuSeries:
        rotation, bias_rad_per_s, _ = self.calibration
        assert rotation is not None
        return ImuSeries(rows[:, 0], (rows[:, 1:4] - bias_rad_per_s) @ rotation.T, rows[:, 4:] @ rotation.T)


class CommandTrack(Track):
    """After the time, each output has the four values of a `Joint`, or else an intensity."""

    def __init__(self, names: tuple[str, ...] = (), width: int = 1) -> None:
        super().__init__(1 + len(names) * width)
        self.names, self.width = names, width

    def by_output(self, rows: Array) -> dict[str, Array]:
        return {name: rows[:, 1 + n * self.width : 1 + (n + 1) * self.width] for n, name in enumerate(self.names)}

    def outputs_at(self, times_s: Array) -> dict[str, Array]:
        return self.by_output(self.at(times_s, KEPT_S) if self.names == (CUE,) else self.at(times_s))


class Leg:
    def __init__(self, namespace: str) -> None:
        self.namespace = namespace
        self.statuses = Statuses()
        self.sensors = {segment: Sensor() for segment in SEGMENTS}
        self.states, self.commands = Track(len(COLUMN)), CommandTrack()
        self.estimator_heard, self.state_heard, self.command_heard = Heard(), Heard(), Heard()
        self.command: Any = None  # the latest message
        self.output_statuses: deque[tuple[float, OutputStatus]] = deque(maxlen=200)  # each change, with its stamp
        self.bridge_name = ""  # which stays when the bridge falls silent

    @property
    def is_present(self) -> bool:
        return bool(self.statuses.ever_heard() or self.bridge_name) or self.estimator_heard.ever

    @property
    def segments(self) -> list[str]:
        """Those whose sensor has been heard, or that a node waits for."""
        awaited = {status.part for status in self.statuses.ever_heard() if status.is_fresh}
        return [segment for segment, sensor in self.sensors.items() if sensor.heard.ever or segment in awaited]

    @property
    def output_status(self) -> OutputStatus | None:
        changes = list(self.output_statuses)
        return changes[-1][1] if changes else None

    def rig_nodes(self) -> list[str]:
        """The full names of those that were ever heard, and that the launch files start."""
        heard = {status.node for status in self.statuses.ever_heard()}
        return [name for each in _LEG_NODES if (name := f"{self.namespace}/{each}") in heard]

    @property
    def sensor_clock_ahead_s(self) -> float:
        """Of the bridge's clock, which stamps the commands."""
        text = self.statuses.value("output", "sensor_clock_ahead_ms")
        return int(text) / 1000 if text.removeprefix("-").isdecimal() else 0.0

    @property
    def newest_s(self) -> float:
        """The present on the sensors' clock, or NaN if nothing is heard."""
        if self.state_heard.lately and len(rows := self.states.rows):
            return float(rows[-1, 0])
        if self.command_heard.lately and len(rows := self.commands.rows):
            return float(rows[-1, 0]) + self.sensor_clock_ahead_s
        return math.nan

    def add_states(self, rows: Array) -> None:
        if len(rows):
            self.states.add(rows)
            self.state_heard.hear()

    def add_samples(self, segment: str, rows: Array, calibration: SensorCalibration, trusted: bool) -> None:
        sensor = self.sensors[segment]
        sensor.samples.add(rows[np.isfinite(rows).all(axis=1)])
        sensor.calibration, sensor.trusted = calibration, trusted
        sensor.heard.hear()

    def add_output_status(self, stamp_s: float, status: OutputStatus) -> None:
        while self.output_statuses and self.output_statuses[-1][0] > stamp_s:  # time has jumped back
            self.output_statuses.pop()
        self.output_statuses.append((stamp_s, status))

    def add_commands(self, names: tuple[str, ...], rows: Array) -> None:
        width = (rows.shape[1] - 1) // len(names)
        if (names, width) != (self.commands.names, self.commands.width):
            self.commands = CommandTrack(names, width)
        self.commands.add(rows)

"""Publishes a gait signature for each finished bout of one accelerometer."""

import math
import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from sensor_msgs.msg import Imu

from gait_phase_common.errors import InputError
from gait_phase_common.parameters import parameter
from gait_phase_common.ros.diagnostics import ERROR, OK, WARN, Diagnostics, Status
from gait_phase_common.ros.parameters import declare, refuse_misspelt
from gait_phase_common.ros.qos import RELIABLE, SENSOR_SUBSCRIPTION
from gait_phase_common.ros.running import run_node
from gait_phase_common.ros.stamps import NS_PER_S, from_ns
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator.nodes.imu_bytes import read_imu
from gait_phase_estimator.signature import Classifier, Signature, SignatureParameters, compare
from gait_phase_estimator.signature.document import locate, read_signatures
from gait_phase_estimator.signature.result import longest
from gait_phase_estimator.signature.stream import SignatureStream
from gait_phase_msgs.msg import GaitSignature

_HAND_OVER_PERIOD_S = 0.25
_MAX_WAITING_SAMPLES = 100_000
_PROBLEM_SHOWN_S = 10.0  # one that lasts is found again sooner than this


@dataclass(frozen=True)
class SignatureNodeParameters(SignatureParameters):
    sensor: str = parameter("shoe", "Reads SENSOR/imu/data_raw.", choices=(*SEGMENTS, "body"))
    model: str = parameter("", "A model from `gait-phase train signature`; empty for the shipped one.")
    reference: str = parameter("", "A signature.json that each bout is correlated with, such as an earlier visit's.")
    reference_sensor: str = parameter("", "The sensor to take from the reference, where it has several.")
    max_bout_s: float = parameter(
        120.0, "A longer bout is published in pieces of this length.", unit="s", limits=(10.0, 600.0)
    )
    silence_s: float = parameter(2.0, "A sensor silent for this long has ended its bout.", unit="s", limits=(0.5, 600))


class SignatureNode(Node):
    """The subscription only stores samples. A timer hands them to a worker thread and publishes what it finds."""

    def __init__(self, **node_options: Any) -> None:
        super().__init__("gait_signature", **node_options)
        self._settings = settings = declare(self, SignatureNodeParameters)
        refuse_misspelt(self)
        classifier = Classifier.load(Path(settings.model).expanduser() if settings.model else None)
        self._stream = SignatureStream(settings, classifier, settings.max_bout_s)
        self._references = _read_reference(settings)
        self._waiting: deque[tuple[float, ...]] = deque(maxlen=_MAX_WAITING_SAMPLES)
        self._heard_at_s = -math.inf
        self._problem, self._problem_at_s = "", -math.inf
        self._bouts = 0
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._job: Future[list[Signature]] | None = None
        self._publisher = self.create_publisher(GaitSignature, "gait/signature", RELIABLE)
        self._subscription = self.create_subscription(
            Imu, f"{settings.sensor}/imu/data_raw", self._store, SENSOR_SUBSCRIPTION, raw=True
        )
        self.create_timer(_HAND_OVER_PERIOD_S, self._hand_over, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self._diagnostics = Diagnostics(self, self._statuses)

    def destroy_node(self) -> None:
        """Publishes the bout in progress first."""
        self._collect()
        if self.context.ok():
            self._submit(ended=True)
            self._collect()
        self._worker.shutdown()
        super().destroy_node()

    def _store(self, data: bytes) -> None:
        if (reading := read_imu(data)) is None:
            return
        stamp_ns = reading.stamp_ns
        if stamp_ns == 0:
            if self._heard_at_s == -math.inf:
                self._heard_at_s = time.monotonic()
                return  # a clock may really start at zero
            self.get_logger().warning("the samples have no stamps; using their time of arrival", once=True)
            stamp_ns = self.get_clock().now().nanoseconds
        self._waiting.append((stamp_ns / NS_PER_S, *reading.gyro, *reading.accel))
        self._heard_at_s = time.monotonic()

    def _is_silent(self) -> bool:
        return time.monotonic() - self._heard_at_s > self._settings.silence_s

    def _hand_over(self) -> None:
        if self._job is None or self._job.done():
            self._collect()
            self._submit(ended=self._is_silent())

    def _submit(self, ended: bool) -> None:
        samples = [self._waiting.popleft() for _ in range(len(self._waiting))]
        self._job = self._worker.submit(self._analyse, samples, ended)

    def _analyse(self, samples: list[tuple[float, ...]], ended: bool) -> list[Signature]:
        finished = self._stream.extend(np.array(samples).reshape(-1, 7))
        return finished + self._stream.flush() if ended else finished

    def _collect(self) -> None:
        job, self._job = self._job, None
        try:
            finished = job.result() if job else []
        except InputError as error:
            self._problem, self._problem_at_s = f"the sensor {error}", time.monotonic()
            return
        for signature in finished:
            self._bouts += 1
            if self.context.ok():
                self._publisher.publish(self._to_message(signature))

    def _to_message(self, signature: Signature) -> GaitSignature:
        message = GaitSignature(
            start_stamp=from_ns(round(signature.start_s * NS_PER_S)),
            cycle_durations_s=signature.cycle_durations_s.tolist(),
            signature_mps2=signature.signature_mps2.tolist(),
            confidence_band_mps2=signature.confidence_band_mps2.tolist(),
            fourier_a_mps2=signature.fourier_a_mps2.tolist(),
            fourier_b_mps2=signature.fourier_b_mps2.tolist(),
            initial_variance_m2ps4=signature.initial_variance_m2ps4,
            tuned_variance_m2ps4=signature.tuned_variance_m2ps4,
            gait_mode=signature.gait_mode,
            gait_mode_confidence=signature.gait_mode_confidence,
            device_mode=signature.device_mode,
            device_mode_confidence=signature.device_mode_confidence,
            reference_correlation=math.nan,
        )
        message.header.stamp = from_ns(round(signature.end_s * NS_PER_S))
        if self._references:
            alike = [each for each in self._references if each.gait_mode == signature.gait_mode]
            message.reference_correlation = compare(longest(alike or self._references), signature).correlation
        return message

    def _statuses(self) -> list[Status]:
        if time.monotonic() - self._problem_at_s < _PROBLEM_SHOWN_S:
            level, text = ERROR, self._problem
        elif self._is_silent():
            level, text = WARN, f"waiting for {self._subscription.topic_name}"
        else:
            level, text = OK, "receiving"
        return [Status("signature", level, text, {"bouts": self._bouts})]


def _read_reference(settings: SignatureNodeParameters) -> list[Signature]:
    if not settings.reference:
        return []
    path = locate(Path(settings.reference).expanduser())
    stored = read_signatures(path)
    sensor = settings.reference_sensor or (next(iter(stored)) if len(stored) == 1 else "")
    if sensor not in stored:
        raise InputError(f"{path}: set the parameter 'reference_sensor' to one of {', '.join(stored)}")
    return stored[sensor]


def main() -> None:
    run_node(SignatureNode)


if __name__ == "__main__":
    main()

"""The topics that the nodes would have published, and the samples behind them, as a bag."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gait_phase_common.samples import ImuSample
from gait_phase_estimator.estimates import LegUpdate
from gait_phase_recordings import write_bag
from gait_phase_recordings.bags.definitions import TYPE_PREFIX, own_definitions
from gait_phase_recordings.bags.writer import BagWriter


class ResultBag:
    """Give it each sample, and then what that sample brought."""

    def __init__(self, bag: BagWriter) -> None:
        self._bag = bag
        self._time_s = 0.0

    def write_sample(self, sensor: str, sample: ImuSample) -> None:
        if math.isfinite(sample.time_s):
            self._time_s = sample.time_s
            self._bag.write_imu(sensor, sample)

    def write(self, side: str, update: LegUpdate) -> None:
        bag, stamp = self._bag, self._bag.stamp(self._time_s)
        header = bag.types["std_msgs/msg/Header"](stamp, "")

        def send(topic: str, kind: str, **fields: Any) -> None:
            bag.write(f"/{side}/gait/{topic}", self._time_s, bag.types[TYPE_PREFIX + kind](**fields))

        if state := update.state:
            fields = state._asdict()
            del fields["time_s"]
            send("state", "GaitState", header=header, **fields)
            send("discrete_phase", "DiscretePhase", stamp=stamp, phase=state.phase)
        if leg := update.leg:
            send("leg", "LegState", header=header, **dict(zip(leg._fields[1:], leg[1:], strict=True)))
        for time_s, detected_s, event in update.events:
            send("events", "GaitEvent", stamp=bag.stamp(time_s), detected_stamp=bag.stamp(detected_s), event=event)
        if stride := update.stride:
            fields = stride._asdict()
            source = getattr(bag.types[TYPE_PREFIX + "GaitSpeed"], f"SOURCE_{fields.pop('speed_source').upper()}")
            send("stride", "Stride", header=header, start_stamp=bag.stamp(fields.pop("start_s")), **fields)
            send("speed", "GaitSpeed", header=header, speed_mps=stride.speed_mps, source=source)
        if thigh := update.thigh:
            send(
                "phase_variable",
                "PhaseVariable",
                header=header,
                value=thigh.value,
                radius_rad_per_s=thigh.radius_rad_per_s,
                thigh_angle_rad=thigh.angle_rad,
                thigh_rate_rad_per_s=thigh.rate_rad_per_s,
                stopped=thigh.stopped,
            )


@contextmanager
def write_result_bag(path: Path, inputs: Iterable[Path]) -> Iterator[ResultBag]:
    with write_bag(path, own_definitions(), inputs) as bag:
        yield ResultBag(bag)

"""The sensors that have a say at one moment, and what each says."""

from typing import NamedTuple

from gait_phase_estimator import tuning
from gait_phase_estimator.segments import Segment
from gait_phase_estimator.sensor.network import SensorEstimate
from gait_phase_estimator.sensor.pipeline import SensorPipeline


class Witness(NamedTuple):
    """The chances are those that the leg believes. `cycle` is carried on to this moment, and may exceed one."""

    sensor: SensorPipeline
    segment: Segment
    estimate: SensorEstimate
    still: float
    walking: float
    running: float
    cycle: float


def fittest(witnesses: list[Witness], time_s: float) -> list[Witness]:
    """A sensor that has just come back, or that is not trusted, must not hold back another."""
    if tuning.PREFER_TRUSTED:
        ranks = [(each.sensor.trusted, each.sensor.settled_from_s <= time_s) for each in witnesses]
        return [each for each, rank in zip(witnesses, ranks, strict=True) if rank == max(ranks)]
    trusted = [each.sensor for each in witnesses if each.sensor.trusted]
    if any(sensor.settled_from_s <= time_s for sensor in trusted):
        witnesses = [each for each in witnesses if each.sensor.settled_from_s <= time_s]
    if witnesses[0].sensor.trusted:
        return [each for each in witnesses if each.sensor.trusted]
    return witnesses

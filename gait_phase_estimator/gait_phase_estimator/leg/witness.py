"""The sensors that have a say at one moment, and what each says."""

from typing import NamedTuple

from gait_phase_estimator.segments import Segment
from gait_phase_estimator.sensor.mounting.finder import Trust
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


def comparable(witness: Witness, time_s: float) -> bool:
    """Its mounting need only seem right: a sensor that is not yet confirmed can show up one on the other leg."""
    sensor = witness.sensor
    seems_right = sensor.mounting.trust is Trust.PROVISIONAL and witness.estimate.misaligned < 0.5
    return (sensor.trusted or seems_right) and sensor.settled_from_s <= time_s and not sensor.placement.looks_like


def fittest(witnesses: list[Witness], time_s: float) -> list[Witness]:
    """A sensor that is not trusted, or has just come back, must not hold back another."""
    ranks = [(each.sensor.trusted, each.sensor.settled_from_s <= time_s) for each in witnesses]
    best = max(ranks)
    return [each for each, rank in zip(witnesses, ranks, strict=True) if rank == best]

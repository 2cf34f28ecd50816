"""Simulated legs, and the estimator run over them."""

from functools import cache

import numpy as np

from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import Activity, Event, LegEstimator, LegParameters, SensorParameters
from gait_phase_sim import Scenario, parse_bouts, simulate
from gait_phase_tools.evaluation.scoring import score_leg
from gait_phase_tools.results import LegResult

WALK = "stand:2,walk:14@1.2,stand:3"
STATED = LegParameters(**{segment: SensorParameters("xyz") for segment in SEGMENTS})


@cache
def walker(bouts=WALK, seed=0, **scenario):
    return simulate(Scenario(parse_bouts(bouts), **scenario), seed)


def left(simulation, *segments):
    return {segment: simulation.sensors[f"left_{segment}"] for segment in segments}


def in_order(sensors):
    samples = [(segment, sample) for segment in sorted(sensors) for sample in sensors[segment].samples()]
    return sorted(samples, key=lambda item: item[1].time_s)


def feed(samples, leg=None):
    """The result; `result.problems` holds every text that came up, and `result.leg` the estimator."""
    result = LegResult()
    result.leg, result.problems = leg or LegEstimator(), set()
    for number, (segment, sample) in enumerate(samples):
        result.add(result.leg.update(segment, sample))
        if number % 25 == 0:
            result.problems |= {problem.text for problem in result.leg.problems()}
    return result


def estimate(sensors, parameters=None):
    return feed(in_order(sensors), LegEstimator("left", parameters))


def true_events(simulation, from_s=0.0):
    return [
        (event.time_s, event.event) for event in simulation.events if event.side == "left" and event.time_s > from_s
    ]


def scored(result, simulation, from_s=0.0):
    return score_leg(result, true_events(simulation, from_s))


def strikes_s(result):
    return [event.time_s for event in result.events if event.event is Event.HEEL_STRIKE]


def in_gait(result):
    return np.isin(result.column("activity"), [Activity.WALKING, Activity.RUNNING])


def between(result, name, start_s, end_s):
    time_s = result.column("time_s")
    return result.column(name)[(time_s >= start_s) & (time_s < end_s)]


def rows(series, chosen):
    return ImuSeries(series.time_s[chosen], series.gyro[chosen], series.accel[chosen])


def turned(series, rotation, from_s=-np.inf):
    """As a sensor would read that is turned by `rotation`, from some time on."""
    later = (series.time_s >= from_s)[:, None]
    return ImuSeries(
        series.time_s, *(np.where(later, values @ rotation.T, values) for values in (series.gyro, series.accel))
    )

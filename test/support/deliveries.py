"""Simulated transport: when samples reach the host, and what stamps they then get."""

import random
from typing import NamedTuple

import numpy as np

from imu_drivers.reading import Reading
from imu_drivers.timing.stamper import Stamper


class Stamps(NamedTuple):
    """For each delivered sample: when it was taken, its stamp, and when it was published."""

    taken_s: np.ndarray
    stamp_s: np.ndarray
    published_s: np.ndarray
    lost: int


def bunched(taken_s, shortest_s, longest_s, seed=0):
    """Arrival times over a link that delivers all that is waiting, at uneven intervals."""
    generator, delivery_s, arrivals_s = random.Random(seed), taken_s[0], []
    for time_s in taken_s:
        while delivery_s < time_s + 0.001:
            delivery_s += generator.uniform(shortest_s, longest_s)
        arrivals_s.append(delivery_s)
    return np.array(arrivals_s)


def stamp(taken_s, arrivals_s, device_s=None, rate_hz=100.0):
    """Run a Stamper as the driver does: once for each arrival, and every 50 ms in a silence."""
    stamper, stamps_s, published_s = Stamper(rate_hz, top_rate_hz=1000), [], []

    def run(readings, now_s, flush=False):
        for stamp_s, _ in stamper.stamp(readings, now_s, flush):
            stamps_s.append(stamp_s)
            published_s.append(now_s)

    now_s, batch = float(arrivals_s[0]), []
    for number, arrival_s in enumerate(arrivals_s.tolist()):
        if arrival_s > now_s:
            run(batch, now_s)
            for idle_s in np.arange(now_s + 0.05, arrival_s, 0.05):
                run([], float(idle_s))
            now_s, batch = arrival_s, []
        batch.append(Reading((0, 0, 0), (0, 0, 9.8), time_s=None if device_s is None else float(device_s[number])))
    run(batch, now_s, flush=True)
    return Stamps(np.asarray(taken_s), np.array(stamps_s), np.array(published_s), stamper.lost)

"""Two legs with shoes, thighs and bridges in one process, for a long time: no event may be lost, nor memory grow."""

import argparse
import sys
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
from rclpy.serialization import deserialize_message
from rich.console import Console
from rich.progress import track

from bench.common import print_table
from bench.live_rig import RATE_HZ, SENSORS, Processes, Walker, feeding, keep_to_this_computer, runner
from gait_phase_common.ros.qos import RELIABLE
from gait_phase_common.ros.stamps import NS_PER_S, to_ns
from gait_phase_common.vocabulary import SIDES
from gait_phase_estimator import Event, LegEstimator
from gait_phase_msgs import msg
from gait_phase_tools.evaluation.metrics import EventScore, match_events

_BOUTS = "stand:2,walk:20@1.3,walk:15@0.8,stand:3,walk:17@1.6,stand:3"
_STEP_S = 5.0
_WARM_UP_SHARE = 0.2
# A leak of 8 bytes a sample would come to 9 MB in the default run.
_MOST_GROWTH_MB = 2.0

_Events = dict[str, list[tuple[float, int]]]


def _without_ros(walker: Walker, turns: int) -> _Events:
    legs = {side: LegEstimator(side) for side in SIDES}
    places = [name.split("_") for name in SENSORS]
    found: _Events = {side: [] for side in SIDES}
    for turn in range(turns):
        side, segment = places[turn % len(places)]
        found[side] += [(event.time_s, event.event) for event in legs[side].update(segment, walker.sample(turn)).events]
    return found


def _compare(expected: _Events, received: _Events) -> EventScore:
    score = EventScore()
    for side in SIDES:
        for event in Event:
            wanted_s, got_s = (np.array([t for t, kind in one[side] if kind == event]) for one in (expected, received))
            score += match_events(wanted_s, got_s, got_s, np.ones(len(got_s), bool))
    return score


def main(minutes: float = 30.0) -> None:
    keep_to_this_computer()
    walker = Walker(_BOUTS)
    received: _Events = {side: [] for side in SIDES}
    counts: Counter[str] = Counter()
    memory_mb = []

    def on_event(side: str, data: bytes) -> None:
        event = deserialize_message(data, msg.GaitEvent)
        received[side].append(((to_ns(event.stamp) - feeder.origin_ns) / NS_PER_S, event.event))

    with tempfile.TemporaryDirectory() as folder:
        bridge_file = Path(folder, "bridges.yaml")
        bridge_file.write_text("/*/bridge: {ros__parameters: {mode: fes, autostart: true}}\n")
        with Processes([runner(f"params_file:={bridge_file}")]) as processes, feeding(walker) as feeder:
            for side in SIDES:
                feeder.listen(msg.GaitEvent, f"{side}/gait/events", partial(on_event, side), RELIABLE)
                feeder.listen(msg.GaitState, f"{side}/gait/state", lambda _: counts.update(["states"]))
                feeder.listen(
                    msg.StimulationCommand, f"{side}/command/stimulation", lambda _: counts.update(["commands"])
                )
            feeder.wait_for(processes)
            for _ in track(range(max(2, round(minutes * 60 / _STEP_S))), "Walking", console=Console(stderr=True)):
                feeder.feed(_STEP_S)
                memory_mb.append(processes.resident_mb())
            feeder.idle(2.0)

    score = _compare(_without_ros(walker, feeder.turns), received)
    warm_mb = memory_mb[int(_WARM_UP_SHARE * len(memory_mb))]
    growth_mb = memory_mb[-1] - warm_mb
    print_table(
        f"Soak of {len(memory_mb) * _STEP_S / 60:.3g} min: shoes and thighs at {RATE_HZ} Hz (simulated walker)",
        ["Measure", "Result"],
        [
            ["Events that the same samples give without ROS", len(score.errors_s) + score.missed],
            ["Lost", score.missed],
            ["Extra", score.extra],
            ["Gait states, of shoe samples", f"{counts['states']} of {feeder.turns // 2}"],
            ["Commands", counts["commands"]],
            [f"Resident memory after {_WARM_UP_SHARE:.0%} of the run", f"{warm_mb:.1f} MB"],
            ["Its growth from then on", f"{growth_mb:+.2f} MB"],
        ],
    )
    if score.missed or not score.errors_s or growth_mb > _MOST_GROWTH_MB:
        sys.exit(f"failed: no event may be lost, and memory may grow by {_MOST_GROWTH_MB:g} MB at most")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30.0)
    main(**vars(parser.parse_args()))

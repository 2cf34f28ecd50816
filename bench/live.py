"""Latency and CPU of the live nodes against bare rclpy relays, and whether they find the events that files give."""

import argparse
import csv
import io
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rich.console import Console
from sensor_msgs.msg import Imu

from bench.common import DATA, need, print_table
from bench.live_rig import NAMESPACE, RATE_HZ, Processes, Walker, feeding, keep_to_this_computer, runner, stamp_ns_of
from gait_phase_bringup.demo.playing import play
from gait_phase_common.vocabulary import SIDES
from gait_phase_msgs.msg import GaitState
from gait_phase_recordings import recording_name

_WARM_UP_S = 8.0
_SAME_S = 1e-5
_PEER = "relays, with our executor"
_STOCK_PEER = "relays, with `rclpy.spin`"


class Setup(NamedTuple):
    layout: str
    name: str
    commands: list[list[str]]


class Round(NamedTuple):
    latencies_ms: list[float]
    warm_up_worst_ms: float
    cpu_share: float


def _setups(bridge_file: Path) -> list[Setup]:
    setups = []
    for layout, groups in (("a process a node", [[side] for side in SIDES]), ("one process", [list(SIDES)])):
        relays = [[f"{NAMESPACE}/{side}" for side in group] for group in groups]
        setups.append(Setup(layout, _PEER, [["bench.relay", "ours", *legs] for legs in relays]))
        for name, nodes in (("estimators", ["leg_estimator"]), ("estimators and bridges", ["leg_estimator", "bridge"])):
            paths = [f"{side}/{node}" for side in SIDES for node in nodes]
            chosen = paths if len(groups) > 1 else [",".join(paths)]
            setups.append(
                Setup(layout, name, [runner(f"params_file:={bridge_file}", "--only", only) for only in chosen])
            )
        setups.append(Setup(layout, _STOCK_PEER, [["bench.relay", "spin", *legs] for legs in relays]))
    return setups


def _measure(setup: Setup, walker: Walker, seconds: float) -> Round:
    sent_ns: dict[int, int] = {}
    answered_ns: dict[int, int] = {}

    def on_answer(data: bytes) -> None:
        answered_ns[stamp_ns_of(data)] = time.perf_counter_ns()

    def on_send(stamp_ns: int) -> None:
        sent_ns[stamp_ns] = time.perf_counter_ns()

    message_type, topic = (Imu, "shoe/relayed") if setup.name in (_PEER, _STOCK_PEER) else (GaitState, "gait/state")
    with Processes(setup.commands) as processes, feeding(walker) as feeder:
        for side in SIDES:
            feeder.listen(message_type, f"{side}/{topic}", on_answer)
        feeder.wait_for(processes)
        feeder.feed(_WARM_UP_S, on_send)
        warm_ns = max(sent_ns)
        cpu_s, started_s = processes.cpu_s(), time.monotonic()
        feeder.feed(seconds, on_send)
        cpu_share = (processes.cpu_s() - cpu_s) / (time.monotonic() - started_s)
        feeder.idle(1.0)
    latencies_ms = {stamp_ns: (time_ns - sent_ns[stamp_ns]) / 1e6 for stamp_ns, time_ns in answered_ns.items()}
    return Round(
        [latency_ms for stamp_ns, latency_ms in latencies_ms.items() if stamp_ns > warm_ns],
        max((latency_ms for stamp_ns, latency_ms in latencies_ms.items() if stamp_ns <= warm_ns), default=np.nan),
        cpu_share,
    )


def _figures(rounds: Sequence[Round]) -> np.ndarray:
    """The median over the rounds of median latency, 99th percentile and CPU."""
    each = [[*np.percentile(one.latencies_ms or [np.nan], (50, 99)), 100 * one.cpu_share] for one in rounds]
    return np.median(each, axis=0)


def _print_speed(seconds: float, round_count: int) -> None:
    walker = Walker(f"stand:1,walk:{_WARM_UP_S + seconds}")
    rounds = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        bridge_file = Path(folder, "bridges.yaml")
        bridge_file.write_text("/*/bridge: {ros__parameters: {mode: ankle_exo, autostart: true}}\n")
        # In turns, so that a change in the machine's load falls on all alike.
        for setup in _setups(bridge_file) * round_count:
            rounds[setup.layout, setup.name].append(_measure(setup, walker, seconds))
    rows = []
    for (layout, name), own in rounds.items():
        figures = _figures(own)
        median_ratio, _, cpu_ratio = figures / _figures(rounds[layout, _PEER])
        answered = sum(len(one.latencies_ms) for one in own) / (round_count * seconds * RATE_HZ * len(SIDES))
        rows.append(
            [
                layout,
                name,
                *(f"{figure:.2f}" for figure in (figures[0], median_ratio, figures[1])),
                *(f"{figures[2]:.0f}", f"{cpu_ratio:.2f}"),
                f"{max(one.warm_up_worst_ms for one in own):.0f}",
                f"{answered:.1%}",
            ]
        )
    print_table(
        "From a shoe's message to its answer",
        [
            *("Layout", "Nodes", "Median, ms", "Over the relays'", "99th percentile, ms"),
            *("CPU, % of a core", "Over the relays'", f"Worst of the first {_WARM_UP_S:g} s, ms", "Answered"),
        ],
        rows,
        f"A simulated walker's shoes and thighs on two legs at {RATE_HZ} Hz, over DDS; the median of {round_count} "
        "rounds. The relays only pass each message on. Those with our executor show what the estimator adds, and the "
        "ratios are over them; `rclpy.spin` is rclpy as it comes. On a virtual machine the 99th percentile is mostly "
        "the host's stalls.",
    )


def _print_agreement(recording: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        estimate = ["gait-phase", "estimate", str(recording), "--out", folder]
        subprocess.run(estimate, check=True, capture_output=True)
        with Path(folder, recording_name(recording), "events.csv").open(encoding="utf-8") as file:
            from_file = list(csv.DictReader(file))
        legs = play(recording, Console(file=io.StringIO()), Path(folder, "replay.log"), rate=2)
    rows = []
    for side, leg in legs.items():
        wanted = [
            (row["event"], float(row["time_s"]), float(row["detected_s"])) for row in from_file if row["side"] == side
        ]
        same = sum(
            any(event.event.word == word and np.allclose(event[:2], times, 0, _SAME_S) for event in leg.events)
            for word, *times in wanted
        )
        rows.append([side, len(wanted), len(leg.events), same])
    print_table(
        "gaitmap/2x20m (real) through `gait-phase estimate` and through the nodes",
        ["Leg", "Events from the file", "From the nodes", f"The same, to {_SAME_S * 1e6:g} µs"],
        rows,
    )


def main(seconds: float, rounds: int) -> None:
    keep_to_this_computer()
    need("gaitmap")
    _print_speed(seconds, rounds)
    _print_agreement(DATA / "gaitmap" / "2x20m.csv.gz")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10.0, help="measured for each set-up in each round")
    parser.add_argument("--rounds", type=int, default=3)
    main(**vars(parser.parse_args()))

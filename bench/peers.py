"""The stride timer, adaptive-oscillator and gaitmap beside ours, on the same `test` recordings."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bench.common import ROOT, print_table
from bench.legs import Leg, estimate_all, legs, pooled
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import Event, GaitEvent, LegEstimator
from gait_phase_estimator.leg.tracker import signed_difference
from gait_phase_estimator.thigh.angle import TiltFilter
from gait_phase_sim import Scenario, parse_bouts, simulate
from gait_phase_tools.evaluation.metrics import CycleScore
from gait_phase_tools.evaluation.scoring import LegScore, reference_truth, score_leg
from gait_phase_tools.offline.signals import resample
from gait_phase_tools.results import LegResult

# They need different versions of numpy. gaitmap_mad is AGPL, and runs only here, as a program apart.
REQUIREMENTS = {"oscillator": ["adaptive-oscillator==0.2.1"], "strides": ["gaitmap==2.6.0", "gaitmap_mad==2.6.0"]}
TIMER_STRIDES = 3
# Of the two rates of its own sensors, the one at which it finds more strides.
GAITMAP_RATE_HZ = 102.4


def run_peer(name: str, jobs: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    folder = ROOT / ".cache" / f"peer-{name}"
    python, apart = folder / "bin" / "python", {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    if not (folder / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True, env=apart)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *REQUIREMENTS[name]], check=True, env=apart)
        (folder / "installed").touch()
    with tempfile.TemporaryDirectory() as scratch:
        given, taken = Path(scratch, "jobs.json"), Path(scratch, "results.json")
        given.write_text(json.dumps(jobs))
        subprocess.run(
            [python, ROOT / "bench" / "peer_programs" / f"{name}.py", given, taken], check=True, env=apart, cwd=scratch
        )
        return json.loads(taken.read_text())


def reference(leg: Leg) -> list[tuple[float, Event]]:
    return next(iter(leg.references().values()))


def cycle_score(leg: Leg, time_s: Array, cycle: Array, remove_offset: bool = False) -> CycleScore:
    truth = reference_truth(time_s, reference(leg))
    errors = signed_difference(cycle, truth.cycle)[truth.in_stride]
    known = errors[np.isfinite(errors)]
    if remove_offset and len(known):
        known = signed_difference(known, np.angle(np.exp(2j * np.pi * known).sum()) / (2 * np.pi))
    return CycleScore(known.tolist(), [], len(errors))


def stride_timer(result: LegResult) -> Array:
    """Time since heel strike over the mean of the last strides, given our own heel strikes."""
    time_s = result.column("time_s")
    cycle, strides_s, last_s = np.full(len(time_s), np.nan), [], -np.inf
    for happened_s, detected_s, _ in (event for event in result.events if event.event is Event.HEEL_STRIKE):
        strides_s += [happened_s - last_s] * (happened_s - last_s < 3.2)
        last_s, later = happened_s, time_s >= detected_s
        if strides_s:
            cycle[later] = np.minimum((time_s[later] - happened_s) / np.mean(strides_s[-TIMER_STRIDES:]), 0.999)
    return cycle


def oscillator_job(thigh: ImuSeries) -> dict[str, Any]:
    tilt, start_s = TiltFilter(1.0), thigh.time_s[0] - 1 / thigh.rate_hz
    return {"rows": [(sample.time_s - start_s, tilt.update(sample), -sample.gyro[1]) for sample in thigh.samples()]}


def shown(score: CycleScore) -> str:
    figures = score.summary()
    return f"{figures['rmse_percent']:.1f} ({100 * figures['coverage']:.0f})" if score.errors else ""


def shoe_table(shoes: list[Leg]) -> None:
    results = estimate_all({"shoe": leg.sensors["shoe"]} for leg in shoes)
    evens = [resample(leg.sensors["shoe"], GAITMAP_RATE_HZ) for leg in shoes]
    found = run_peer(
        "strides", [{"rate_hz": GAITMAP_RATE_HZ, "gyro": e.gyro.tolist(), "accel": e.accel.tolist()} for e in evens]
    )
    scores = []
    for leg, result, even, events in zip(shoes, results, evens, found, strict=True):
        start_s = even.time_s[0]
        offline = [
            GaitEvent(start_s + t, np.nan, Event[name.upper()]) for name, times_s in events.items() for t in times_s
        ]
        timer = LegScore(cycle=cycle_score(leg, result.column("time_s"), stride_timer(result)))
        three = [score_leg(result, reference(leg)), timer, score_leg(LegResult(events=offline), reference(leg))]
        scores.append(((leg.group,), np.array(three)))
    rows = [
        (
            *key,
            shown(ours.cycle),
            shown(timer.cycle),
            *(f"{one.events[Event.HEEL_STRIKE].f1:.3f}" for one in (ours, offline)),
        )
        for key, (ours, timer, offline) in pooled(scores, lambda: np.array([LegScore()] * 3))
    ]
    header = ("Set", "Cycle: ours", "Stride timer", "Heel strike F1: ours", "gaitmap, offline")
    print_table("Shoe: cycle RMSE (and coverage) in %, and events", header, rows)


def thigh_table(thighs: list[Leg]) -> None:
    results = estimate_all({"thigh": leg.sensors["thigh"]} for leg in thighs)
    peers = run_peer("oscillator", [oscillator_job(leg.sensors["thigh"]) for leg in thighs])
    scores = []
    for leg, result, peer in zip(thighs, results, peers, strict=True):
        theirs = cycle_score(leg, leg.sensors["thigh"].time_s, np.array(peer["cycle"]), remove_offset=True)
        scores.append(((leg.group,), np.array([score_leg(result, reference(leg)).cycle, theirs])))
    rows = [(*key, *map(shown, pair)) for key, pair in pooled(scores, lambda: np.array([CycleScore()] * 2))]
    print_table("Thigh: cycle RMSE (and coverage), %", ("Set", "Ours", "adaptive-oscillator, its offset removed"), rows)


def own_cost_s(walk: dict[str, ImuSeries], names: Sequence[str]) -> float:
    samples = sorted(((name, one) for name in names for one in walk[name].samples()), key=lambda item: item[1].time_s)
    estimator, started_s = LegEstimator(), time.process_time()
    for name, sample in samples:
        estimator.update(name, sample)
    return time.process_time() - started_s


def cost_table() -> None:
    """The least of several runs over one simulated 100 Hz walk. They take turns, since a machine's pace wanders."""
    sensors = simulate(Scenario(parse_bouts("walk:40")), 0).sensors
    walk = {segment: sensors[f"left_{segment}"] for segment in SEGMENTS}
    job, choices = oscillator_job(walk["thigh"]), (*((segment,) for segment in SEGMENTS), ("shoe", "thigh"), SEGMENTS)
    rounds_s = [
        [run_peer("oscillator", [job])[0]["cost_s"], *(own_cost_s(walk, names) for names in choices)] for _ in range(5)
    ]
    peer_s, *own_s = np.min(rounds_s, axis=0)
    rows = [(" + ".join(names), f"{cost_s / peer_s:.2f}") for names, cost_s in zip(choices, own_s, strict=True)]
    print_table("Cost of a leg's whole update", ("Sensors", "Over adaptive-oscillator's, for one thigh"), rows)


def main() -> None:
    labelled = [leg for leg in legs(split="test") if not leg.row["activity"].startswith("stairs") and leg.references()]
    cost_table()
    shoe_table([leg for leg in labelled if "shoe" in leg.sensors])
    thigh_table([leg for leg in labelled if "thigh" in leg.sensors])


if __name__ == "__main__":
    main()

"""The stride timer, adaptive-oscillator and gaitmap beside ours, against references that are not our own."""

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
from bench.gait import event_cells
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
GAITMAP_FROM_HZ = 100.0
OSCILLATOR_SETTLES_S = 20.0
ABOUT = ("Set", "Reference", "People")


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


def cycle_cells(score: CycleScore) -> tuple[str, str]:
    figures = score.summary()
    return (f"{figures['rmse_percent']:.1f}", f"{100 * figures['coverage']:.0f}") if score.errors else ("", "")


def about(own: Sequence[Leg]) -> tuple[str, str, int]:
    return own[0].group, own[0].row["reference"], len({leg.row["subject"] for leg in own})


def by_group(chosen: Sequence[Leg]) -> list[list[Leg]]:
    return [own for _, own in pooled((((leg.group,), [leg]) for leg in chosen), list)]


def gaitmap_score(shoes: Sequence[Leg]) -> LegScore:
    rate_hz = float(shoes[0].row["rate_hz"])
    evens = [resample(leg.sensors["shoe"], rate_hz) for leg in shoes]
    jobs = [
        {"side": leg.side, "rate_hz": rate_hz, "gyro": even.gyro.tolist(), "accel": even.accel.tolist()}
        for leg, even in zip(shoes, evens, strict=True)
    ]
    total = LegScore()
    for leg, even, events in zip(shoes, evens, run_peer("strides", jobs), strict=True):
        found = [(even.time_s[0] + at_s, Event[name.upper()]) for name, times_s in events.items() for at_s in times_s]
        total += score_leg(LegResult(events=[GaitEvent(at_s, np.nan, event) for at_s, event in found]), reference(leg))
    return total


def shoe_tables(shoes: list[Leg]) -> None:
    timer_rows, event_rows = [], []
    for own in by_group(shoes):
        pairs = list(zip(own, estimate_all({"shoe": leg.sensors["shoe"]} for leg in own), strict=True))
        ours = sum((score_leg(result, reference(leg)) for leg, result in pairs), LegScore())
        timer = sum((cycle_score(leg, one.column("time_s"), stride_timer(one)) for leg, one in pairs), CycleScore())
        timer_rows.append((*about(own), *cycle_cells(ours.cycle), *cycle_cells(timer)))
        if own[0].row["activity"] == "walk" and float(own[0].row["rate_hz"]) >= GAITMAP_FROM_HZ:
            scores = (ours, gaitmap_score(own))
            event_rows.append(
                (*about(own), *(cell for one in scores for cell in event_cells(one.events[Event.HEEL_STRIKE])))
            )
    method = (
        "gaitmap 2.6 runs the pipeline of its authors' example: alignment to gravity, each foot's body frame, stride "
        "segmentation and `RamppEventDetection`. The segmentation is `ConstrainedBarthDtw`, which finds more strides "
        "here than `BarthDtw`. It gets only what it was made for: walking, at 100 Hz or more. It works offline, on "
        "whole strides, so it misses the first and last steps by design; the short `agora` pieces have more of those."
    )
    header = ("Our F1", "Our error, ms", "gaitmap's F1", "gaitmap's error, ms")
    print_table("Heel strikes from a shoe", (*ABOUT, *header), event_rows, method)
    method = (
        "The timer divides the time since our own heel strike by the mean of the last three strides. Coverage here is "
        "of whole reference strides."
    )
    header = ("Our error, %", "Our coverage, %", "Timer's error, %", "Timer's coverage, %")
    print_table("The cycle from a shoe, beside a stride timer", (*ABOUT, *header), timer_rows, method)


def settled_score(leg: Leg, time_s: Array, cycle: Array) -> CycleScore:
    late = time_s > reference(leg)[0][0] + OSCILLATOR_SETTLES_S
    return cycle_score(leg, time_s[late], cycle[late], remove_offset=True) if late.any() else CycleScore()


def thigh_table(thighs: list[Leg]) -> None:
    rows = []
    for own in by_group(thighs):
        results = estimate_all({"thigh": leg.sensors["thigh"]} for leg in own)
        ours = sum(
            (score_leg(result, reference(leg)).cycle for leg, result in zip(own, results, strict=True)), CycleScore()
        )
        whole, ours_settled, settled = CycleScore(), CycleScore(), CycleScore()
        peers = run_peer("oscillator", [oscillator_job(leg.sensors["thigh"]) for leg in own])
        for leg, result, peer in zip(own, results, peers, strict=True):
            time_s, cycle = leg.sensors["thigh"].time_s, np.array(peer["cycle"])
            whole += cycle_score(leg, time_s, cycle, remove_offset=True)
            settled += settled_score(leg, time_s, cycle)
            ours_settled += settled_score(leg, result.column("time_s"), result.column("cycle"))
        rows.append((*about(own), *(cycle_cells(score)[0] for score in (ours, whole, ours_settled, settled))))
    method = (
        "adaptive-oscillator 0.2.1 gets the thigh's angle and rate at its defaults, and its offset is removed for "
        "each walk; ours is not. An oscillator must lock on first, so the last two columns are the fair ones: both "
        "are scored from 20 s on with the offset removed. They are empty where the walks are shorter. `aries` is its "
        "authors' own recording; its events come from a rule on a separate gyro, not from our labeller."
    )
    header = ("Our error, %", "Oscillator's error, %", "Ours, settled, %", "Oscillator's, settled, %")
    print_table("The cycle from a thigh", (*ABOUT, *header), rows, method)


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
    method = "Processor time for a simulated walk at 100 Hz, the least of five turns."
    print_table("Cost of a leg's whole update", ("Sensors", "Over adaptive-oscillator's, for one thigh"), rows, method)


def main() -> None:
    labelled = [leg for leg in legs(split="test") if not leg.row["activity"].startswith("stairs") and leg.measured]
    shoe_tables([leg for leg in labelled if "shoe" in leg.sensors])
    thigh_table([leg for leg in labelled if "thigh" in leg.sensors])
    cost_table()


if __name__ == "__main__":
    main()

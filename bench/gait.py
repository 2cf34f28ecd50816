"""A leg's whole estimate on `test` people, with no mounting stated: cycle, events, speed, activity and confidence."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.spatial.transform import Rotation

from bench.common import print_table
from bench.legs import Leg, estimate, estimate_all, legs, pooled
from gait_phase_estimator import Activity, Event, Phase
from gait_phase_estimator.leg.tracker import signed_difference
from gait_phase_sim import Scenario, parse_bouts, simulate
from gait_phase_tools.evaluation.metrics import CycleScore, rms
from gait_phase_tools.evaluation.scoring import LegScore, Reference, reference_truth, score_leg
from gait_phase_tools.offline.alignment import rotated
from gait_phase_tools.results import LegResult

Run = tuple[Leg, str, LegResult]
LARGE_ERROR = 0.1
FIDGETS = "stand:5,shift:15,tap:15,swing:15,sit:10,seated-tap:15,seated-swing:15,seated-handle:10"


def on_level(leg: Leg) -> bool:
    return not leg.row["activity"].startswith("stairs")


def covered(result: LegResult, reference: Reference) -> np.ndarray:
    """Samples with a cycle, and all samples, from each bout's first toe off to its last heel strike."""
    truth = reference_truth(result.column("time_s"), reference)
    walking = truth.in_stride | (truth.phase == Phase.SWING)
    return np.array([np.isfinite(result.column("cycle"))[walking].sum(), walking.sum()])


def cycle_tables(runs: list[Run]) -> None:
    cases = [
        ((sensors, leg.group, name), result, events)
        for leg, sensors, result in runs
        if on_level(leg)
        for name, events in leg.references().items()
    ]
    scores = pooled(((key, score_leg(result, events)) for key, result, events in cases), LegScore)
    coverage = dict(pooled(((key, covered(result, events)) for key, result, events in cases), lambda: np.zeros(2)))
    rows = []
    for key, score in scores:
        cycle, strike, toe_off = (
            score.cycle.summary(),
            *(score.events[e].summary() for e in (Event.HEEL_STRIKE, Event.TOE_OFF)),
        )
        events = [
            f"{e['f1']:.3f}, {e['mean_absolute_error_ms']:.0f}" if e["matched"] else "" for e in (strike, toe_off)
        ]
        share = f"{100 * coverage[key][0] / coverage[key][1]:.1f}"
        rows.append((*key, f"{cycle['rmse_percent']:.1f}", f"{cycle['bias_percent']:+.1f}", share, *events))
    header = (
        "Sensors",
        "Set",
        "Reference",
        "RMSE, %",
        "Bias, %",
        "Coverage, %",
        "Heel strike: F1, MAE in ms",
        "Toe off",
    )
    print_table("Cycle and events", header, rows)


def confidence_table(runs: list[Run]) -> None:
    """Once the mounting is confirmed, since until then the confidence is capped whatever the error."""
    total = CycleScore()
    for leg, sensors, result in runs:
        if on_level(leg) and "+" not in sensors and (references := leg.references()):
            first = int(np.argmax(result.column("confidence") > 0.2))
            total += score_leg(LegResult(result.states[first:]), next(iter(references.values()))).cycle
    errors, confidences = np.abs(total.errors), np.array(total.confidences)
    tenths = np.array_split(np.argsort(confidences), 10)
    rows = []
    for name, part in (
        ("Lowest tenth", tenths[0]),
        ("Second", tenths[1]),
        ("Third to fifth", np.concatenate(tenths[2:5])),
        ("Upper half", np.concatenate(tenths[5:])),
    ):
        large = (errors[part] > LARGE_ERROR).sum() / (errors > LARGE_ERROR).sum()
        rows.append(
            (
                name,
                f"{confidences[part].min():.2f} to {confidences[part].max():.2f}",
                f"{100 * rms(errors[part]):.1f}",
                f"{100 * large:.0f}",
            )
        )
    print_table("Error against confidence", ("Samples", "Confidence", "RMSE, %", "Share of errors over 10 %, %"), rows)


def mid_walk_speed_mps(result: LegResult) -> float:
    """The median over the middle third of the strides, where the markers measured."""
    speeds_mps = [stride.speed_mps for stride in result.strides]
    edge = len(speeds_mps) // 3
    known = [speed for speed in speeds_mps[edge : len(speeds_mps) - edge] if np.isfinite(speed)]
    return float(np.median(known)) if known else np.nan


def speed_table(runs: list[Run], simulated: str = "shoe") -> None:
    errors = [
        ((sensors, leg.group), [mid_walk_speed_mps(result) - float(leg.row["speed_mps"])])
        for leg, sensors, result in runs
        if leg.row["speed_mps"] and "+" not in sensors
    ]
    for seed, (gait, speed_mps) in enumerate(
        [*(("walk", v) for v in np.linspace(0.4, 1.9, 10)), *(("run", v) for v in np.linspace(2, 5.5, 10))]
    ):
        sensors = simulate(Scenario(parse_bouts(f"stand:2,{gait}:15@{speed_mps:.2f}"), 200), seed).sensors
        errors.append(
            (
                (simulated, f"simulated at 200 Hz, {gait}"),
                [mid_walk_speed_mps(estimate({simulated: sensors[f"left_{simulated}"]})) - round(speed_mps, 2)],
            )
        )
    rows = []
    for key, values in pooled(errors, list):
        known = np.array(values)[np.isfinite(values)]
        rows.append((*key, f"{len(known)} of {len(values)}", f"{rms(known):.3f}", f"{known.mean():+.3f}"))
    print_table("Speed of each walk, m/s", ("Sensor", "Set", "Walks with a speed", "RMSE", "Bias"), rows)


def activity_counts(result: LegResult, mask: np.ndarray | slice = slice(None)) -> Counter[object]:
    time_s = result.column("time_s")[mask]
    strikes_s = [event.detected_s for event in result.events if event.event is Event.HEEL_STRIKE]
    return Counter(
        [*map(Activity, result.column("activity")[mask]), *["strikes"] * int(np.isin(strikes_s, time_s).sum())]
    )


def activity_table(runs: list[Run]) -> None:
    cases = []
    for leg, sensors, result in runs:
        if leg.row["activity"] == "stand_walk" and "+" not in sensors:
            shoe = leg.sensors["shoe"]
            quiet = maximum_filter1d(np.linalg.norm(shoe.gyro, axis=1), round(3 * shoe.rate_hz)) < 2
            cases.append(
                (
                    (sensors, f"{leg.row['set']}, standing"),
                    activity_counts(result, np.interp(result.column("time_s"), shoe.time_s, quiet) > 0.5),
                )
            )
        elif leg.row["set"] in ("motionsense", "fuzzylabs", "gaitmap", "movingreality"):
            cases.append(((sensors, leg.group), activity_counts(result)))
    print_activities(cases, ("shoe", "thigh"))


def print_activities(cases: list[tuple[tuple[str, ...], Counter[object]]], fidgeting: Sequence[str]) -> None:
    for seed in range(10):
        simulated = simulate(Scenario(parse_bouts(FIDGETS)), seed).sensors
        cases += [
            ((segment, "simulated fidgeting"), activity_counts(estimate({segment: simulated[f"left_{segment}"]})))
            for segment in fidgeting
        ]
    shown = (Activity.STILL, Activity.WALKING, Activity.RUNNING, Activity.OTHER)
    rows = []
    for key, total in pooled(cases, Counter):
        samples = total.total() - total["strikes"]
        rows.append((*key, *(f"{100 * total[activity] / samples:.1f}" for activity in shown), total["strikes"]))
    print_table(
        "Activity, % of samples", ("Sensor", "Set", *(activity.word for activity in shown), "Heel strikes"), rows
    )


def rotation_table(runs: list[Run]) -> None:
    """Each recording under a random rotation, from its fifth heel strike on. A sample with no cycle counts apart."""
    chosen = [run for run in runs if "+" not in run[1] and on_level(run[0]) and run[0].references()]
    rotations = Rotation.from_quat(np.random.default_rng(0).normal(size=(len(chosen), 4))).as_matrix()
    turned = estimate_all(
        {segment: rotated(leg.sensors[segment], rotation)}
        for (leg, segment, _), rotation in zip(chosen, rotations, strict=True)
    )
    sums = []
    for (leg, segment, upright), result in zip(chosen, turned, strict=True):
        events = next(iter(leg.references().values()))
        strikes_s = [time_s for time_s, event in events if event is Event.HEEL_STRIKE]
        time_s = result.column("time_s")
        truth = reference_truth(time_s, events)
        scored = truth.in_stride & (time_s > (strikes_s[4] if len(strikes_s) > 4 else np.inf))
        errors = np.array([signed_difference(one.column("cycle"), truth.cycle)[scored] for one in (upright, result)])
        sums.append(
            (
                (segment, leg.group),
                np.array([*np.nansum(errors**2, axis=1), *np.isfinite(errors).sum(axis=1), scored.sum()]),
            )
        )
    rows = [
        (
            *key,
            *(f"{100 * np.sqrt(total[i] / total[2 + i]):.1f} ({100 * total[2 + i] / total[4]:.0f})" for i in range(2)),
        )
        for key, total in pooled(sums, lambda: np.zeros(5))
        if total[4]
    ]
    print_table(
        "Cycle RMSE (and coverage) after four strides, %", ("Sensor", "Set", "In our frame", "Turned at random"), rows
    )


def main() -> None:
    cases = [
        (leg, names)
        for leg in legs(split="test")
        for names in (("shoe",), ("thigh",), ("shoe", "thigh"))
        if set(names) <= set(leg.sensors)
    ]
    results = estimate_all({name: leg.sensors[name] for name in names} for leg, names in cases)
    runs = [(leg, " + ".join(names), result) for (leg, names), result in zip(cases, results, strict=True)]
    for table in (cycle_tables, confidence_table, speed_table, activity_table, rotation_table):
        table(runs)


if __name__ == "__main__":
    main()

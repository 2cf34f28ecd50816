"""A leg's whole estimate on `test` people, with no mounting stated: cycle, events, speed, activity and confidence."""

from collections import Counter, defaultdict

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.spatial.transform import Rotation

from bench.common import DAILY_LIFE, need, print_table
from bench.legs import LABELLER, SHANK_SETS, Leg, estimate, estimate_all, legs, pooled
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import Activity, Event, Phase
from gait_phase_estimator.leg.tracker import signed_difference
from gait_phase_sim import Scenario, parse_bouts, simulate
from gait_phase_tools.evaluation.metrics import CycleScore, EventScore, rms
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


def is_independent(reference: str) -> bool:
    return reference != LABELLER and "model-labelled" not in reference


def scored(runs: list[Run]) -> list[tuple[Leg, str, str, LegScore, np.ndarray]]:
    """Each level run against its best reference: the leg, sensors, reference, score and coverage."""
    return [
        (leg, sensors, name, score_leg(result, events), covered(result, events))
        for leg, sensors, result in runs
        if on_level(leg)
        for name, events in list(leg.references().items())[:1]
    ]


def people_table(runs: list[Run]) -> None:
    """A person counts once for a sensor, in the first set that has them: the `grouvel` sets are the same passes."""
    scores: dict[tuple[str, str], dict[str, LegScore]] = defaultdict(lambda: defaultdict(LegScore))
    references, sets = defaultdict(set), {}
    for leg, sensors, reference, score, _ in scored(runs):
        person = leg.row["subject"]
        if "+" not in sensors and "run" not in leg.row["activity"]:
            key = sensors, "independent" if is_independent(reference) else "model-labelled"
            if sets.setdefault((sensors, person), leg.row["set"]) == leg.row["set"]:
                scores[key][person] += score
                references[key].add(reference.split(" (")[0])
    rows = []
    for key in sorted(scores, key=lambda key: (key[1], SEGMENTS.index(key[0]))):
        errors = [score.cycle.summary()["rmse_percent"] for score in scores[key].values()]
        strikes = [score.events[Event.HEEL_STRIKE].summary() for score in scores[key].values()]
        f1, error_ms = (np.median([each[name] for each in strikes]) for name in ("f1", "mean_absolute_error_ms"))
        reference = f"{key[1].capitalize()}: {', '.join(sorted(references[key]))}"
        figures = f"{np.median(errors):.1f}", f"{max(errors):.1f}", f"{f1:.3f}", f"{error_ms:.0f}"
        rows.append((key[0].capitalize(), reference, len(errors), *figures))
    header = ("Sensor", "Reference", "People", "Cycle error, %", "Worst person, %", "Heel strike F1", "Its error, ms")
    method = (
        "Level walking, healthy and impaired, with no mounting stated. Each figure is the median over people. The "
        "cycle's error is a circular RMSE, with no offset removed, against a line between the reference's heel "
        "strikes. Events match within 150 ms, and their error is the mean absolute one."
    )
    print_table("Pooled over people", header, rows, method)


def sets_table(runs: list[Run]) -> None:
    cases = [((sensors, leg.group, name), leg, *rest) for leg, sensors, name, *rest in scored(runs)]
    people = dict(pooled(((key, [leg.row["subject"]]) for key, leg, _, _ in cases), list))
    coverage = dict(pooled(((key, counts) for key, _, _, counts in cases), lambda: np.zeros(2)))
    rows = []
    for key, score in pooled(((key, score) for key, _, score, _ in cases), LegScore):
        cycle = score.cycle.summary()
        share = f"{100 * coverage[key][0] / coverage[key][1]:.1f}"
        events = [cell for event in (Event.HEEL_STRIKE, Event.TOE_OFF) for cell in event_cells(score.events[event])]
        figures = f"{cycle['rmse_percent']:.1f}", f"{cycle['bias_percent']:+.1f}", share, *events
        rows.append((*key, len(set(people[key])), *figures))
    header = ("Sensors", "Set", "Reference", "People", "Cycle error, %", "Bias, %", "Coverage, %")
    header += ("Heel strike F1", "Its error, ms", "Toe off F1", "Its error, ms")
    method = (
        "Coverage is the share of samples with a cycle, from each walk's first toe off to its last heel strike. The "
        "insoles put heel strike 35 ms after motion capture would, which alone is 3 % of a walking stride. Foot "
        "switches put toe off some 70 ms early. The signals of `grouvel_virtual` are computed from its markers."
    )
    print_table("Each set", header, rows, method)


def event_cells(score: EventScore) -> tuple[str, str]:
    figures = score.summary()
    return (f"{figures['f1']:.3f}", f"{figures['mean_absolute_error_ms']:.0f}") if figures["matched"] else ("", "")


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
    header = ("Samples", "Confidence", "Cycle error, %", "Share of all errors over 10 %, %")
    print_table("Error against confidence", header, rows, "Each sensor alone, once its mounting is confirmed.")


def mid_walk_speed_mps(result: LegResult) -> float:
    """The median over the middle third of the strides, where the markers measured."""
    speeds_mps = [stride.speed_mps for stride in result.strides]
    edge = len(speeds_mps) // 3
    known = [speed for speed in speeds_mps[edge : len(speeds_mps) - edge] if np.isfinite(speed)]
    return float(np.median(known)) if known else np.nan


def speed_table(runs: list[Run]) -> None:
    errors = [
        ((sensors, leg.group), [mid_walk_speed_mps(result) - float(leg.row["speed_mps"])])
        for leg, sensors, result in runs
        if leg.row["speed_mps"] and "+" not in sensors
    ]
    for seed, (gait, speed_mps) in enumerate(
        [*(("walk", v) for v in np.linspace(0.4, 1.9, 10)), *(("run", v) for v in np.linspace(2, 5.5, 10))]
    ):
        sensors = simulate(Scenario(parse_bouts(f"stand:2,{gait}:15@{speed_mps:.2f}"), 200), seed).sensors
        for segment in ("shoe", "shank"):
            found_mps = mid_walk_speed_mps(estimate({segment: sensors[f"left_{segment}"]}))
            errors.append(((segment, f"simulated at 200 Hz, {gait}"), [found_mps - round(speed_mps, 2)]))
    rows = []
    for key, values in pooled(errors, list):
        known = np.array(values)[np.isfinite(values)]
        rows.append((*key, f"{len(known)} of {len(values)}", f"{rms(known):.3f}", f"{known.mean():+.3f}"))
    method = (
        "The median over the middle third of each walk's strides, with no calibration, against markers (`grouvel`, 5 "
        "people), a treadmill (`aries`, 1 person) or the simulator."
    )
    print_table("Speed", ("Sensor", "Set", "Walks with a speed", "RMSE, m/s", "Bias, m/s"), rows, method)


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
    for seed in range(10):
        simulated = simulate(Scenario(parse_bouts(FIDGETS)), seed).sensors
        cases += [
            ((segment, "simulated fidgeting"), activity_counts(estimate({segment: simulated[f"left_{segment}"]})))
            for segment in SEGMENTS
        ]
    shown = (Activity.STILL, Activity.WALKING, Activity.RUNNING, Activity.OTHER)
    rows = []
    for key, total in pooled(cases, Counter):
        samples = total.total() - total["strikes"]
        rows.append((*key, *(f"{100 * total[activity] / samples:.1f}" for activity in shown), total["strikes"]))
    method = (
        "In % of samples. Each recording is whole, with any standing and level walking around its named activity. "
        "Stairs should be `other`. `motionsense` is a loose phone in a pocket, taken as a thigh sensor."
    )
    print_table("Activity", ("Sensor", "Set", *(activity.word for activity in shown), "Heel strikes"), rows, method)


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
                (segment,),
                np.array([*np.nansum(errors**2, axis=1), *np.isfinite(errors).sum(axis=1), scored.sum()]),
            )
        )
    rows = []
    for key, total in pooled(sums, lambda: np.zeros(5)):
        errors, coverages = 100 * np.sqrt(total[:2] / total[2:4]), 100 * total[2:4] / total[4]
        rows.append((*key, f"{errors[1] - errors[0]:+.2f}", f"{coverages[1] - coverages[0]:+.1f}"))
    method = "What a random rotation of each recording changes, from its fifth heel strike on, over all the sets above."
    print_table("Any mounting", ("Sensor", "Cycle error, points", "Coverage, points"), rows, method)


def main() -> None:
    need(*SHANK_SETS)
    cases = [
        (leg, names)
        for leg in legs(split="test")
        for names in (("shoe",), ("thigh",), ("shoe", "thigh"))
        if set(names) <= set(leg.sensors)
    ]
    for name in SHANK_SETS:
        own = [leg for leg in legs(DAILY_LIFE, split="test", set=name) if {"shoe", "shank"} <= set(leg.sensors)]
        cases += [(leg, names) for leg in own for names in (("shank",), SEGMENTS) if set(names) <= set(leg.sensors)]
    results = estimate_all({name: leg.sensors[name] for name in names} for leg, names in cases)
    runs = [(leg, " + ".join(names), result) for (leg, names), result in zip(cases, results, strict=True)]
    for table in (people_table, sets_table, confidence_table, speed_table, activity_table, rotation_table):
        table(runs)


if __name__ == "__main__":
    main()

"""A shank beside the shoe of the same leg, and sensors given as the wrong segment, on `test` people."""

from collections import Counter

from joblib import Parallel, delayed

from bench.common import DAILY_LIFE, DATA, need, print_table
from bench.gait import activity_counts, cycle_tables, print_activities, rotation_table, speed_table
from bench.legs import Leg, estimate_all, legs, pooled
from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import LegEstimator
from gait_phase_estimator.sensor.placement import MISPLACED

_SETS = ("movingreality_shank", "stanford_shank", "grouvel_shank", "grouvel_virtual")
_WATCHED_S = 20.0


def start_of(series: ImuSeries) -> ImuSeries:
    rows = series.time_s < series.time_s[0] + _WATCHED_S
    return ImuSeries(series.time_s[rows], series.gyro[rows], series.accel[rows])


def watch(series: ImuSeries, worn: str, given: str) -> Counter[str]:
    leg, counts = LegEstimator(), Counter(legs=1)
    for number, sample in enumerate(series.samples()):
        state = leg.update(given, sample).state
        if state and state.activity.word != "still":
            counts.update(moving=1, confident=state.confidence >= 0.3)
        causes = [problem.cause for problem in leg.problems() if MISPLACED in problem.cause] if number % 10 == 0 else []
        if causes:
            counts["accused"], counts["named"] = 1, f"{MISPLACED} {worn}" in causes[0]
    return counts


def placement_table(walks: list[Leg]) -> None:
    """Two legs of each person and activity."""
    taken: Counter[tuple[str, ...]] = Counter()
    cases = []
    for leg in walks:
        for worn in leg.sensors:
            taken[key := (worn, leg.group, leg.row["subject"])] += 1
            cases += [(leg, worn, given) for given in SEGMENTS if taken[key] <= 2]
    watched = Parallel(-1)(delayed(watch)(start_of(leg.sensors[worn]), worn, given) for leg, worn, given in cases)
    totals = dict(
        pooled(
            (((worn, leg.row["set"], given), one) for (leg, worn, given), one in zip(cases, watched, strict=True)),
            Counter,
        )
    )
    rows = []
    for worn, name in dict.fromkeys(key[:2] for key in totals):
        cells = {given: totals[worn, name, given] for given in SEGMENTS}
        shown = [
            f"{one['accused' if given == worn else 'named']} ({100 * one['confident'] / one['moving']:.0f})"
            for given, one in cells.items()
        ]
        rows.append((worn, name, cells[worn]["legs"], *shown))
    header = ("Worn on", "Set", "Legs", *(f"Given as {segment}" for segment in SEGMENTS))
    print_table(
        f"Legs called misplaced in their first {_WATCHED_S:g} s (and % of motion with confidence)", header, rows
    )


def main() -> None:
    need(*_SETS, "ryu", "aries", "sfu", "hugadb")
    walks = [leg for name in _SETS for leg in legs(DAILY_LIFE, split="test", set=name) if "shank" in leg.sensors]
    cases = [
        (leg, names)
        for leg in walks
        for names in (("shank",), ("shoe",), SEGMENTS)
        if {"shoe", *names} <= set(leg.sensors)
    ]
    results = estimate_all({name: leg.sensors[name] for name in names} for leg, names in cases)
    runs = [(leg, " + ".join(names), result) for (leg, names), result in zip(cases, results, strict=True)]
    cycle_tables(runs)
    shanks = [run for run in runs if run[1] == "shank"]
    speed_table(shanks, "shank")
    rotation_table(shanks)

    days = [leg for leg in legs(DAILY_LIFE, set="sfu") if leg.side == "left"]
    results = estimate_all({"shank": leg.sensors["shank"]} for leg in days)
    print_activities(
        [(("shank", leg.group), activity_counts(one)) for leg, one in zip(days, results, strict=True)], ["shank"]
    )

    others = [leg for name in ("ryu", "aries") for leg in legs(DATA, split="test", set=name)]
    others += [leg for leg in days if leg.row["activity"] == "level"]
    others += legs(DAILY_LIFE, set="hugadb", activity="level run")
    placement_table([leg for leg in walks if leg.row["activity"] == "walk"] + others)


if __name__ == "__main__":
    main()

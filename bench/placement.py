"""Sensors given as the wrong segment, on `test` people."""

from collections import Counter

from joblib import Parallel, delayed

from bench.common import DAILY_LIFE, DATA, need, print_table
from bench.legs import SHANK_SETS, Leg, legs, pooled
from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import LegEstimator
from gait_phase_estimator.sensor.placement import MISPLACED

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
    totals = pooled(((case[1:], one) for case, one in zip(cases, watched, strict=True)), Counter)
    rows = []
    for (worn, given), one in totals:
        named, confident = "" if worn == given else one["named"], f"{100 * one['confident'] / one['moving']:.0f}"
        rows.append((worn, given, one["legs"], one["accused"], named, confident))
    header = (
        "Worn on",
        "Configured as",
        "Legs",
        "Reported as misplaced",
        "Right segment named",
        "Confident while moving, %",
    )
    method = (
        f"The first {_WATCHED_S:g} s of two legs of each of {len({leg.row['subject'] for leg in walks})} people and "
        "each set. Many `grouvel` passes last only 2 to 7 s. Confident is 0.3 or more."
    )
    print_table("A sensor configured as another segment", header, rows, method)


def main() -> None:
    need(*SHANK_SETS, "ryu", "aries", "sfu", "hugadb")
    walks = [leg for name in SHANK_SETS for leg in legs(DAILY_LIFE, split="test", set=name, activity="walk")]
    others = [leg for name in ("ryu", "aries") for leg in legs(DATA, split="test", set=name)]
    others += [leg for leg in legs(DAILY_LIFE, set="sfu", activity="level") if leg.side == "left"]
    others += legs(DAILY_LIFE, set="hugadb", activity="level run")
    placement_table([leg for leg in walks if "shank" in leg.sensors] + others)


if __name__ == "__main__":
    main()

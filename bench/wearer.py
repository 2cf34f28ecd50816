"""The wearer's scorecard on real recordings, from each sensor alone, with the mounting stated and default settings."""

import sys
from collections import Counter, defaultdict
from collections.abc import Sequence

from joblib import Parallel, delayed

from bench.common import DAILY_LIFE, DATA, need, print_table
from bench.legs import STATED, Leg, legs, updates_of
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import LegParameters
from gait_phase_tools.wearer.commands import Rehearsal
from gait_phase_tools.wearer.scorecard import ROWS, Scorecard, score
from gait_phase_tools.wearer.steps import find_steps

MODES = {"fes": {}, "ankle_exo": {"ankle_exo.peak_torque_nm": 20.0}, "prosthesis": {}}
SENSORS = (("shoe",), ("shank",), SEGMENTS)
SETS = {
    DATA: ("agora", "gaitmap", "qmt", "xio"),
    DAILY_LIFE: ("grouvel_shank", "movingreality_shank", "stanford_shank", "hugadb", "sfu"),
}
_LEGS = {"hugadb": 1}  # of each person and activity; otherwise two


def scorecard(leg: Leg, sensors: Sequence[str], modes: dict = MODES) -> Scorecard:
    """The second swing is scored with no mounting stated."""
    own = {name: leg.sensors[name] for name in sensors}
    steps = find_steps(leg.sensors, leg.exact_events, leg.modes)

    def played(parameters: LegParameters, names: Sequence[str]) -> Scorecard:
        bridges = [Rehearsal({"mode": name, **modes[name]}) for name in names]
        for update in updates_of(own, leg.side, parameters):
            for bridge in bridges:
                bridge.add(update)
        return sum((score(bridge.commands, steps) for bridge in bridges), Scorecard())

    card = played(STATED, list(modes))
    if card.counts.get("second_swings_served", (0, 0))[1]:
        card.counts["second_swings_served"] = played(LegParameters(), ["fes"]).counts["second_swings_served"]
    return card


def chosen_legs(split: str) -> list[Leg]:
    need(*SETS[DATA], *SETS[DAILY_LIFE])
    taken: Counter[tuple[str, ...]] = Counter()
    found = []
    for leg in (leg for folder, names in SETS.items() for name in names for leg in legs(folder, set=name, split=split)):
        taken[key := (leg.row["set"], leg.row["subject"], leg.row["activity"])] += 1
        found += [leg] * (taken[key] <= _LEGS.get(key[0], 2) and "run" not in leg.row["activity"])
    return found


def main(split: str = "test") -> None:
    cases = [(leg, names) for leg in chosen_legs(split) for names in SENSORS if set(names) <= set(leg.sensors)]
    cards: dict[tuple[str, ...], Scorecard] = defaultdict(Scorecard)
    people = defaultdict(set)
    for (leg, names), card in zip(cases, Parallel(-1)(delayed(scorecard)(*case) for case in cases), strict=True):
        cards[names] += card
        for row in card.summary():
            people[names, row].add(leg.row["subject"])
    rows = []
    for name, row in ROWS.items():
        cells = [
            cell
            for names in SENSORS
            for cell in (
                (f"{cards[names].percent(name):.1f}", len(people[names, name])) if people[names, name] else ("", "")
            )
        ]
        rows.append((row.words, f"{'≤' if row.is_fault else '≥'} {row.wanted_percent:g}", *cells))
    header = ("Figure, %", "Wanted", "Shoe", "People", "Shank", "People", "All three", "People")
    method = (
        "Recordings of people who wore no device, replayed through the estimator and the default `fes`, `ankle_exo` "
        "(20 Nm) and `prosthesis`. The mounting is stated, except for second swings. Steps come from motion capture or "
        "insoles where a set has them, and are otherwise model-labelled. The sets with stairs and chairs (hugadb, sfu) "
        "are not independent: the simulator was shaped with them in view. Only a thigh sensor can tell sitting."
    )
    print_table("What the leg gets", header, rows, method)


if __name__ == "__main__":
    main(*sys.argv[1:])

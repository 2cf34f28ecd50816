"""Contact, task, incline and pitch: on `test` people and simulated ones, with the mounting stated unless said."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from joblib import Parallel, delayed

from bench.common import DAILY_LIFE, DATA, need, print_table
from bench.legs import STATED, Leg, estimate, legs, pooled
from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import GROUNDS, SEGMENTS, SIDES, Task
from gait_phase_estimator import Event
from gait_phase_sim import Scenario, parse_bouts, simulate
from gait_phase_tools.evaluation.metrics import rms, share
from gait_phase_tools.evaluation.tasks import TaskScore, score_tasks, swings_s, true_tasks
from gait_phase_tools.offline.signals import runs
from gait_phase_tools.offline.truth import steps_from_events

SENSORS = (("shoe",), ("shank",), ("thigh",), SEGMENTS)
DAY = (
    "stand:2,walk:5@1.1,stairs_up:6,walk:4@0.9,pivot:2,walk:4@0.9,stairs_down:6,walk:5@1.1,ramp_up:6@1/{0},walk:5@1,"
    "ramp_down:6@1/{0},walk:5@0.9,stand:3,sit:9,stand:3"
)
_SHOE_SETS = ("agora", "gaitmap", "xio")
_SHANK_SETS = ("movingreality_shank", "stanford_shank", "grouvel_shank")
_TASK_SETS = ("hugadb", "sfu")
_UNSURE_S = 1.0  # on either side of a change of label


def sure_modes(modes: tuple[np.ndarray, Sequence[str]], time_s: np.ndarray) -> tuple[np.ndarray, list[str]]:
    tasks = true_tasks(modes, time_s)
    for change_s in time_s[np.flatnonzero(np.diff(tasks))]:
        tasks[np.abs(time_s - change_s) < _UNSURE_S] = Task.UNKNOWN
    return time_s, [Task(task).word for task in tasks]


def task_scores(sensors: dict[str, ImuSeries], modes: tuple) -> list[TaskScore]:
    """Against all labels, and against those that are clear of a change."""
    result = estimate(sensors, parameters=STATED)
    time_s, task = result.column("time_s"), result.column("task")
    steps_s = swings_s(time_s, result.column("contact"))
    return [score_tasks(time_s, task, steps_s, labels) for labels in (modes, sure_modes(modes, time_s))]


def simulated_days() -> list[tuple[str, dict[str, ImuSeries], tuple]]:
    days = []
    for seed in range(8):
        walker = simulate(Scenario(parse_bouts(DAY.format(5 + seed)), 50 if seed % 2 else 100), seed)
        most_mps2 = 19.6 if seed % 2 else np.inf
        own = {name: walker.sensors[f"left_{name}"] for name in SEGMENTS}
        sensors = {
            name: ImuSeries(one.time_s, one.gyro, one.accel.clip(-most_mps2, most_mps2)) for name, one in own.items()
        }
        days.append(("simulated", sensors, walker.modes()))
    return days


def task_table() -> None:
    """One leg of each recording, left and right in turn."""
    days = simulated_days()
    for name in _TASK_SETS:
        for number, side in enumerate(SIDES):
            own = [leg for leg in legs(DAILY_LIFE, set=name) if leg.side == side][number::2]
            days += [
                (name, leg.sensors, leg.modes) for leg in own if not leg.row["activity"].startswith(("near", "pick"))
            ]
    cases = [
        (name, names, sensors, modes)
        for name, sensors, modes in days
        for names in SENSORS
        if set(names) <= set(sensors)
    ]
    scores = Parallel(-1)(
        delayed(task_scores)({n: sensors[n] for n in names}, modes) for _, names, sensors, modes in cases
    )
    totals = [
        dict(pooled(((case[:2], each[part]) for case, each in zip(cases, scores, strict=True)), TaskScore))
        for part in (0, 1)
    ]
    rows = []
    for key, every in totals[0].items():
        sure = totals[1][key]
        figures = [every.right(GROUNDS), *(every.right([ground]) for ground in GROUNDS), sure.right([Task.LEVEL])]
        figures.append(sure.right([Task.SITTING, Task.STANDING]) if "thigh" in key[1] else np.nan)
        rows.append((key[0], " + ".join(key[1]), *("" if np.isnan(each) else f"{100 * each:.1f}" for each in figures)))
    grounds = (ground.word.replace("_", " ").capitalize() for ground in GROUNDS)
    header = ("Set", "Sensors", "All steps", *grounds, "Level, away from changes", "Sitting, standing")
    method = (
        "In % of steps, each read in the middle of the stance after it, with the mounting stated. `hugadb` (11 people, "
        "55 Hz, clipped at 2 g) and `sfu` (5) were never trained on, but shaped the simulator, so **these figures are "
        "not independent**. The last two columns leave out a second around each change of task, where the sets' labels "
        "are rough; the last is in % of time. **Every figure for a ramp is simulated** (8 people)."
    )
    print_table("Task classification accuracy", header, rows, method)


def step_counts(leg: Leg, segment: str) -> Counter[str]:
    """With no mounting stated."""
    result = estimate({segment: leg.sensors[segment]})
    time_s, contact, task, confidence = (result.column(name) for name in ("time_s", "contact", "task", "confidence"))
    steps = [step for step in steps_from_events(leg.exact_events) or leg.steps if step.toe_off_s < step.heel_strike_s]
    lifts_s, strikes_s = (np.array([step[part] for step in steps]) for part in (1, 2))
    whole = lifts_s[1:] - strikes_s[:-1] < 1.7 * np.median(lifts_s[1:] - strikes_s[:-1])
    stances = np.searchsorted(time_s, (strikes_s[:-1] + lifts_s[1:])[whole] / 2)
    swings = np.minimum(np.searchsorted(time_s, (lifts_s + strikes_s) / 2), len(time_s) - 1)
    pairs = list(zip(result.events, result.events[1:], strict=False))
    flat_s = [b.time_s - a.time_s for a, b in pairs if (a.event, b.event) == (Event.HEEL_STRIKE, Event.HEEL_OFF)]
    from_rest = lifts_s[0] > time_s[0] + 1
    return Counter(
        stances=len(stances),
        loaded=int((contact[stances] >= 0.5).sum()),
        level=int((task[stances] == Task.LEVEL).sum()),
        swings=len(swings),
        free=int((contact[swings] < 0.5).sum()),
        heel_offs=len(flat_s),
        early=sum(each < 0.2 for each in flat_s),
        starts=int(from_rest),
        trusted=int(from_rest and confidence[np.searchsorted(time_s, strikes_s[1]) - 1] > 0.2),
    )


def walking_table() -> None:
    walks = [leg for name in _SHOE_SETS for leg in legs(DATA, split="test", set=name)]
    walks += [leg for name in _SHANK_SETS for leg in legs(DAILY_LIFE, split="test", set=name)]
    walks = [leg for leg in walks if leg.row["activity"].endswith("walk") and len(leg.steps) > 2]
    cases = [(leg, segment) for leg in walks for segment in ("shoe", "shank") if segment in leg.sensors]
    counts = Parallel(-1)(delayed(step_counts)(*case) for case in cases)
    people = defaultdict(set)
    for leg, segment in cases:
        people[segment, leg.row["set"]].add(leg.row["subject"])
    shares = (
        ("loaded", "stances"),
        ("free", "swings"),
        ("level", "stances"),
        ("early", "heel_offs"),
        ("trusted", "starts"),
    )
    rows = [
        (
            *key,
            len(people[key]),
            *(f"{100 * share(one[part], one[whole]):.1f}" if one[whole] else "" for part, whole in shares),
        )
        for key, one in pooled(
            (((name, leg.row["set"]), one) for (leg, name), one in zip(cases, counts, strict=True)), Counter
        )
    ]
    header = ("Contact in mid-stance", "No contact in mid-swing", "Classed as level")
    header += ("False heel off, under 0.2 s after landing", "Mounting confirmed after a stride")
    method = (
        "In % of steps, or of starts from rest, with no mounting stated. The steps are the set's own in "
        "`gaitmap/2x20m` and `grouvel_shank`, and otherwise the labeller's."
    )
    print_table("Contact in level walks", ("Sensor", "Set", "People", *header), rows, method)


def geometry_table() -> None:
    errors = defaultdict(list)
    for seed in range(8):
        walker = simulate(Scenario(parse_bouts(DAY.format(5 + seed))), seed)
        result = estimate({name: walker.sensors[f"left_{name}"] for name in SEGMENTS}, parameters=STATED)
        task, incline_rad = walker.task["left"], walker.incline_rad["left"]
        rows = [(3 * end + start) // 4 for start, end in runs(walker.contact["left"] == 1) if end - start < 150]
        missed = np.degrees(result.column("incline_rad") - incline_rad)[rows]
        errors["Incline on ramps, degrees"] += missed[np.isin(task[rows], GROUNDS[1:3])].tolist()
        errors["Incline on stairs, degrees"] += missed[np.isin(task[rows], GROUNDS[3:])].tolist()
        for name in SEGMENTS:
            missed = np.degrees(result.column(f"{name}_pitch_rad") - walker.pitch_rad[f"left_{name}"])
            errors[f"Pitch of the {name}, degrees"] += missed.tolist()
    rows = [
        (name, f"{rms([e for e in values if e == e]):.1f}", f"{100 * np.isfinite(values).mean():.0f}")
        for name, values in errors.items()
    ]
    method = "Simulated, from all three sensors. The first and last stride of a flight rise by only one stair."
    print_table("Incline and pitch", ("Figure", "RMSE", "Coverage, %"), rows, method)


def main() -> None:
    need(*_SHOE_SETS, *_SHANK_SETS, *_TASK_SETS)
    for table in (task_table, walking_table, geometry_table):
        table()


if __name__ == "__main__":
    main()

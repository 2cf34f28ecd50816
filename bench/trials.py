"""Legs of `train` people and simulated ones, with the faults that the heuristics are for, and the figures of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from bench.common import DAILY_LIFE, DATA, index
from bench.legs import Leg, estimate, legs_of
from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import Activity, Event, LegParameters, SensorParameters
from gait_phase_estimator.leg.tracker import signed_difference
from gait_phase_estimator.sensor.mounting.geometry import HALF_TURN
from gait_phase_sim import Scenario, parse_bouts, simulate
from gait_phase_tools.evaluation.scoring import Reference, reference_truth, score_leg
from gait_phase_tools.offline.alignment import rotated

STATED = LegParameters(**{segment: SensorParameters("xyz") for segment in SEGMENTS})  # type: ignore[arg-type]
ACTED_ON = 0.3  # the bridge's least confidence
_LARGE_ERROR = 0.1
_JUMP_STRIDES_PER_S = 5.0
_GAITS = {"walk": Activity.WALKING, "run": Activity.RUNNING}
_FIDGETS = "stand:3,shift:6,tap:6,swing:6,sit:4,seated-tap:6,seated-swing:6,seated-handle:5"
_WALK = "stand:2,walk:12@{:.2f},stand:2"


@dataclass(frozen=True)
class Trial:
    """`gait` is the activity throughout; STILL stands for anything but gait. `activity` is one for each sample."""

    group: str
    sensors: dict[str, ImuSeries]
    reference: Reference = ()
    gait: Activity = Activity.UNKNOWN
    speed_mps: float = np.nan
    parameters: LegParameters = field(default_factory=LegParameters)
    activity: tuple[np.ndarray, np.ndarray] | None = None
    askew_from_s: float = np.inf


def _kept(series: ImuSeries, rows: np.ndarray) -> ImuSeries:
    return ImuSeries(series.time_s[rows], series.gyro[rows], series.accel[rows])


def _spliced(first: ImuSeries, second: ImuSeries, from_s: float) -> ImuSeries:
    later = (first.time_s >= from_s)[:, None]
    return ImuSeries(first.time_s, np.where(later, second.gyro, first.gyro), np.where(later, second.accel, first.accel))


def _recorded(
    name: str, segments: Sequence[str], each: int, seconds: float, folder: Path = DATA, **wanted: str
) -> Iterator[Trial]:
    """The start of a few legs of each person and activity."""
    rows = defaultdict(list)
    for row in index(folder, split="train", set=name, **wanted):
        if all(segment in row["sensors"] for segment in segments) or row["sensors"] == "body":
            rows[row["subject"], row["activity"]].append(row)
    for own in rows.values():
        for number, row in enumerate(own[:: -(-len(own) // each)]):
            fitting = [leg for leg in legs_of(folder, row) if set(segments) <= set(leg.sensors)]
            yield from (_trial(leg, segments, seconds) for leg in fitting[number % max(len(fitting), 1) :][:1])


def _trial(leg: Leg, segments: Sequence[str], seconds: float) -> Trial:
    end_s = leg.sensors[segments[0]].time_s[0] + seconds
    sensors = {name: _kept(leg.sensors[name], leg.sensors[name].time_s < end_s) for name in segments}
    reference = [event for event in next(iter(leg.references().values()), []) if event[0] < end_s - 0.2]
    activity = leg.row["activity"]
    gait = _GAITS.get(activity, Activity.UNKNOWN if reference else Activity.STILL)
    group = f"{' + '.join(segments)}, {leg.row['set']}"
    return Trial(group, sensors, reference, gait, float(leg.row["speed_mps"] or "nan"))


def _simulated(
    group: str, segments: Sequence[str], bouts: str, seed: int, side: str = "left", **scenario: float | str
) -> Trial:
    walker = simulate(Scenario(parse_bouts(bouts), **({"rate_hz": 50} | scenario)), seed)  # type: ignore[arg-type]
    reference = [(event.time_s, event.event) for event in walker.events if event.side == side]
    sensors = {segment: walker.sensors[f"{side}_{segment}"] for segment in segments}
    moving_mps = walker.speed_mps[side][walker.speed_mps[side] > 0]
    speed_mps = float(np.median(moving_mps)) if bouts.count("@") == 1 else np.nan
    return Trial(group, sensors, reference, speed_mps=speed_mps, activity=(walker.time_s, walker.activity[side]))


def alone(segments: Sequence[str]) -> Iterator[Trial]:
    """One sensor, mounted as usual."""
    recorded = {
        "shoe": [
            ("agora", 1, 18),
            ("movingreality", 1, 18),
            ("stanford", 2, 30),
            ("grouvel_insole", 4, 12),
            ("cetin", 1, 25),
        ],
        "shank": [("movingreality_shank", 1, 15), ("stanford_shank", 1, 30), ("grouvel_shank", 3, 12)],
        "thigh": [("ryu", 4, 12), ("grouvel_long", 1, 15), ("grouvel_instep", 4, 12), ("motionsense", 1, 6)],
    }
    for segment in segments:
        for name, each, seconds in recorded[segment]:
            yield from _recorded(name, [segment], each, seconds, DAILY_LIFE if name.endswith("shank") else DATA)
        group = f"{segment}, simulated"
        for seed, style in enumerate(("normal", "shuffling", "flat-footed", "drop-foot")):
            bouts = "stand:2,walk:9@0.3,stand:2,walk:6@0.9,pause:1,walk:4@0.9,stand:2"
            yield replace(_simulated(f"{group} stops", [segment], bouts, seed, style=style), parameters=STATED)
            yield _simulated(f"{group} fidgets", [segment], _FIDGETS, seed)
            yield _simulated(f"{group} runs", [segment], f"stand:1,run:9@{2 + seed}", seed, rate_hz=100)
            yield _simulated(
                f"{group} gyro bias", [segment], _WALK.format(0.4 + seed / 3), seed, gyro_bias_rad_per_s=0.08
            )


def remounted(segments: Sequence[str]) -> Iterator[Trial]:
    """One sensor, at about 50 Hz, that may be turned, slip, be stated wrongly or be carried backward."""
    rng = np.random.default_rng(0)
    recorded = {
        "shoe": [("agora", 1, 10), ("movingreality", 1, 10), ("grouvel_insole", 2, 12)],
        "shank": [("movingreality_shank", 1, 12), ("grouvel_shank", 2, 12)],
        "thigh": [("ryu", 3, 12), ("grouvel_long", 1, 10), ("grouvel_instep", 3, 12)],
    }
    for segment in segments:
        for name, each, seconds in recorded[segment]:
            for trial in _recorded(name, [segment], each, seconds, DAILY_LIFE if name.endswith("shank") else DATA):
                yaw = Rotation.from_euler("zy", [rng.choice([90, 180, 270]), rng.uniform(-30, 30)], degrees=True)
                series = trial.sensors[segment]
                series = _kept(series, np.arange(0, len(series.time_s), max(round(series.rate_hz / 50), 1)))
                turns = {
                    "as usual": Rotation.identity(),
                    "askew": yaw,
                    "turned": Rotation.from_quat(rng.normal(size=4)),
                }
                for how, turn in turns.items():
                    yield replace(
                        trial, group=f"{segment}, {how}", sensors={segment: rotated(series, turn.as_matrix())}
                    )
        name, _, seconds = recorded[segment][-1]
        folder = DAILY_LIFE if name.endswith("shank") else DATA
        yield from map(_there_back_and_there, _recorded(name, [segment], 1, seconds, folder, activity="walk"))
        for seed, slip_deg in enumerate(([0, 0, 90], [45, 0, 0], [0, 35, 0], [0, 0, 180])):
            slip = Rotation.from_euler("xyz", slip_deg, degrees=True).as_matrix()
            trial = _simulated(f"{segment}, simulated slip", [segment], "stand:1,walk:19@1.1", seed)
            series = trial.sensors[segment]
            yield replace(trial, sensors={segment: _spliced(series, rotated(series, slip), 8)}, askew_from_s=8)
            trial = _simulated(f"{segment}, simulated wrong mounting", [segment], _WALK.format(1), seed)
            yield replace(
                trial, sensors={segment: rotated(trial.sensors[segment], slip)}, parameters=STATED, askew_from_s=0
            )
        for seed in range(3):
            yield _simulated(f"{segment}, simulated fidgets and walk", [segment], f"{_FIDGETS},stand:2,walk:6", seed)
            yield _there_back_and_there(_simulated("", [segment], "stand:1,walk:8@0.9,stand:2", seed))
            trial = _simulated(
                f"{segment}, simulated chair",
                [segment],
                "sit:3,stand:2,walk:6,sit:4,seated-handle:4,stand:3,walk:6",
                seed,
            )
            yield replace(trial, sensors={segment: rotated(trial.sensors[segment], HALF_TURN)})


def _there_back_and_there(trial: Trial) -> Trial:
    """A walk played in reverse stands for walking backward."""
    ((segment, series),) = trial.sensors.items()
    later_s = np.ptp(series.time_s) + 1 / series.rate_hz
    time_s = np.concatenate([series.time_s + part * later_s for part in range(3)])
    gyro = np.vstack([series.gyro, -series.gyro[::-1], series.gyro])
    accel = np.vstack([series.accel, series.accel[::-1], series.accel])
    activity = np.repeat([Activity.UNKNOWN, Activity.OTHER, Activity.UNKNOWN], len(series.time_s))
    reference = [(at_s + part * later_s, event) for part in (0, 2) for at_s, event in trial.reference]
    return Trial(
        f"{segment}, backward", {segment: ImuSeries(time_s, gyro, accel)}, reference, activity=(time_s, activity)
    )


def together(segments: Sequence[str]) -> Iterator[Trial]:
    """Several sensors, of which one may be late, fall silent, fall off, slip or be on the other leg."""
    yield from _recorded("grouvel_long", ["shoe", "thigh"], 1, 12)
    yield from _recorded("grouvel_shank", segments, 3, 12, DAILY_LIFE)
    for seed in range(2 * len(segments)):
        odd, bouts = segments[seed % len(segments)], _WALK.format(0.6 + seed / 6)
        trial = _simulated("", segments, bouts, seed)
        series = trial.sensors[odd]
        faults = {
            "silence": _kept(series, (series.time_s < 7 + seed / 4) | (series.time_s > 10 + seed / 3)),
            "delay": ImuSeries(series.time_s[2:], series.gyro[:-2], series.accel[:-2]),
            "loss": _kept(series, series.time_s < 7),
            "fall": _spliced(series, _simulated("", [odd], "stand:16", seed).sensors[odd], 7),
            "slip": _spliced(series, rotated(series, HALF_TURN), 7),
            "other leg": _simulated("", [odd], bouts, seed, "right").sensors[odd],
        }
        for name, faulty in faults.items():
            yield replace(trial, group=f"several, simulated {name}", sensors=trial.sensors | {odd: faulty})


def tally(trial: Trial) -> dict[str, np.ndarray]:
    """Each figure as a sum and a count, so that trials pool by adding. All are faults, so less is better."""
    result = estimate(trial.sensors, parameters=trial.parameters)
    time_s, activity, _, _, cycle, rate_hz, confidence, speed_mps = np.array(result.states, float).T
    truth, score = reference_truth(time_s, trial.reference), score_leg(result, trial.reference)
    in_gait, acted = np.isin(activity, list(_GAITS.values())), confidence >= ACTED_ON
    expected = np.full(len(time_s), trial.gait)
    if trial.activity:
        expected = trial.activity[1][np.minimum(np.searchsorted(trial.activity[0], time_s), len(trial.activity[1]) - 1)]
    walked = truth.in_stride if trial.reference else np.isin(expected, list(_GAITS.values()))
    errors = np.abs(signed_difference(cycle, truth.cycle))
    timed = truth.in_stride & in_gait
    faults = {
        "cycle RMSE": errors[timed] ** 2,
        "cycle rate error": np.abs(rate_hz / truth.cycle_rate_hz - 1)[timed],
        "cycle roughness": np.abs(np.diff(cycle) % 1 / np.diff(time_s) / rate_hz[1:] - 1)[timed[1:] & timed[:-1]],
        "cycle jumps": (np.diff(cycle) % 1 > _JUMP_STRIDES_PER_S * np.diff(time_s))[in_gait[1:]],
        "gait missed": ~in_gait[walked],
        "gait not confident": ~(in_gait & acted)[walked],
        "confident but wrong": (acted & ~(errors <= _LARGE_ERROR))[truth.in_stride],
        "false gait": in_gait[np.isin(expected, (Activity.STILL, Activity.OTHER))],
        "wrong gait": (activity != expected)[in_gait & np.isin(expected, list(_GAITS.values()))],
        "speed error": np.minimum(np.nan_to_num(np.abs(speed_mps / trial.speed_mps - 1), nan=1), 1)[
            walked & in_gait & (trial.speed_mps > 0)
        ],
    }
    if (askew := walked & (time_s > trial.askew_from_s)).any():
        faults["askew sensor never doubted"] = acted[askew].all(keepdims=True)
    sums = {name: np.array([np.nansum(values), len(values)]) for name, values in faults.items()}
    for event in Event:
        found = score.events[event]
        if any(kind is event for _, kind in trial.reference):
            wrong = found.missed + found.extra
            sums[f"{event.word} F1"] = np.array([wrong, 2 * len(found.errors_s) + wrong])
            sums[f"{event.word} error"] = np.array([np.abs(found.errors_s).sum(), len(found.errors_s)])
            sums[f"{event.word} delay"] = np.array([np.abs(found.delays_s).sum(), len(found.delays_s)])
    return sums

"""The thigh's phase variable and speed on `test` people, each set apart."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.signal import find_peaks

from bench.common import DATA, index, print_table
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import Event
from gait_phase_estimator.thigh import PhaseVariableEstimator, ThighPhase, ThighSpeedModel
from gait_phase_estimator.thigh.angle import TiltFilter
from gait_phase_recordings import open_recording, read_events
from gait_phase_tools.offline.alignment import find_rotation, rotated
from gait_phase_tools.offline.signals import low_pass
from gait_phase_tools.training.thigh_speed import Trial, fit_power_law, fit_thigh_speed, middle_strides, read_trials

MPS_PER_MPH = 0.44704


class Leg(NamedTuple):
    """One thigh's recording. Each field of `phase` is an array."""

    row: dict[str, str]
    series: ImuSeries
    phase: ThighPhase
    events_s: dict[Event, Array]

    @property
    def name(self) -> str:
        return f"{self.row['set']}, {self.row['activity'].replace('_', ' and ')}"

    @property
    def turns(self) -> Array:
        """The value, unwrapped."""
        known = np.isfinite(self.phase.value)
        return np.interp(self.phase.time_s, self.phase.time_s[known], np.unwrap(self.phase.value[known], period=1))

    def strides_s(self) -> list[tuple[float, float]]:
        """Between reference heel strikes, or else peaks of flexion rate; without those that span a missing label."""
        marks_s = self.events_s[Event.HEEL_STRIKE]
        if len(marks_s) < 3:
            swing = low_pass(-self.series.gyro[:, 1], 2, self.series.rate_hz)
            marks_s = self.series.time_s[find_peaks(swing, height=0.6, prominence=1.2)[0]]
        usual_s = np.median(np.diff(marks_s))
        return [(start, end) for start, end in pairwise(marks_s) if 0.6 < (end - start) / usual_s < 1.4]


def read_legs() -> list[Leg]:
    legs = []
    for row in index(split="test"):
        as_thigh = row["position"] == "leg" or (row["set"] == "motionsense" and row["activity"] in ("walk", "run"))
        if "thigh" not in row["sensors"] and not as_thigh:
            continue
        events = read_events(DATA / row["file"]) or []
        for name, series in open_recording(DATA / row["file"]).load().items():
            if "shoe" in name:
                continue
            series = rotated(series, find_rotation("thigh", series)) if as_thigh else series
            phase = ThighPhase(*np.array(list(map(PhaseVariableEstimator().update, series.samples())), float).T)
            own = [event for event in events if name.startswith(event.side) and event.time_s <= series.time_s[-1]]
            events_s = {kind: np.array([event.time_s for event in own if event.event == kind]) for kind in Event}
            legs.append(Leg(row, series, phase, events_s))
    return legs


def grouped(legs, key):
    groups = defaultdict(list)
    for leg in legs:
        groups[key(leg)].append(leg)
    return sorted(groups.items())


def print_orbits(legs: list[Leg]) -> None:
    rows = []
    for name, group in grouped(legs, lambda leg: leg.name):
        orbits, stopped, falls = [], [], 0
        for leg in group:
            turns, time_s = leg.turns, leg.phase.time_s
            falls += int((np.diff(turns) < -1e-12).sum())
            for start_s, end_s in leg.strides_s():
                orbits.append(np.diff(np.interp((start_s, end_s), time_s, turns))[0])
                stopped.append(leg.phase.stopped[(time_s >= start_s) & (time_s < end_s)].mean())
        whole = np.mean(np.abs(np.array(orbits) - 1) < 0.25)
        rows.append((name, len(orbits), falls, f"{np.mean(orbits):.3f}", f"{whole:.1%}", f"{np.mean(stopped):.1%}"))
    header = ("Set", "Strides", "Steps backward", "Orbits a stride", "Within 0.25 of one orbit", "Reported as stopped")
    method = (
        "Strides lie between a set's own heel strikes (`ryu`, `grouvel_instep`, `aries`), or else the thigh's peaks "
        "of swing rate. `dsads` (25 Hz) and `motionsense` (a phone in a pocket) were turned into the thigh's frame "
        "offline."
    )
    print_table("In gait", header, rows, method)


def print_standing(legs: list[Leg]) -> None:
    """The shoes say when the person stands, so the thigh is not its own judge."""
    rows = []
    for name, group in grouped([leg for leg in legs if "shoe" in leg.row["sensors"]], lambda leg: leg.row["set"]):
        seconds, samples, moved = 0.0, 0, 0
        for leg in group:
            time_s = leg.phase.time_s
            shoes = [one for key, one in open_recording(DATA / leg.row["file"]).load().items() if "shoe" in key]
            moving_s = np.concatenate([shoe.time_s[np.linalg.norm(shoe.gyro, axis=1) > 0.5] for shoe in shoes])
            moving_s.sort()
            standing = (np.searchsorted(moving_s, time_s - 1) == np.searchsorted(moving_s, time_s + 1))[1:]
            changed = np.diff(np.nan_to_num(leg.phase.value, nan=-1)) != 0
            seconds += np.diff(time_s)[standing].sum()
            samples, moved = samples + standing.sum(), moved + (changed & standing).sum()
        rows.append((name, f"{seconds:.0f}", f"{1 - moved / samples:.2%}"))
    print_table(
        "Standing (both shoes still for a second either side)", ("Set", "Seconds", "Samples with a frozen value"), rows
    )


def speed_band(leg: Leg) -> tuple[str, str]:
    if not leg.row["speed_mps"]:
        return leg.name, "unknown"
    speed_mps = float(leg.row["speed_mps"])
    if leg.row["set"] == "aries":
        return leg.name, f"{speed_mps:.2f}"
    edges = (2.0, 3.0, 4.0) if leg.row["activity"] == "run" else (0.5, 1.0, 1.5, 3.0)
    return leg.name, next((f"{low} to {high}" for low, high in pairwise(edges) if low <= speed_mps < high), "other")


def print_toe_off(legs: list[Leg]) -> None:
    rows = []
    chosen = [
        leg for leg in legs if leg.row["set"] == "ryu" or (leg.row["speed_mps"] and leg.row["reference"] != "none")
    ]
    for band, group in grouped(chosen, speed_band):
        filtered, raw, reference = [], [], []
        for leg in group:
            time_s, turns = leg.phase.time_s, leg.turns
            raw_rad = np.array(list(map(TiltFilter(1.0).update, leg.series.samples())))
            for start_s, end_s in leg.strides_s():
                stride = (time_s >= start_s) & (time_s < end_s)
                filtered.append(turns[stride][np.argmin(leg.phase.angle_rad[stride])] % 1)
                raw.append(turns[stride][np.argmin(raw_rad[stride])] % 1)
                lifts_s = [at_s for at_s in leg.events_s[Event.TOE_OFF] if start_s < at_s < end_s]
                reference += list(np.interp(lifts_s, time_s, turns) % 1)
        cells = (f"{np.mean(v):.2f} ± {np.std(v):.2f}" if v else "" for v in (filtered, raw, reference))
        rows.append((*band, len(raw), *cells))
    header = (
        "Set",
        "Speed, m/s",
        "Strides",
        "At the minimum filtered angle",
        "At the minimum raw angle",
        "At reference toe off",
    )
    method = (
        "Mean ± standard deviation. Quintero et al. take the minimum thigh angle as toe off, and find 0.42 to 0.47 "
        "there. The filtered angle is 70 ms late. The reference toe offs are model-labelled."
    )
    print_table("Value at toe off", header, rows, method)


def errors_mps(model: ThighSpeedModel, trial: Trial, running: bool) -> list[float]:
    return [model.speed_mps(*stride, running) - trial.speed_mps for stride in trial.strides]


def rms(errors) -> str:
    return f"{math.sqrt(np.mean(np.square(errors))):.3f}"


def print_speed(legs: list[Leg]) -> None:
    rows, model = [], ThighSpeedModel.load()
    for name, group in grouped([leg for leg in legs if leg.row["speed_mps"]], lambda leg: leg.name):
        ours, paper, scaled = [], [], []
        for _, own in grouped(group, lambda leg: leg.row["subject"]):
            pairs = []
            for leg in own:
                trial = Trial(middle_strides(leg.series), float(leg.row["speed_mps"]))
                pairs += [(error, trial.speed_mps) for error in errors_mps(model, trial, leg.row["activity"] == "run")]
                paper += list((2.45 * trial.strides[:, 0] - 1.13) * MPS_PER_MPH - trial.speed_mps)
            error, true = np.array(pairs).reshape(-1, 2).T
            ours += list(error)
            scaled += list((true + error) * true.sum() / (true + error).sum() - true)
        rows.append((name, len(ours), rms(paper), rms(ours), f"{np.mean(ours):+.3f}", rms(scaled)))
    header = ("Set", "Strides", "Quintero et al., read as mph", "Ours", "Our bias", "Ours, best scale for each person")
    method = (
        "RMSE in m/s over the middle half of each walk's strides, told whether it is a walk or a run, against marker "
        "or treadmill speed. The last column fits a factor for each person on those same strides: the best that "
        "calibration could do."
    )
    print_table("Speed of each stride", header, rows, method)


def print_forms() -> None:
    """The choice of form, made on `train` people only."""
    people = defaultdict(list)
    for row in index(split="train", set="grouvel_instep", activity="walk"):
        if row["speed_mps"]:
            people[row["subject"]] += read_trials(DATA / row["file"], float(row["speed_mps"]))
    errors = defaultdict(list)
    for person, own in people.items():
        rest = [trial for other, trials in people.items() if other != person for trial in trials]
        line = np.polyfit([np.median(trial.strides[:, 0]) for trial in rest], [trial.speed_mps for trial in rest], 1)
        laws = {
            "In proportion to radius": fit_power_law(rest, math.inf),
            "Free powers of radius and stride time": fit_power_law(rest, 0),
            "Those powers pulled toward proportion (shipped)": fit_thigh_speed(rest).walking,
        }
        for trial in own:
            errors["A line in radius"] += list(np.polyval(line, trial.strides[:, 0]) - trial.speed_mps)
            for form, law in laws.items():
                errors[form] += errors_mps(ThighSpeedModel(law, law), trial, False)
    rows = [(form, rms(found)) for form, found in errors.items()]
    print_table(f"Walking speed, leaving out each of {len(people)} `train` people", ("Form", "RMSE, m/s"), rows)


def main() -> None:
    legs = read_legs()
    print_orbits(legs)
    print_standing(legs)
    print_toe_off(legs)
    print_speed(legs)
    print_forms()


if __name__ == "__main__":
    main()

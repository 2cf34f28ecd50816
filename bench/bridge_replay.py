"""Every recording through `gait-phase estimate` and the bridge's supervisor. Columns of the index choose a part:

python -m bench.bridge_replay [set=agora split=test ...]
"""

import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np
from rich.console import Console
from rich.progress import track
from scipy.ndimage import maximum_filter1d

from bench.common import DATA, index, print_table
from exo_controller_bridge.offline.estimates import Leg, read_legs
from exo_controller_bridge.offline.replay import replay
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import Event
from gait_phase_recordings import open_recording, read_events
from gait_phase_recordings.recording import recording_name
from gait_phase_tools.offline.labeller import label_steps

_ANKLE = {"mode": "ankle_exo", "ankle_exo.peak_torque_nm": 20.0}
_FES = {"mode": "fes"}
_TICK_S = 0.01
_REST_RAD_PER_S, _REST_WINDOW_S = 0.3, 2.0
_PUSH_NM = 5.0  # a quarter of the peak
_PROFILE_TAIL_S = 0.1  # the profile is meant to end around toe off
_COVERED_SHARE = 0.8
_FILES_A_RUN = 24


def _swings_s(path: Path, side: str, series: dict[str, ImuSeries]) -> list[tuple[float, float]]:
    """From the set's reference where it has one, else from our labeller."""
    if events := read_events(path):
        own = [event for event in events if event.side == side and event.event is not Event.HEEL_OFF]
        pairs = [(a, b) for a, b in pairwise(own) if (a.event, b.event) == (Event.TOE_OFF, Event.HEEL_STRIKE)]
        swings = [(a.time_s, b.time_s) for a, b in pairs]
    else:
        steps = label_steps(series[f"{side}_shoe"]) if f"{side}_shoe" in series else []
        swings = [(step.toe_off_s, step.heel_strike_s) for step in steps]
    return [(start_s, end_s) for start_s, end_s in swings if 0.1 < end_s - start_s < 1.5]


def _at_rest(row: dict[str, str], series: ImuSeries, time_s: Array) -> np.ndarray:
    if row["activity"] in ("sit", "stand"):
        return np.ones(len(time_s), bool)
    fastest = maximum_filter1d(np.linalg.norm(series.gyro, axis=1), round(_REST_WINDOW_S * series.rate_hz))
    return np.interp(time_s, series.time_s, fastest) < _REST_RAD_PER_S


def _count_leg(row: dict[str, str], side: str, leg: Leg, series: dict[str, ImuSeries]) -> Counter:
    ankle = list(replay(leg, _ANKLE))
    time_s = np.array([tick.time_s for tick in ankle])
    push_nm = np.array([-tick.command.values["ankle"].effort_nm for tick in ankle])
    level = np.array([tick.command.values[1] for tick in replay(leg, _FES)])
    sensor = next(series[name] for name in (f"{side}_shoe", f"{side}_thigh", *series) if name in series)
    resting = _at_rest(row, sensor, time_s)
    counts = Counter(
        ticks=len(time_s),
        resting=resting.sum(),
        resting_torque=(resting & (push_nm != 0)).sum(),
        resting_stimulation=(resting & (level > 0)).sum(),
        stimulating=(level > 0).sum(),
    )
    swings = _swings_s(DATA / row["file"], side, series) if row["activity"] != "run" else []
    for number, (start_s, end_s) in enumerate(swings):
        swing = (time_s >= start_s) & (time_s < end_s)
        if swing.any():
            which = "later" if number else "first"
            counts[which] += 1
            counts[f"{which}_covered"] += (level[swing] > 0).mean() >= _COVERED_SHARE
            counts[f"{which}_half"] += (level[swing] >= 0.5).mean() >= _COVERED_SHARE
            counts["assisted"] += (push_nm[(time_s > start_s - 0.5) & (time_s < end_s)] > _PUSH_NM).any()
            counts["pushed"] += (push_nm[swing] > _PUSH_NM).any()
            counts["pushed_late"] += (push_nm[swing & (time_s > start_s + _PROFILE_TAIL_S)] > _PUSH_NM).any()
    return counts


def _count(rows: list[dict[str, str]]) -> list[tuple[dict[str, str], Counter]]:
    """Recordings of one set. A phone in a pocket is a thigh sensor of unknown mounting; the rest are in our frame."""
    options = ["--map", "body=right_thigh"] if rows[0]["set"] == "motionsense" else ["--mounting", "xyz"]
    paths, counted = [DATA / row["file"] for row in rows], []
    with tempfile.TemporaryDirectory() as out:
        subprocess.run(["gait-phase", "estimate", *paths, "--out", out, *options], check=True, capture_output=True)
        for row, path in zip(rows, paths, strict=True):
            series = open_recording(path).load()
            legs = read_legs(Path(out) / recording_name(path))
            counted += [(row, _count_leg(row, side, leg, series)) for side, leg in legs.items()]
    return counted


def _share(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f} %" if whole else "-"


def _print(by_set: dict[str, Counter], agora_test: dict[str, Counter]) -> None:
    rows = []
    for name, c in {**by_set, "all": sum(by_set.values(), Counter())}.items():
        seconds = (f"{c[key] * _TICK_S:.1f}" for key in ("resting_torque", "resting_stimulation"))
        shares = (_share(c[key], c["assisted"]) for key in ("pushed", "pushed_late"))
        minutes = (f"{c[key] * _TICK_S / 60:.1f}" for key in ("ticks", "resting"))
        rows.append((name, *minutes, *seconds, f"{c['assisted']} of {c['first'] + c['later']}", *shares))
    header = ["Set", "Leg minutes", "At rest", "Torque at rest (s)", "Stimulation at rest (s)", "Steps assisted"]
    print_table("Commands at rest and in swing", [*header, "Push in swing", "After its first 100 ms"], rows)
    rows = [
        (group, which, c[which], _share(c[f"{which}_covered"], c[which]), _share(c[f"{which}_half"], c[which]))
        for group, c in {**agora_test, "all": sum(agora_test.values(), Counter())}.items()
        for which in ("later", "first")
    ]
    if agora_test:
        header = ["People", "Swings of a piece", "Count", "Covered", "At half intensity or more"]
        print_table("Drop-foot stimulation on agora's test people", header, rows)
        total = sum(agora_test.values(), Counter())
        print(f"\nStimulation is on for {_share(total['stimulating'], total['ticks'])} of their time.")


def main() -> None:
    by_name = defaultdict(list)
    for row in index(**dict(argument.split("=", 1) for argument in sys.argv[1:])):
        if "shoe" in row["sensors"] or "thigh" in row["sensors"] or row["set"] == "motionsense":
            by_name[row["set"]].append(row)
    batches = [rows[at : at + _FILES_A_RUN] for rows in by_name.values() for at in range(0, len(rows), _FILES_A_RUN)]
    by_set, agora_test = defaultdict(Counter), defaultdict(Counter)
    for batch in track(batches, "Replaying", console=Console(stderr=True), transient=True):
        for row, counts in _count(batch):
            by_set[row["set"]].update(counts)
            if (row["set"], row["split"]) == ("agora", "test"):
                agora_test[row["group"]].update(counts)
    _print(by_set, agora_test)


if __name__ == "__main__":
    main()

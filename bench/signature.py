"""The gait signature on the `test` people, and cross-validated on the `train` people."""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

from bench.common import DATA, index, print_table
from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import Event
from gait_phase_estimator.signature import Signature, SignatureParameters, find_signatures
from gait_phase_estimator.signature.classifier import STAIRS
from gait_phase_estimator.signature.result import UNKNOWN, longest
from gait_phase_recordings import open_recording, read_events
from gait_phase_tools.training.signature import (
    Example,
    device_mode_of,
    fit_classifier,
    gather_examples,
    labelled_sources,
)
from gait_phase_tools.training.sources import gather_sources

_CARRIED_SETS = ("dsads", "motionsense", "oxford")
_TIMED_SETS = ("gaitmap", "agora", "ryu", "aries", "grouvel_insole")
_FOLDS = 3


@dataclass(frozen=True)
class Case:
    """One sensor of one recording."""

    row: dict[str, str]
    sensor: str
    series: ImuSeries
    found: list[Signature]

    @property
    def position(self) -> str:
        return device_mode_of(self.sensor, self.row["position"])

    @property
    def modes(self) -> tuple[str, str]:
        return (longest(self.found).gait_mode, longest(self.found).device_mode) if self.found else (UNKNOWN, UNKNOWN)


def share(flags: Sequence[bool]) -> str:
    return f"{sum(flags)}/{len(flags)} ({100 * np.mean(flags):.1f} %)" if flags else "-"


def scores(cases: Sequence[Case]) -> tuple[str, str]:
    """No bout, and unknown, count as wrong."""
    return (
        share([case.modes[0] == case.row["activity"] for case in cases]),
        share([case.modes[1] == case.position for case in cases]),
    )


def by_set(cases: Sequence[Case]) -> dict[str, list[Case]]:
    names = sorted({case.row["set"] for case in cases}, key=lambda name: (name not in _CARRIED_SETS, name))
    return {name: [case for case in cases if case.row["set"] == name] for name in names}


def print_accuracy(gait: Sequence[Case], carried: Sequence[Case]) -> None:
    rows = []
    for name, cases in {"all carried": carried, **by_set(gait)}.items():
        bouts = [bout for case in cases for bout in case.found]
        fell = [all(b.tuned_variance_m2ps4 < b.initial_variance_m2ps4 for b in c.found) for c in cases if c.found]
        ratio = np.median([bout.tuned_variance_m2ps4 / bout.initial_variance_m2ps4 for bout in bouts])
        found = sum(bool(case.found) for case in cases)
        rows.append([name, len(cases), found, sum(fell), f"{ratio:.2f}", *scores(cases)])
    header = ["set", "sensor recordings", "with a bout", "variance fell", "after / before", "gait mode", "device mode"]
    method = (
        "Modes are those of the longest bout, against the sets' own labels; `unknown` and no bout count as wrong. The "
        "first three sets are carried sensors. Oxford's two `test` people may also be `train` people, so the last "
        "table is the safer guide for phones."
    )
    print_table("Variance and modes", header, rows, method)


def print_confusion(title: str, pairs: Sequence[tuple[str, str]]) -> None:
    counts = Counter(pairs)
    truths = sorted({truth for truth, _ in pairs})
    answers = sorted({answer for _, answer in pairs}, key=lambda answer: (answer == UNKNOWN, answer))
    print_table(title, ["true", *answers], [[t, *(counts[t, answer] or "" for answer in answers)] for t in truths])


def print_timing(gait: Sequence[Case]) -> None:
    """Each cycle against the reference stride that holds its middle."""
    rows = []
    for name in _TIMED_SETS:
        errors_s, strides = [], 0
        for case in by_set(gait)[name]:
            events = read_events(DATA / case.row["file"]) or []
            strikes_s = np.array(
                [e.time_s for e in events if e.event == Event.HEEL_STRIKE and case.sensor.startswith(e.side)]
            )
            if len(strikes_s) < 2:
                continue
            reference_s = np.diff(strikes_s)
            labelled = reference_s < 1.5 * np.median(reference_s)  # a longer one spans a missing label
            strides += labelled.sum()
            for bout in case.found:
                at = np.searchsorted(strikes_s, bout.cycle_times_s[1:] - bout.cycle_durations_s / 2) - 1
                inside = (at >= 0) & (at < len(reference_s))
                errors_s += list((bout.cycle_durations_s[inside] - reference_s[at[inside]])[labelled[at[inside]]])
        sizes_ms = 1000 * np.abs(errors_s)
        rows.append([name, strides, len(sizes_ms), f"{np.median(sizes_ms):.0f}", f"{sizes_ms.mean():.0f}"])
    print_table(
        "Cycle durations",
        ["set", "reference strides", "cycles", "median error, ms", "mean error, ms"],
        rows,
        "Against each set's own heel strikes. Cycles start elsewhere in the stride, so the error includes real "
        "variation.",
    )


def disguised(series: ImuSeries, rate_hz: float, rng: np.random.Generator) -> ImuSeries:
    """The same motion from an accelerometer with another rate, axes, gain, offset and noise."""
    time_s = np.arange(series.time_s[0], series.time_s[-1], 1 / rate_hz)
    accel = Rotation.from_quat(rng.normal(size=4)).apply(CubicSpline(series.time_s, series.accel)(time_s))
    accel = accel * rng.normal(1, 0.02, 3) + rng.normal(0, 0.15, 3) + rng.normal(0, 0.05, accel.shape)
    return ImuSeries(time_s, np.full_like(accel, np.nan), accel)


def print_variations(carried: Sequence[Case]) -> None:
    rng = np.random.default_rng(0)
    rows = []
    for rate_hz in (20.0, 25.0, 200.0):
        cases = [replace(case, found=find_signatures(disguised(case.series, rate_hz, rng))) for case in carried]
        rows.append([f"another sensor at {rate_hz:g} Hz", sum(bool(case.found) for case in cases), *scores(cases)])
    paper = SignatureParameters(thresholds="paper", bounds="paper")
    cases = [replace(case, found=find_signatures(case.series, paper)) for case in carried]
    rows.append(["the paper's thresholds and bounds", sum(bool(case.found) for case in cases), *scores(cases)])
    print_table(
        "Carried sensors, varied",
        ["variation", "with a bout", "gait mode", "device mode"],
        rows,
        "Another sensor is simulated: resampled, turned at random, and given gain, offset and noise.",
    )


def print_scaling(series: ImuSeries) -> None:
    """A walk repeated end to end; the least processor time of five runs in turn."""
    spent_s = defaultdict(list)
    for minutes in (6, 60) * 5:
        count = round(60 * minutes * series.rate_hz)
        gyro, accel = (np.resize(values, (count, 3)) for values in (series.gyro, series.accel))
        long = ImuSeries(np.arange(count) / series.rate_hz, gyro, accel)
        began_s = time.process_time()
        find_signatures(long)
        spent_s[minutes].append(time.process_time() - began_s)
    short_s, long_s = min(spent_s[6]), min(spent_s[60])
    print_table(
        "Time",
        ["six minutes", "an hour", "ratio"],
        [[f"{short_s:.2f} s", f"{long_s:.2f} s", f"{long_s / short_s:.1f}"]],
    )


def print_cross_validation() -> None:
    examples = gather_examples(labelled_sources(gather_sources([DATA / "index.csv"])), seed=0)
    mains: dict[object, Example] = {}
    for example in sorted(examples, key=lambda example: len(example.rows)):
        if not example.is_copy and example.gait_mode != STAIRS and example.source.data_set in _CARRIED_SETS:
            mains[example.source.path] = example
    limits = SignatureParameters()
    people = sorted({example.source.subject for example in examples})
    right = defaultdict(list)
    for fold in range(_FOLDS):
        held = set(people[fold::_FOLDS])
        model = fit_classifier([example for example in examples if example.source.subject not in held], 0, {})
        for example in (example for example in mains.values() if example.source.subject in held):
            name = example.source.data_set
            right[name, 0].append(model.gait_mode(example.rows, limits.min_gait_confidence)[0] == example.gait_mode)
            right[name, 1].append(
                model.device.decide(example.rows, limits.min_device_confidence)[0] == example.device_mode
            )

    rows = []
    for name in _CARRIED_SETS:
        others = [example for example in examples if example.source.data_set != name]
        model = fit_classifier(others, 0, {})
        unseen = [example for example in mains.values() if example.source.data_set == name]
        gaits = [model.gait_mode(e.rows, limits.min_gait_confidence)[0] == e.gait_mode for e in unseen]
        pockets = [
            model.device.decide(e.rows, 0)[0] == e.device_mode for e in unseen if e.device_mode == "front_pocket"
        ]
        rows.append([name, share(right[name, 0]), share(right[name, 1]), share(gaits), share(pockets)])
    header = ["set", "gait, new people", "device, new people", "gait, new set", "front pocket, new set"]
    print_table("Training people, held out by person and by whole set", header, rows)


def main() -> None:
    cases = [
        Case(row, sensor, series, find_signatures(series))
        for row in index(split="test")
        for sensor, series in open_recording(DATA / row["file"]).load().items()
    ]
    gait = [case for case in cases if case.row["activity"] in ("walk", "run")]
    carried = [case for case in gait if case.sensor == "body"]
    print_accuracy(gait, carried)
    print_confusion("Device mode, carried sensors", [(case.position, case.modes[1]) for case in carried])
    print_confusion(
        "Gait mode, carried sensors",
        [(c.row["activity"], c.modes[0] if c.found else "no bout") for c in cases if c.sensor == "body"],
    )
    print_timing(gait)
    print_variations(carried)
    print_scaling(next(case.series for case in carried if case.row["set"] == "oxford"))
    print_cross_validation()


if __name__ == "__main__":
    main()

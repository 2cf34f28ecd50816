"""IMU-Net on the `test` people: accuracy, accuracy against delay, the whole leg, and speed beside torch."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from bench.common import DATA, index, print_table
from gait_phase_common.samples import ImuSeries
from gait_phase_estimator import Event, GaitEvent, LegEstimator, LegParameters, Phase
from gait_phase_estimator.shoe.imu_net.detector import ImuNetDetector, Models
from gait_phase_estimator.shoe.imu_net.model import ORDINARY_MODEL, SLOW_MODEL, ImuNetModel
from gait_phase_estimator.shoe.imu_net.settling import SETTLING_S
from gait_phase_estimator.shoe.imu_net.windows import AXES
from gait_phase_recordings import open_recording, read_events
from gait_phase_tools.evaluation.metrics import MATCH_S, mean, share
from gait_phase_tools.evaluation.scoring import Reference, reference_truth
from gait_phase_tools.offline.labeller import label_steps
from gait_phase_tools.offline.signals import LOWEST_FULL_RATE_HZ
from gait_phase_tools.offline.truth import events_of

_LABELLER = "labeller"
_COLUMNS = ("Strides", "At the time", "Settled", "Strides found", "Stance (ms)", "Swing (ms)")
_DELAY_SETS = ("gaitmap, walk", "fuzzylabs, run")
_METHOD = (
    "The detector alone. Accuracy is the share of samples with the right phase, at the time and from the settled "
    "events. A stride is found if its three events are within 150 ms. Stance and swing are mean absolute errors of "
    "their times. Sui et al. report 96.9 % at 1,000 Hz and 96.4 % at 20 Hz, 99.6 % of strides, and errors of 8 to 10 "
    "ms."
)

Run = tuple[np.ndarray, list[GaitEvent]]  # the phase at each sample, and the events


class Shoe(NamedTuple):
    group: str
    side: str
    series: ImuSeries
    references: dict[str, Reference]


@dataclass
class Tally:
    samples: int = 0
    right_at_the_time: int = 0
    right_settled: int = 0
    strides: int = 0
    stance_errors_s: tuple[float, ...] = ()
    swing_errors_s: tuple[float, ...] = ()

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))

    def cells(self) -> list[object]:
        shares = [share(right, self.samples) for right in (self.right_at_the_time, self.right_settled)]
        shares.append(share(len(self.stance_errors_s), self.strides))
        errors_ms = (1000 * mean(np.abs(errors_s)) for errors_s in (self.stance_errors_s, self.swing_errors_s))
        return [self.strides, *(f"{part:.1%}" for part in shares), *(f"{error:.1f}" for error in errors_ms)]


class NextSample(Executor):
    """A worker that keeps up: the detector finds each answer at its next sample."""

    def submit(self, function, /, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future


class Remembering:
    """Models that label each window once, since the windows do not depend on the delay."""

    def __init__(self, models: Models) -> None:
        self._label = cache(models.label)

    def label(self, history):
        return self._label(tuple(history))


def shoes(rows: Iterable[dict[str, str]]) -> Iterator[Shoe]:
    for row in rows:
        if "shoe" not in row["sensors"]:
            continue
        activity = "stairs" if "stairs" in row["activity"] else "run" if "run" in row["activity"] else "walk"
        events = read_events(DATA / row["file"]) or ()
        for name, series in open_recording(DATA / row["file"]).load().items():
            side, _, segment = name.partition("_")
            if segment == "shoe":
                references = {row["reference"]: [(e.time_s, e.event) for e in events if e.side == side]}
                if series.rate_hz >= LOWEST_FULL_RATE_HZ:
                    references[_LABELLER] = events_of(label_steps(series))
                yield Shoe(f"{row['set']}, {activity}", side, series, {k: v for k, v in references.items() if v})


def slowed(shoe: Shoe, rate_hz: float = 20.0) -> Shoe:
    """Samples are dropped, with no filter, as a slow radio drops them."""
    series = shoe.series
    rows = np.unique(np.searchsorted(series.time_s, np.arange(series.time_s[0], series.time_s[-1], 1 / rate_hz) - 1e-6))
    return shoe._replace(series=ImuSeries(series.time_s[rows], series.gyro[rows], series.accel[rows]))


def run_detector(make: Callable[[], ImuNetDetector], shoe: Shoe) -> Run:
    detector = make()
    detections = [detector.update(sample) for sample in shoe.series.samples()]
    events = [event for detection in detections for event in detection.events]
    return np.array([detection.phase for detection in detections]), [*events, *detector.finish()]


def run_leg(detector: str, shoe: Shoe) -> Run:
    leg = LegEstimator(shoe.side, LegParameters(detector=detector))
    updates = [leg.update("shoe", sample) for sample in shoe.series.samples()]
    phases = np.array([update.state.phase if update.state else Phase.UNKNOWN for update in updates])
    return phases, [*(event for update in updates for event in update.events), *leg.finish()]


def _strides(events: Iterable[tuple[float, Event]]) -> np.ndarray:
    """Heel strike, toe off and heel strike, wherever they follow each other with nothing between."""
    contacts = sorted(pair for pair in events if pair[1] is not Event.HEEL_OFF)
    wanted = (Event.HEEL_STRIKE, Event.TOE_OFF, Event.HEEL_STRIKE)
    threes = (tuple(zip(*contacts[row : row + 3], strict=True)) for row in range(len(contacts) - 2))
    return np.array([times_s for times_s, kinds in threes if kinds == wanted]).reshape(-1, 3)


def score(shoe: Shoe, reference: Reference, run: Run) -> Tally:
    """Whole strides of the reference are judged. An unknown phase counts as wrong."""
    time_s, (phases, events) = shoe.series.time_s, run
    contacts = [(event.time_s, event.event) for event in events if event.event is not Event.HEEL_OFF]
    after = np.array([Phase.UNKNOWN, *(Phase.SWING if kind is Event.TOE_OFF else Phase.STANCE for _, kind in contacts)])
    settled = after[np.searchsorted([happened_s for happened_s, _ in contacts], time_s, side="right")]
    truth = reference_truth(time_s, reference)
    judged = truth.in_stride & (truth.phase != Phase.UNKNOWN)
    right = [
        int((judged & (estimate != Phase.UNKNOWN) & ((estimate == Phase.SWING) == (truth.phase == Phase.SWING))).sum())
        for estimate in (phases, settled)
    ]
    strides, found = _strides(reference), _strides(contacts)
    strides = strides[reference_truth(strides[:, 1], reference).in_stride]
    errors_s = [
        np.diff(match) - np.diff(stride)
        for stride in strides
        for match in found[(np.abs(found - stride) <= MATCH_S).all(axis=1)][:1]
    ]
    return Tally(int(judged.sum()), *right, len(strides), *map(tuple, np.reshape(errors_s, (-1, 2)).T))


def tallies(chosen: Iterable[Shoe], run: Callable[[Shoe], Run]) -> dict[tuple[str, str], Tally]:
    """By reference and set."""
    found: dict[tuple[str, str], Tally] = defaultdict(Tally)
    for shoe in chosen:
        result = run(shoe)
        for name, reference in shoe.references.items():
            found[name, shoe.group] += score(shoe, reference, result)
    return dict(sorted(found.items()))


def print_accuracy(title: str, chosen: Iterable[Shoe], models: Models, method: str) -> None:
    found = tallies(chosen, partial(run_detector, partial(ImuNetDetector, models)))
    walks = [tally for (name, group), tally in found.items() if name == _LABELLER and group.endswith("walk")]
    found[_LABELLER, "all walking"] = sum(walks, Tally())
    rows = ([*key, *tally.cells()] for key, tally in found.items())
    print_table(title, ("Reference", "Set", *_COLUMNS), rows, method)


def print_delays(chosen: Sequence[Shoe], models: Models) -> None:
    remembering = Remembering(models)

    def cells(worker: Executor | None = None, settling_s: float = SETTLING_S) -> Iterator[list[object]]:
        for stream in (chosen, map(slowed, chosen)):
            found = tallies(stream, partial(run_detector, partial(ImuNetDetector, remembering, worker, settling_s)))
            yield from (found[_LABELLER, group].cells()[1:] for group in _DELAY_SETS)

    rows = [
        [f"none, in a {place}", *(at_the_time for at_the_time, *_ in cells(worker))]
        for place, worker in (("node", NextSample()), ("file", None))
    ]
    for delay_s in (0.05, 0.1, SETTLING_S, 0.5):
        rows.append([f"{delay_s:g} s", *(row[1] for row in cells(settling_s=delay_s))])
    header = [f"{group}{rate}" for rate in ("", ", 20 Hz") for group in _DELAY_SETS]
    method = "Against the labeller. The node's row assumes that each answer is there by the next sample."
    print_table("Accuracy against delay", ("Delay", *header), rows, method)


def print_leg(chosen: Sequence[Shoe]) -> None:
    rows = []
    for rate, stream in (("own", chosen), ("20 Hz", [slowed(shoe) for shoe in chosen])):
        for detector in ("imu-net", "rsvm"):
            for (reference, group), tally in tallies(stream, partial(run_leg, detector)).items():
                if (reference == _LABELLER) == group.endswith("run"):
                    rows.append([f"{group} ({reference})", rate, detector, *tally.cells()])
    print_table("The whole leg, with its mounting unstated", ("Set", "Rate", "Detector", *_COLUMNS), sorted(rows))


def print_speed() -> None:
    try:
        import torch

        from gait_phase_tools.training.imu_net import RATES, WIDTHS, ImuNet
    except ImportError:
        print("\nThe timing beside torch is left out, since it needs the `train` extra.")
        return
    torch.set_num_threads(1)
    rows = []
    for path, rate in ((ORDINARY_MODEL, RATES["ordinary"]), (SLOW_MODEL, RATES["20hz"])):
        window = np.random.default_rng(0).normal(size=(1, AXES, sum(rate.grid))).astype(np.float32)
        network = ImuNet(WIDTHS["imu-net"], rate.pooling, spatial_first=True).eval()
        calls = (partial(ImuNetModel(path).swing_odds, window), partial(network, torch.from_numpy(window)))
        with torch.inference_mode():
            ours_ms, torch_ms = np.median([[_milliseconds(call) for call in calls] for _ in range(30)], axis=0)
        size_mb = path.stat().st_size / 1e6
        rows.append([path.name, *(f"{value:.2f}" for value in (size_mb, ours_ms, torch_ms, ours_ms / torch_ms))])
    print_table("One window, one thread", ("File", "MB", "onnxruntime (ms)", "torch (ms)", "Ratio"), rows)


def _milliseconds(call: Callable[[], object], repeats: int = 10) -> float:
    start_s = time.thread_time()
    for _ in range(repeats):
        call()
    return 1000 * (time.thread_time() - start_s) / repeats


def main() -> None:
    models = Models.load()
    everyone = list(shoes(index(split="test")))
    print_accuracy("At the recordings' own rates", everyone, models, _METHOD)
    full_rate = [shoe for shoe in everyone if _LABELLER in shoe.references]
    print_accuracy("At 20 Hz", map(slowed, full_rate), models, "The streams are made by dropping samples.")
    clean = [shoe for shoe in full_rate if shoe.group in _DELAY_SETS]
    print_delays(clean, models)
    print_leg([shoe for shoe in clean if "motion capture" in shoe.references or shoe.group.endswith("run")])
    print_speed()


if __name__ == "__main__":
    main()

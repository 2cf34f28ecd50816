"""The labeller against every independent reference, and the shoe's detectors alone against the labeller."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bench.common import DATA, print_table
from bench.legs import Leg, legs, pooled
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_estimator import Event, GaitEvent, Phase
from gait_phase_estimator.shoe.paper import PaperModel, PaperStateMachine, paper_features
from gait_phase_estimator.shoe.rsvm import RsvmDetector, RsvmModel
from gait_phase_estimator.shoe.state_machine import StateMachine
from gait_phase_tools.evaluation.metrics import EventScore, PhaseScore
from gait_phase_tools.evaluation.scoring import LegScore, score_leg
from gait_phase_tools.offline.signals import resample
from gait_phase_tools.offline.truth import events_of, sample_truth
from gait_phase_tools.results import LegResult
from gait_phase_tools.training import rsvm_paper
from gait_phase_tools.training.rsvm import rsvm_features
from gait_phase_tools.training.sources import gather_sources
from gait_phase_tools.training.tracks import load_tracks

FULL_SVM_SECONDS = 20  # of each recording, since a full SVM is slow
Features = Callable[[ImuSeries, str], Array]


def timing(score: EventScore) -> tuple[str, ...]:
    figures = score.summary()
    return f"{figures['f1']:.3f}", f"{figures['bias_ms']:+.0f}", f"{figures['mean_absolute_error_ms']:.0f}"


def labeller_table(shoes: list[Leg]) -> None:
    def score(leg: Leg) -> LegScore:
        return score_leg(LegResult(events=[GaitEvent(t, t, event) for t, event in events_of(leg.steps)]), leg.measured)

    scores = pooled((((leg.group, leg.row["reference"]), score(leg)) for leg in shoes if leg.measured), LegScore)
    rows = [
        (*key, event.word.replace("_", " "), *timing(total.events[event])) for key, total in scores for event in Event
    ]
    method = (
        "On all people of each set. Its offsets follow this same motion capture, so that agreement is not "
        "independent. The heel offs of `gaitmap` are model-labelled from a heel marker, and the insoles' events from "
        "a force threshold."
    )
    print_table("The labeller", ("Set", "Reference", "Event", "F1", "Bias, ms", "Error, ms"), rows, method)


def detect(series: ImuSeries) -> tuple[np.ndarray, list[GaitEvent]]:
    detector = RsvmDetector()
    detections = [detector.update(sample) for sample in series.samples()]
    return np.array([one.phase for one in detections]), [event for one in detections for event in one.events]


def phase_score(leg: Leg, time_s: Array, phases: np.ndarray) -> PhaseScore:
    return PhaseScore.of(sample_truth(time_s, leg.steps).phase, phases)


def percentages(score: PhaseScore) -> list[str]:
    return [f"{100 * score.summary()[name]:.1f}" for name in ("accuracy", "sensitivity", "specificity")]


def accuracy_table(shoes: list[Leg]) -> None:
    scores = [(leg, phase_score(leg, leg.sensors["shoe"].time_s, detect(leg.sensors["shoe"])[0])) for leg in shoes]
    rows = [(*key, *percentages(total)) for key, total in pooled((((leg.group,), s) for leg, s in scores), PhaseScore)]
    rows.append(
        ("All of 50 Hz or more", *percentages(sum((s for leg, s in scores if is_full_rate(leg)), PhaseScore())))
    )
    method = "`rsvm` alone against the labeller, in % of samples. Wu et al. report an accuracy of 91.5."
    print_table("Three phases", ("Set", "Accuracy", "Sensitivity", "Specificity"), rows, method)


def is_full_rate(leg: Leg) -> bool:
    return float(leg.row["rate_hz"]) >= 50


def motion_capture_table(shoes: list[Leg]) -> None:
    rows = []
    for rate_hz in (None, 1000, 400, 100, 50, 25, 15):
        total = LegScore()
        for leg in (leg for leg in shoes if leg.row["reference"] == "motion capture"):
            series = leg.sensors["shoe"] if rate_hz is None else resample(leg.sensors["shoe"], rate_hz)
            total += score_leg(LegResult(events=detect(series)[1]), leg.measured)
        strikes = total.events[Event.HEEL_STRIKE]
        delay = f"{strikes.summary()['mean_delay_ms']:.0f}"
        rows.append((rate_hz or "204.8, as recorded", *timing(strikes), delay, *timing(total.events[Event.TOE_OFF])))
    header = ("Rate, Hz", "Heel strike F1", "Bias, ms", "Error, ms", "Announced after, ms")
    header += ("Toe off F1", "Bias, ms", "Error, ms")
    print_table("Sampling rate", header, rows, "`rsvm` alone on `gaitmap/2x20m` (1 person), against motion capture.")


def through_machine(series: ImuSeries, guesses: np.ndarray, papers: bool) -> np.ndarray:
    steps_s, turning = np.diff(series.time_s, prepend=series.time_s[0]), np.linalg.norm(series.gyro, axis=1)
    rows = zip(series.time_s, steps_s, map(Phase, guesses), turning, strict=True)
    if papers:
        plain = PaperStateMachine()
        return np.array([plain.update(*row[:3]).phase for row in rows])
    machine = StateMachine()
    return np.array([machine.update(*row).phase for row in rows])


def comparison_tables(shoes: list[Leg]) -> None:
    tracks = rsvm_paper.full_rate_tracks(load_tracks(gather_sources([DATA / "index.csv"]), "shoe"))
    pieces = []
    for leg in filter(is_full_rate, shoes):
        even = resample(leg.sensors["shoe"], 100)
        rows = slice(-100 * FULL_SVM_SECONDS, None)
        pieces.append((leg, replace(even, time_s=even.time_s[rows], gyro=even.gyro[rows], accel=even.accel[rows])))

    def five(series: ImuSeries, _: str) -> Array:
        return rsvm_features(series)

    def full(features: Features) -> tuple[Callable[[Array], np.ndarray], int]:
        values, phases = rsvm_paper.labelled_samples(tracks, features, rsvm_paper.SAMPLES, np.random.default_rng(0))
        mean, scale = values.mean(axis=0), values.std(axis=0)
        svm = rsvm_paper.full_svm((values - mean) / scale, phases)
        if features is paper_features:
            peeling_table(values, (values - mean) / scale, phases)
        return lambda batch: svm.predict((batch - mean) / scale), len(svm.support_)

    paper, ours = PaperModel.load(), RsvmModel.load()
    classifiers = (
        ("Full SVM, the paper's features", paper_features, *full(paper_features)),
        ("rsvm-paper", paper_features, paper.predict, len(paper.centres)),
        ("Full SVM, our features", five, *full(five)),
        ("rsvm", five, ours.predict, len(ours.centres)),
    )
    table, costs_s = [], []
    for name, features, predict, centres in classifiers:
        alone, with_machine, cost_s = PhaseScore(), PhaseScore(), 0.0
        for leg, series in pieces:
            batch = features(series, leg.side)
            started_s = time.process_time()
            guesses = predict(batch)
            cost_s += time.process_time() - started_s
            alone += phase_score(leg, series.time_s, guesses)
            with_machine += phase_score(
                leg, series.time_s, through_machine(series, guesses, features is paper_features)
            )
        table.append((name, centres, percentages(alone)[0], percentages(with_machine)[0]))
        costs_s.append(cost_s)
    header = ("Classifier", "Centres", "Alone", "With its state machine", "Cost over rsvm's")
    rows = [(*row, f"{cost_s / costs_s[-1]:.0f}") for row, cost_s in zip(table, costs_s, strict=True)]
    method = (
        f"Accuracy in % against the labeller, on the last {FULL_SVM_SECONDS} s of each recording of 50 Hz or more. The "
        "first two rows have the state machine of Wu et al., which loses a stride to each missed phase."
    )
    print_table("Beside the published detector", header, rows, method)


def peeling_table(features: Array, points: Array, phases: np.ndarray) -> None:
    """What each pass of the paper's Algorithm 1 does to the flat foot, on the training samples."""
    flat = (phases == Phase.INITIAL_STANCE) & (np.abs(features[:, 2]) < 0.3)
    kept, rows = np.arange(len(points)), []
    for iteration in range(3):
        kept = kept[rsvm_paper.peel(points[kept], phases[kept], iteration, 0)]
        svm = rsvm_paper.full_svm(points[kept], phases[kept])
        right = svm.predict(points) == phases
        shares = (flat[kept].sum() / flat.sum(), right[flat].mean(), right[~flat].mean())
        rows.append(
            (
                iteration + 1,
                len(svm.support_),
                f"{100 * len(kept) / len(points):.1f}",
                *(f"{100 * share:.1f}" for share in shares),
            )
        )
    header = ("Pass", "Vectors", "Samples kept", "Flat foot kept", "Flat foot right", "The rest right")
    method = (
        "In % of the training samples. The reduction of Wu et al. removes the core of every cluster, near a boundary "
        "or not, so each pass keeps mostly outliers."
    )
    print_table("Why `rsvm-paper` is less accurate", header, rows, method)


def main() -> None:
    shoes = [leg for leg in legs() if "shoe" in leg.sensors and not leg.row["activity"].startswith("stairs")]
    labeller_table(shoes)
    shoes = [leg for leg in shoes if leg.row["split"] == "test"]
    accuracy_table(shoes)
    motion_capture_table(shoes)
    comparison_tables(shoes)


if __name__ == "__main__":
    main()

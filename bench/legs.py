"""The reference recordings, one leg at a time, and the estimator run over them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from joblib import Parallel, delayed

from bench.common import DATA, index
from gait_phase_common.samples import Array, ImuSeries
from gait_phase_common.vocabulary import SEGMENTS, SIDES
from gait_phase_estimator import Event, LegEstimator, LegParameters, LegUpdate, SensorParameters
from gait_phase_recordings import open_recording, read_events
from gait_phase_tools.offline.labeller import Step, label_steps
from gait_phase_tools.offline.truth import events_of
from gait_phase_tools.results import LegResult

LABELLER = "labeller"
SHANK_SETS = ("movingreality_shank", "stanford_shank", "grouvel_shank", "grouvel_virtual")
STATED = LegParameters(**{segment: SensorParameters(mounting="xyz") for segment in SEGMENTS})
_T = TypeVar("_T")


@dataclass
class Leg:
    row: dict[str, str]
    side: str
    sensors: dict[str, ImuSeries]
    measured: list[tuple[float, Event]]
    modes: tuple[Array, Sequence[str]] | None = None

    @property
    def exact_events(self) -> list[tuple[float, Event]]:
        """Foot switches put toe off some 70 ms early, so there the labeller's events stand in."""
        return events_of(self.steps) if self.steps and self.row["reference"].startswith("foot sw") else self.measured

    @property
    def group(self) -> str:
        row = self.row
        kind = row["activity"].replace("stand_walk", "walk").replace("_", " ")
        # gaitmap's walks are of different people, with different references.
        name = (
            row["file"].split(".")[0]
            if (row["set"], kind, row["group"]) == ("gaitmap", "walk", "healthy")
            else row["set"]
        )
        return f"{name}, {kind}" + ("" if row["group"] == "healthy" else f", {row['group']}")

    @cached_property
    def steps(self) -> list[Step]:
        return label_steps(self.sensors["shoe"]) if "shoe" in self.sensors else []

    def references(self) -> dict[str, list[tuple[float, Event]]]:
        """The recording's own events, and the labeller's where it has none or they are on another convention."""
        found = {self.row["reference"].split(" (signals")[0]: self.measured} if self.measured else {}
        if self.steps and not self.row["reference"].startswith("motion capture"):
            found[LABELLER] = events_of(self.steps)
        return found


def legs(folder: Path = DATA, **wanted: str) -> list[Leg]:
    return [leg for row in index(folder, **wanted) for leg in legs_of(folder, row)]


def legs_of(folder: Path, row: dict[str, str]) -> list[Leg]:
    """A phone in a front pocket counts as a thigh."""
    if row["sensors"] == "body" and row["set"] != "motionsense":
        return []
    recording = open_recording(folder / row["file"])
    sensors, modes = recording.load(), recording.modes()
    sensors = {"left_thigh": sensors["body"]} if "body" in sensors else sensors
    events = read_events(folder / row["file"]) or []
    return [
        Leg(row, side, own, [(e.time_s, e.event) for e in events if e.side == side], modes)
        for side in SIDES
        if (own := {name.split("_")[1]: series for name, series in sensors.items() if name.startswith(side)})
    ]


def updates_of(sensors: Mapping[str, ImuSeries], side: str, parameters: LegParameters | None) -> Iterator[LegUpdate]:
    estimator = LegEstimator(side, parameters)
    samples = [(segment, sample) for segment in SEGMENTS if segment in sensors for sample in sensors[segment].samples()]
    return (estimator.update(*item) for item in sorted(samples, key=lambda item: item[1].time_s))


def estimate(
    sensors: Mapping[str, ImuSeries], side: str = "left", parameters: LegParameters | None = None
) -> LegResult:
    result = LegResult()
    for update in updates_of(sensors, side, parameters):
        result.add(update)
    return result


def estimate_all(runs: Iterable[Mapping[str, ImuSeries]]) -> list[LegResult]:
    return Parallel(-1)(delayed(estimate)(sensors) for sensors in runs)


def pooled(pairs: Iterable[tuple[tuple[str, ...], _T]], empty: Callable[[], _T]) -> list[tuple[tuple[str, ...], _T]]:
    """The sum of the values of each key, in order of the keys."""
    sums: dict[tuple[str, ...], _T] = defaultdict(empty)
    for key, value in pairs:
        sums[key] += value  # type: ignore[operator]
    return sorted(sums.items(), key=lambda item: item[0])

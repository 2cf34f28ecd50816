"""commands.csv: what a parameter file would have commanded over an estimated recording."""

import csv
import heapq
from collections.abc import Iterable, Iterator
from pathlib import Path

from exo_controller_bridge.laws.base import Joint
from exo_controller_bridge.offline.estimates import read_legs, result_folder
from exo_controller_bridge.offline.replay import Tick, intensity_of, other_leg, rate_hz, read_settings, replay
from gait_phase_common.errors import InputError
from gait_phase_common.files import atomic_path

_HEADER = ("time_s", "side", "name", *Joint._fields, "intensity", "held")
_MAX_COMMANDS = 9_000_000  # of a leg: a day and a night at the default rate


def _rows(side: str, ticks: Iterable[Tick]) -> Iterator[tuple[float, list[object]]]:
    for time_s, command, held, _ in ticks:
        for name, value in command.values.items():
            if isinstance(value, Joint):
                cells = [*(f"{number + 0.0:.4f}" for number in value), ""]
            else:
                cells = [*[""] * len(Joint._fields), f"{intensity_of(value):.4f}"]
            yield time_s, [f"{time_s:.6f}", side, name, *cells, held]


def write_commands(result_dir: Path, params: Path, namespace: str = "") -> Path:
    legs, out = read_legs(result_dir), result_folder(result_dir) / "commands.csv"
    streams = []
    for side, values in read_settings(params, legs, namespace).items():
        longest_s, states = _MAX_COMMANDS / rate_hz(values), legs[side].states
        if states[-1].stamp_s - states[0].stamp_s > longest_s:
            raise InputError(f"{result_dir}: the {side} leg spans more than {longest_s:.0f} s; does its time jump?")
        streams.append(_rows(side, replay(legs[side], values, other_leg(legs, side))))
    with atomic_path(out, [params]) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(_HEADER)
        writer.writerows(row for _, row in heapq.merge(*streams, key=lambda item: item[0]))
    return out

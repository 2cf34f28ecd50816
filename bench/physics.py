"""How often the physics checks flag a correct sensor, and how often they notice a fault put into its first 20 s."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from bench.common import DAILY_LIFE, DATA, index, print_table
from gait_phase_common.samples import ImuSeries
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_recordings import open_recording
from gait_phase_tools.offline.signals import cut, unbroken_pieces
from gait_phase_tools.survey import check_physics

# By name: what gyro and accelerometer are multiplied by.
FAULTS = {
    "Left-handed": (-1, 1, 1, -1, 1, 1),
    **{f"Accel x {factor:g}": (1, 1, 1, *[factor] * 3) for factor in (0.5, 2)},
    **{f"Gyro x {factor:g}": (*[factor] * 3, 1, 1, 1) for factor in (0.125, 0.5, 2, 8)},
}
SHORTEST_S, FAULTY_S = 14.0, 20.0


def sensors() -> Iterator[tuple[str, dict[str, str], ImuSeries]]:
    """The segment, the row of the index, and each unbroken piece of a leg sensor of the test split."""
    for folder, rows in [(folder, index(folder, split="test")) for folder in (DATA, DAILY_LIFE)]:
        for row in rows:
            if row["sensors"] != "body":
                for name, series in open_recording(folder / row["file"]).load().items():
                    yield from ((name.split("_")[1], row, piece) for piece in unbroken_pieces(series))


def main() -> None:
    counts: Counter[tuple[str, str]] = Counter()
    flagged_sets = set()
    for segment, row, piece in sensors():
        elapsed_s = piece.time_s - piece.time_s[0]
        counts.update({(segment, "seconds"): round(elapsed_s[-1]), (segment, "all"): 1})
        if check_physics(segment, piece):
            counts[segment, "flagged"] += 1
            flagged_sets.add(row["set"])
        elif elapsed_s[-1] >= SHORTEST_S and row["activity"] in ("walk", "treadmill", "run"):
            counts[segment, "walks"] += 1
            first = cut(piece, slice(np.searchsorted(elapsed_s, FAULTY_S)))
            for name, by in FAULTS.items():
                faulty = ImuSeries(first.time_s, first.gyro * by[:3], first.accel * by[3:])
                counts[segment, name] += bool(check_physics(segment, faulty))
    rows = [
        [
            segment,
            f"{counts[segment, 'flagged']} of {counts[segment, 'all']}",
            f"{counts[segment, 'seconds'] / 3600:.1f}",
            str(counts[segment, "walks"]),
            *(f"{100 * counts[segment, name] / counts[segment, 'walks']:.0f}" for name in FAULTS),
        ]
        for segment in SEGMENTS
    ]
    print_table(
        "Faults detected",
        ["Sensor", "Flagged with no fault added", "Hours", "Walks", *FAULTS],
        rows,
        f"Gap-free pieces as recorded, and then with a fault added to each walk's first {FAULTY_S:g} s; the last "
        "columns are the % detected. Those flagged with no fault added are from: "
        f"{', '.join(sorted(flagged_sets)) or 'none'}.",
    )


if __name__ == "__main__":
    main()

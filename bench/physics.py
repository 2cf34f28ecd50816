"""How often the physics checks doubt a sound sensor, and how often they name a fault put into its first 20 s."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from bench.common import DAILY_LIFE, DATA, index, print_table
from gait_phase_common.samples import Array
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator.sensor.physics import PhysicsCheck
from gait_phase_estimator.sensor.ticks import TICK_S, ticks_of
from gait_phase_recordings import open_recording
from gait_phase_tools.offline.signals import unbroken_pieces

# By name: what gyro and accelerometer are multiplied by.
FAULTS = {
    "Left-handed": (-1, 1, 1, -1, 1, 1),
    **{f"Accel x {factor:g}": (1, 1, 1, *[factor] * 3) for factor in (0.5, 2)},
    **{f"Gyro x {factor:g}": (*[factor] * 3, 1, 1, 1) for factor in (0.125, 0.5, 2, 8)},
}
SHORTEST_TICKS, FAULTY_TICKS = 700, 1000


def sensors() -> Iterator[tuple[str, dict[str, str], Array]]:
    """The segment, the row of the index, and the ticks of each leg sensor of the test split."""
    for folder in (DATA, DAILY_LIFE):
        for row in index(folder, split="test"):
            if row["sensors"] != "body":
                for name, series in open_recording(folder / row["file"]).load().items():
                    yield from ((name.split("_")[1], row, ticks_of(piece)[1]) for piece in unbroken_pieces(series))


def is_named(ticks: Array) -> bool:
    check = PhysicsCheck("sensor")
    for tick in ticks.tolist():
        check.update(tick)
        if check.doubt or check.accel_scale != 1:
            return True
    return False


def main() -> None:
    counts: Counter[tuple[str, str]] = Counter()
    for segment, row, ticks in sensors():
        counts[segment, "ticks"] += len(ticks)
        counts[segment, "all"] += 1
        if is_named(ticks):
            counts[segment, "doubted"] += 1
            print(f"doubted: {row['file']}, {segment}")
        elif len(ticks) >= SHORTEST_TICKS and row["activity"] in ("walk", "treadmill", "run"):
            counts[segment, "walks"] += 1
            counts.update(
                (segment, name) for name, by in FAULTS.items() if is_named(ticks[:FAULTY_TICKS] * np.array(by))
            )
    rows = [
        [
            segment,
            f"{counts[segment, 'doubted']} of {counts[segment, 'all']}",
            f"{counts[segment, 'ticks'] * TICK_S / 3600:.1f}",
            str(counts[segment, "walks"]),
            *(f"{100 * counts[segment, name] / counts[segment, 'walks']:.0f}" for name in FAULTS),
        ]
        for segment in SEGMENTS
    ]
    print_table(
        "Physics checks on test people; faults named, in %",
        ["Sensor", "Sound, doubted", "Hours", "Walks", *FAULTS],
        rows,
    )


if __name__ == "__main__":
    main()

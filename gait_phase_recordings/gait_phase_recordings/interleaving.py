"""Finding the column that tells whose each row is, where several devices share a table's columns."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise

from gait_phase_common.text_table import Row
from gait_phase_recordings.columns import is_time_name
from gait_phase_recordings.placing import plain_name
from gait_phase_recordings.vendors import SKIP

_DEVICE = re.compile(r"(sensor|device|imu|node|mac)(_?(id|name|no|nr|number|type|address|addr))?|address")
# These may also be labels, such as of the foot in stance.
_PLACE = re.compile("side|foot|leg|location|placement|position|id|channel")
_MOST_DEVICES = 32


def find_devices(
    names: Mapping[int, str], first_rows: Sequence[Sequence[str]], rows: Callable[[], Iterator[Row]]
) -> tuple[int, list[str]]:
    """The column among `names`, and its values; or -1 and one empty text.

    Its name says so, or time stands or falls where it changes, or it holds words that change every few rows.
    """
    time = next((column for column, name in names.items() if is_time_name(name)), None)
    for column, name in sorted(names.items(), key=lambda item: not _DEVICE.fullmatch(plain_name(item[1]))):
        is_device, is_place = (pattern.fullmatch(plain_name(name)) for pattern in (_DEVICE, _PLACE))
        first = [row[column].strip() for row in first_rows]
        recurs = sum(a != b for a, b in pairwise(first)) > len(set(first)) and len(set(first)) <= _MOST_DEVICES
        if is_time_name(name) or name.startswith(SKIP) or not (is_device or is_place or recurs):
            continue
        values: dict[str, None] = {}
        steps: Counter[tuple[bool, bool]] = Counter()  # by whether the value changed, and whether time went on
        for before, after in pairwise(cells for _, cells, _ in rows() if len(cells) > max(column, time or 0)):
            values[before[column].strip()] = values[after[column].strip()] = None
            if len(values) > _MOST_DEVICES:
                break
            steps[before[column] != after[column], time is None or _order(after[time]) > _order(before[time])] += 1
        changes, devices = steps[True, True] + steps[True, False], list(filter(None, values))
        stalls_elsewhere = steps[False, False] / max(steps.total() - changes, 1)
        stalls = steps[True, False] > changes * max(0.3, 3 * stalls_elsewhere)
        are_words = all(re.search("[a-df-z]", value, re.IGNORECASE) for value in values)
        take_turns = changes > steps.total() / 6 and (is_place or are_words)
        if 1 < len(devices) < _MOST_DEVICES and (is_device or stalls or take_turns):
            return column, devices
    return -1, [""]


def _order(cell: str) -> tuple[float, str]:
    try:
        return float(cell.replace(",", ".")), ""
    except ValueError:
        return 0.0, cell

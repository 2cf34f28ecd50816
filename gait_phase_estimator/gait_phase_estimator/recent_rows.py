"""The last rows of a stream, as an array that is always ready. Making one from a deque would hold a sample up."""

from collections.abc import Sequence

import numpy as np

from gait_phase_common.samples import Array


class RecentRows:
    def __init__(self, capacity: int, width: int) -> None:
        self._capacity = capacity
        self._store = np.empty((2 * capacity, width))
        self._end = 0

    def __len__(self) -> int:
        return min(self._end, self._capacity)

    def clear(self) -> None:
        self._end = 0

    def append(self, row: Sequence[float]) -> Array:
        """Returns the stored row."""
        if self._end == len(self._store):
            self._store[: self._capacity] = self._store[self._capacity :]
            self._end = self._capacity
        self._store[self._end] = row
        self._end += 1
        return self._store[self._end - 1]

    def view(self) -> Array:
        """Oldest first. It holds until the next `append`."""
        return self._store[self._end - len(self) : self._end]

"""The last rows of a stream, as an array that is always ready. Making one from a deque would hold a sample up."""

import struct
from collections.abc import Sequence

import numpy as np

from gait_phase_common.samples import Array


class RecentRows:
    def __init__(self, capacity: int, width: int) -> None:
        self._capacity = capacity
        self._store = np.empty((2 * capacity, width))
        self._end = 0
        # Several times faster than numpy's own assignment from a tuple.
        self._pack, self._bytes = struct.Struct(f"{width}d").pack_into, self._store.data.cast("B")
        self._row_bytes = self._store.strides[0]

    def __len__(self) -> int:
        return self._end if self._end < self._capacity else self._capacity

    def clear(self) -> None:
        self._end = 0

    def append(self, row: Sequence[float]) -> Array:
        """Returns the stored row."""
        if self._end == len(self._store):
            self._store[: self._capacity] = self._store[self._capacity :]
            self._end = self._capacity
        self._pack(self._bytes, self._end * self._row_bytes, *row)
        self._end += 1
        return self._store[self._end - 1]

    def view(self) -> Array:
        """Oldest first. It holds until the next `append`."""
        return self._store[self._end - len(self) : self._end]

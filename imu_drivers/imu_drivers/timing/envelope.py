"""The line from a device's ticks to host time.

Transport only ever delays a sample, so the line runs along the earliest arrivals, not through their mean.
"""

from collections import deque
from collections.abc import Sequence

from imu_drivers.reading import Reading

Stamped = tuple[float, Reading]
Point = tuple[float, float]  # a tick, and the host time at which it arrived

SMALLEST_STEP_S = 1e-5  # still tells two stamps apart in float seconds since the epoch

_BUCKET_S = 0.5
_BUCKETS = 60
_SLEW_TIME_S = 1.0
_FASTEST_SLEW = 0.05


def lower_slope(points: Sequence[Point]) -> float | None:
    """The slope of the line that lies under all points and nearest to them: an edge of their lower hull."""
    hull: list[Point] = []
    for x, y in points:
        if hull and x <= hull[-1][0]:
            continue
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    if len(hull) < 2:
        return None
    middle = (hull[0][0] + hull[-1][0]) / 2
    right = next(at for at in range(1, len(hull)) if hull[at][0] >= middle)
    (x0, y0), (x1, y1) = hull[right - 1], hull[right]
    return (y1 - y0) / (x1 - x0)


class Envelope:
    """Keeps the earliest arrival of each half second for half a minute. `slope` is in seconds a tick."""

    def __init__(self, slope: float, first: Point) -> None:
        self.slope = slope
        self.points: deque[Point] = deque(maxlen=_BUCKETS)
        self._anchor = self._earliest = first
        self._bucket_end_s = first[1] + _BUCKET_S

    def time_s(self, tick: float) -> float:
        return self._anchor[1] + (tick - self._anchor[0]) * self.slope

    def lateness_s(self, point: Point) -> float:
        return point[1] - self.time_s(point[0])

    def add(self, point: Point) -> bool:
        """True if a bucket has closed, so that it is time to `refit`."""
        closed = point[1] >= self._bucket_end_s
        if closed:
            self.points.append(self._earliest)
            self._earliest, self._bucket_end_s = point, point[1] + _BUCKET_S
        elif self.lateness_s(point) < self.lateness_s(self._earliest):
            self._earliest = point
        if self.lateness_s(point) < 0:
            self._anchor = point
        return closed

    def refit(self, slope: float) -> None:
        self.slope = slope
        self._anchor = min((*self.points, self._earliest), key=self.lateness_s)

    def forget_all_but(self, count: int) -> None:
        while len(self.points) > count:
            self.points.popleft()

    def delay(self, by_s: float, spare: int = 0) -> None:
        """Move the past later, all but its last `spare` points: time went by without ticks."""
        for at in range(len(self.points) - spare):
            tick, time_s = self.points[at]
            self.points[at] = (tick, time_s + by_s)
        if not spare:
            self._earliest = (self._earliest[0], self._earliest[1] + by_s)
        self.refit(self.slope)

    def follow(self, last_stamp_s: float, last_tick: float, tick: float) -> float:
        """The next stamp: one true step on, bent slightly towards the line."""
        step_s = (tick - last_tick) * self.slope
        error_s = self.time_s(last_tick) - last_stamp_s
        return last_stamp_s + step_s * (
            1 + max(-_FASTEST_SLEW, min(_FASTEST_SLEW, error_s / max(_SLEW_TIME_S, step_s)))
        )

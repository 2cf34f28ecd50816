"""Stamps for a device that has no clock."""

import math
import statistics
from collections.abc import Sequence

from imu_drivers.reading import Reading
from imu_drivers.timing.envelope import Envelope, Point, Stamped, lower_slope

_WARM_UP_S = 0.5
_OUT_OF_LINE_S = 0.1
_CATCH_UP_S = 0.15
_NEW_RATE_S = 0.2  # this far from the line, the rate has changed and the past misleads
_ARRIVAL_JITTER_S = 0.005


class FittedClock:
    """Numbers the samples of a device that has no clock, and fits an even one to their arrivals.

    It holds samples back in two cases: at first, until it has measured the rate; and briefly after a silence, until
    it can tell a backlog from a loss.
    """

    def __init__(self, rate_hz: float, top_rate_hz: float, after_s: float) -> None:
        self.lost = 0
        self._stated_period_s = 1 / rate_hz
        self._shortest_period_s = 0.8 / max(top_rate_hz, rate_hz)
        self._number = 0
        self._held: list[tuple[int, Reading]] = []
        self._held_arrivals: list[Point] = []
        self._arrival_s = 0.0
        self._stamped_number = 0
        self._stamp_s = after_s
        self._line: Envelope | None = None

    def stamp(self, readings: Sequence[Reading], now_s: float, flush: bool = False) -> list[Stamped]:
        """Call it with no readings too, so that held ones come out. `flush` holds nothing back."""
        silence_s = now_s - self._arrival_s
        was_holding = bool(self._held)
        for reading in readings:
            self._number += 1 + reading.skipped
            self.lost += reading.skipped
            self._held.append((self._number, reading))
        if readings:
            self._arrival_s = now_s
            self._held_arrivals.append((self._number, now_s))
        if not self._held:
            return []
        held_s = math.inf if flush else now_s - self._held_arrivals[0][1]
        if self._line is None:
            if held_s < _WARM_UP_S:
                return []
            self._line = self._first_line()
        elif gap_s := self._unexplained_gap_s(self._line, math.inf if was_holding else silence_s):
            if held_s < _CATCH_UP_S:
                return []
            self._skip(self._line, gap_s)
        return self._release(self._line)

    def _first_line(self) -> Envelope:
        line = Envelope(self._period_s(self._held_arrivals, self._stated_period_s), self._held_arrivals[0])
        for point in self._held_arrivals:
            line.add(point)
        line.refit(line.slope)
        self._held_arrivals.clear()
        self._stamp_s = max(self._stamp_s, line.time_s(self._stamped_number))
        return line

    def _period_s(self, points: Sequence[Point], so_far_s: float) -> float:
        """The measured period, once the points span enough to tell it from the one so far."""
        measured_s = lower_slope(points)
        if measured_s is None or measured_s < self._shortest_period_s:
            return so_far_s
        ticks, span_s = points[-1][0] - points[0][0], points[-1][1] - points[0][1]
        differs = abs(measured_s - so_far_s) * ticks > min(measured_s, so_far_s) + _ARRIVAL_JITTER_S
        return measured_s if span_s > 3.0 or (differs and span_s > _WARM_UP_S / 2) else so_far_s

    def _unexplained_gap_s(self, line: Envelope, silence_s: float) -> float:
        """How late the held samples are, if a silence made them so; lateness that creeps up is a matter of rate."""
        late_s = min(map(line.lateness_s, self._held_arrivals))
        return late_s if max(_OUT_OF_LINE_S, line.slope) < late_s < 1.25 * (silence_s - line.slope / 2) else 0.0

    def _skip(self, line: Envelope, gap_s: float) -> None:
        self.lost += round(gap_s / line.slope)
        self._stamp_s += gap_s
        line.delay(gap_s)

    def _release(self, line: Envelope) -> list[Stamped]:
        for point in self._held_arrivals:
            if line.add(point):
                self._refit(line)
        stamped = []
        for number, reading in self._held:
            self._stamp_s, self._stamped_number = line.follow(self._stamp_s, self._stamped_number, number), number
            stamped.append((self._stamp_s, reading))
        self._held.clear()
        self._held_arrivals.clear()
        return stamped

    def _refit(self, line: Envelope) -> None:
        self._find_small_loss(line)
        if len(line.points) > 2:
            lateness_s = list(map(line.lateness_s, line.points))
            if max(lateness_s[-1], 2 * statistics.median(lateness_s)) > _NEW_RATE_S:
                line.forget_all_but(2)
        line.refit(self._period_s(line.points, line.slope))
        self._stamp_s = max(self._stamp_s, line.time_s(self._stamped_number) - _NEW_RATE_S)

    def _find_small_loss(self, line: Envelope) -> None:
        """Samples that vanish on the way make all later ones arrive that many periods behind their numbers."""
        if len(line.points) < 5:
            return
        *before, first_s, second_s = map(line.lateness_s, list(line.points)[-6:])
        step_s = min(first_s, second_s) - statistics.median(before)
        scatter_s = max(max(before) - min(before), abs(first_s - second_s))
        if step_s > max(0.75 * line.slope, 3 * scatter_s):
            missing = round(step_s / line.slope)
            self.lost += missing
            line.delay(missing * line.slope, spare=2)

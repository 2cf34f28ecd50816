"""Rule-based labels of a shoe recording, on the motion-capture convention. The shoe must be in our frame."""

import bisect
import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from gait_phase_common.samples import GRAVITY_MPS2, ImuSeries
from gait_phase_estimator.shoe.strapdown import FootPath, integrate_path
from gait_phase_tools.offline.signals import LOWEST_FULL_RATE_HZ, cut, low_pass, resample, runs, unbroken_pieces

_RATE_HZ = 200.0
_STRETCH_S, _OVERLAP_S = 600.0, 20.0

# Motion capture places its events this long before pitch rate crosses zero.
_HEEL_STRIKE_LEAD_S = 0.008
_WALKING_TOE_OFF_LEAD_S = 0.020
# A runner's foot pitches on in the air: toe off is where the rate has fallen to this share of its peak.
_RUNNING_TOE_OFF_SHARE = 0.8
_HEEL_OFF_RAD_PER_S = 0.5
_IMPACT_LAG_S = 0.01

_SMALLEST_SWING_RAD = 0.07
_SHORTEST_STRIDE_S = 0.45
_LONGEST_PAUSE_IN_SWING_S = 1.5
_SHORTEST_STEP_M = 0.06
_REST_RAD_PER_S = 0.35


class Step(NamedTuple):
    """One swing of the foot. An event that lies outside the recording is NaN, and so is the path then."""

    heel_off_s: float
    toe_off_s: float
    heel_strike_s: float
    running: bool
    length_m: float
    forward_m: float
    rise_m: float


def label_steps(series: ImuSeries) -> list[Step]:
    """Every step of one shoe, in order."""
    return [step for piece in unbroken_pieces(series) for step in _steps_by_stretch(piece)]


def _steps_by_stretch(piece: ImuSeries) -> list[Step]:
    """Hours are labelled in stretches that overlap, which bounds the memory."""
    steps: list[Step] = []
    for start_s in np.arange(piece.time_s[0], piece.time_s[-1], _STRETCH_S):
        rows = slice(*np.searchsorted(piece.time_s, (start_s - _OVERLAP_S, start_s + _STRETCH_S + _OVERLAP_S)))
        # The next stretch takes over after the last step that lands before it.
        steps = [step for step in steps if np.fmax(step.toe_off_s, step.heel_strike_s) < start_s]
        after_s = max([start_s - _OVERLAP_S / 2, *(step.heel_strike_s + _SHORTEST_STRIDE_S / 2 for step in steps[-1:])])
        found = _Piece(cut(piece, rows)).steps()
        steps += [step for step in found if not np.fmax(step.toe_off_s, step.heel_strike_s) <= after_s]
    return steps


def _samples(seconds: float) -> int:
    return round(seconds * _RATE_HZ)


class _Piece:
    def __init__(self, piece: ImuSeries) -> None:
        self.shows_impacts = piece.rate_hz >= LOWEST_FULL_RATE_HZ
        self.even = even = resample(piece, _RATE_HZ)
        self.pitch_rate = low_pass(even.gyro[:, 1], 25, _RATE_HZ)
        self.smooth_pitch_rate = low_pass(even.gyro[:, 1], 8, _RATE_HZ)
        self.impact = np.linalg.norm(even.accel - low_pass(even.accel, 8, _RATE_HZ), axis=1)
        turning = np.linalg.norm(even.gyro, axis=1)
        jolting = np.abs(np.linalg.norm(even.accel, axis=1) - GRAVITY_MPS2)
        self.motion = uniform_filter1d(turning + 0.1 * jolting, _samples(0.06))

    def steps(self) -> list[Step]:
        swings = self._swings()
        ends = [0, *(end for _, end in swings)]
        # A runner's foot is also quiet in the air, after push-off; the still moments lie before it.
        push_offs = [self._push_off(ends[number], start) for number, (start, _) in enumerate(swings)]
        push_offs.append(len(self.motion) - 1)
        steps = []
        for number, (start, end) in enumerate(swings):
            before = self._still_moment(push_offs[number], ends[number])
            after = self._still_moment(end - 1, push_offs[number + 1])
            neighbours = [
                abs(other[0] - start) for other in swings[max(number - 1, 0) : number + 2] if other[0] != start
            ]
            if step := self._step(before, start, end, after, min(neighbours, default=math.inf) / _RATE_HZ):
                steps.append(step)
        return steps

    def _push_off(self, last_end: int, start: int) -> int:
        first = max(start - _samples(0.25), last_end)
        return first + int(np.argmax(self.smooth_pitch_rate[first : start + 1]))

    def _swings(self) -> list[tuple[int, int]]:
        """The toes-up lobes of pitch rate. Of lobes with no push-off between them, the largest is the swing."""
        rate = self.smooth_pitch_rate
        lobes = [(-rate[start:end].sum() / _RATE_HZ, start, end) for start, end in runs(rate < -0.15)]
        kept: list[tuple[int, int]] = []
        for angle_rad, start, end in sorted(lobes, reverse=True):
            if angle_rad < _SMALLEST_SWING_RAD:
                break
            place = bisect.bisect(kept, (start, end))
            pairs = [sorted([other, (start, end)]) for other in kept[max(place - 1, 0) : place + 1]]
            if all(self._are_two_steps(*first, second[0]) for first, second in pairs):
                kept.insert(place, (start, end))
        return kept

    def _are_two_steps(self, first_start: int, first_end: int, second_start: int) -> bool:
        if second_start - first_start < _samples(_SHORTEST_STRIDE_S) or second_start - first_end < _samples(0.17):
            return False
        if second_start - first_end > _samples(_LONGEST_PAUSE_IN_SWING_S):
            return True
        between = slice(first_end, second_start)
        rested = self.motion[between].min() < 2 * _REST_RAD_PER_S
        return bool(rested or self.smooth_pitch_rate[between].sum() / _RATE_HZ > 0.5)

    def _still_moment(self, origin: int, limit: int) -> int:
        """The quietest moment from `origin` toward `limit`; a near one is preferred, since integration drifts."""
        direction = 1 if limit > origin else -1
        rows = np.arange(origin, limit + direction, direction)[: _samples(1.5)]
        return int(rows[np.argmin(self.motion[rows] + 0.3 * np.arange(len(rows)) / _RATE_HZ)])

    def _step(self, before: int, start: int, end: int, after: int, stride_s: float) -> Step | None:
        began, ended = start > _samples(0.05), end < len(self.motion) - _samples(0.04)
        running = began and self._is_running(before, start, stride_s)
        rows = slice(before, after + 1)
        path = integrate_path(self.even.time_s[rows], self.even.gyro[rows], self.even.accel[rows], not running)
        length_m = float(np.linalg.norm(path.horizontal_m))
        whole = began and ended and self._rests_at(before) and self._rests_at(after)
        if (whole and length_m < _SHORTEST_STEP_M) or (not whole and self.smooth_pitch_rate[start:end].min() > -1):
            return None
        heel_off_s = toe_off_s = heel_strike_s = math.nan
        if began:
            peak = before + int(np.argmax(self.smooth_pitch_rate[before : start + 1]))
            if running:
                falling = self.smooth_pitch_rate[peak : start + 1]
                toe_off_s = self.even.time_s[peak + int(np.argmax(falling <= _RUNNING_TOE_OFF_SHARE * falling[0]))]
            else:
                crossing_s = self._crossing_s(peak, start + _samples(0.03), falling=True, near=start)
                toe_off_s = crossing_s - _WALKING_TOE_OFF_LEAD_S
            level = min(_HEEL_OFF_RAD_PER_S, 0.3 * self.smooth_pitch_rate[peak])
            flat = np.flatnonzero(self.smooth_pitch_rate[before : peak + 1] < level)
            if len(flat) or self._rests_at(before):
                heel_off_s = min(self.even.time_s[before + (flat[-1] if len(flat) else 0)], toe_off_s - 0.04)
        if ended and running:
            heel_strike_s = self._running_contact_s(start, end)
        elif ended:
            heel_strike_s = self._heel_strike_s(before, start, end, after, path if whole else None)
        if heel_strike_s - toe_off_s < 0.12:
            return None
        moved = (length_m, float(path.horizontal_m[0]), path.rise_m) if whole else (math.nan,) * 3
        return Step(float(heel_off_s), float(toe_off_s), float(heel_strike_s), running, *moved)

    def _rests_at(self, row: int) -> bool:
        return bool(_samples(0.15) < row < len(self.motion) - _samples(0.15) or self.motion[row] < _REST_RAD_PER_S)

    def _is_running(self, before: int, start: int, stride_s: float) -> bool:
        """A runner's foot is hardly flat at all, and its toes-down lobe, which goes on in the air, is round."""
        rate = self.smooth_pitch_rate[max(before, start - _samples(0.4)) : start + 1]
        peak = int(np.argmax(rate))
        falling_share = rate[peak:].sum() / max(rate.sum(), 1e-9)
        recent = self.motion[max(start - _samples(0.55), 0) : start + 1]
        flat_s = np.count_nonzero(recent < 1.5) / _RATE_HZ
        return bool(stride_s < 0.97 and rate[peak] > 4 and falling_share - flat_s > 0.27)

    def _crossing_s(self, start: int, end: int, *, falling: bool, near: int) -> float:
        """When pitch rate crosses zero closest to the row `near`, or that row's time if it does not."""
        rate = self.pitch_rate[start : end + 1] * (1 if falling else -1)
        found = np.flatnonzero((rate[:-1] > 0) & (rate[1:] <= 0))
        if not len(found):
            return float(self.even.time_s[near])
        row = found[np.argmin(np.abs(start + found - near))]
        return float(self.even.time_s[start + row] + rate[row] / (rate[row] - rate[row + 1]) / _RATE_HZ)

    def _slap_s(self, start: int, end: int) -> float:
        """When the toes stop rising, at the end of the swing between these rows."""
        return self._crossing_s(max(end - _samples(0.05), start), end + _samples(0.08), falling=False, near=end)

    def _impact_s(self, first: int, last: int) -> float:
        impact = self.impact[first : max(last, first + 1)]
        return float(self.even.time_s[first + int(np.argmax(impact >= 0.6 * impact.max()))])

    def _running_contact_s(self, start: int, end: int) -> float:
        """A foot that lands on its heel slaps down; on the forefoot, only the impact shows the landing."""
        slap_s = self._slap_s(start, end)
        impact_s = self._impact_s(max(end - _samples(0.15), (start + end) // 2), end + _samples(0.15))
        slap = self.pitch_rate[slice(*np.searchsorted(self.even.time_s, (slap_s, impact_s + 0.04)))]
        if self.shows_impacts and slap.max(initial=0) < 2:
            return impact_s - _IMPACT_LAG_S
        return slap_s - _HEEL_STRIKE_LEAD_S

    def _heel_strike_s(self, before: int, start: int, end: int, after: int, path: FootPath | None) -> float:
        """Where the foot slaps down as it halts, the slap's start; after a flat or toe-first landing, the impact."""
        slap_s = self._slap_s(start, end)
        if path is None:
            return slap_s - _HEEL_STRIKE_LEAD_S
        speed = np.linalg.norm(path.velocity_mps, axis=1)
        fastest = int(np.argmax(speed))
        halt = before + fastest + int(np.argmax(speed[fastest:] < 0.25 * speed[fastest]))
        slap_rad_per_s = self.smooth_pitch_rate[end - 1 : end + _samples(0.12)].max()
        if slap_rad_per_s > 1.0 and -0.10 < slap_s - self.even.time_s[halt] < 0.12:
            return slap_s - _HEEL_STRIKE_LEAD_S
        return self._impact_s(max(halt - _samples(0.04), start), min(halt + _samples(0.15), after))

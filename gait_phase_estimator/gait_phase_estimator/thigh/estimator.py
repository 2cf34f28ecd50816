"""The phase variable of Quintero, Lambert, Villarreal and Gregg (2017): the thigh's polar angle on its portrait."""

from math import atan2, hypot, isnan, nan, pi, tau

from gait_phase_common.samples import ImuSample
from gait_phase_estimator.estimates import ThighPhase
from gait_phase_estimator.thigh.angle import TiltFilter, angle_from_orientation
from gait_phase_estimator.thigh.monotonic import MonotonicFilter
from gait_phase_estimator.thigh.parameters import PhaseVariableParameters
from gait_phase_estimator.thigh.polynomial import PolynomialFilter
from gait_phase_estimator.thigh.portrait import Portrait
from gait_phase_estimator.thigh.stopping import StopDetector

# A leg that comes to rest from a larger orbit than this has sat down or stood up.
_LARGEST_STEP_AMPLITUDE_RAD = 0.5
_UPRIGHT_RAD = 0.22
_FOURTH_QUADRANT = 0.75


class PhaseVariableEstimator:
    """Takes finite samples in the thigh's frame, in order of time, from either leg."""

    def __init__(self, parameters: PhaseVariableParameters | None = None, use_orientation: bool = False) -> None:
        self._use_orientation = use_orientation
        self.parameters = p = parameters or PhaseVariableParameters()
        self._tilt = TiltFilter(p.tilt_time_s)
        self._filter = PolynomialFilter(p.window_s, p.degree, p.delay_share, p.continuity)
        self.reset()

    def reset(self) -> None:
        self._tilt.reset()
        self._filter.reset()
        self._start_at(nan, 0.0)

    def _start_at(self, time_s: float, angle_rad: float) -> None:
        self._time_s, self._raw_rad = time_s, angle_rad
        self._portrait = Portrait(angle_rad)
        self._stops = StopDetector(self.parameters, angle_rad)
        self._monotonic = MonotonicFilter(self.parameters)
        self._radius_sum = self._radius_time_s = 0.0

    def update(self, sample: ImuSample) -> ThighPhase:
        time_s, quat = sample.time_s, sample.quat
        # The tilt filter always runs, so that it is ready for a sample that lacks an orientation.
        raw_rad = self._tilt.update(sample)
        if self._use_orientation and quat is not None:
            raw_rad = angle_from_orientation(quat)
        if isnan(self._time_s):
            self._start_at(time_s, raw_rad)
        # An upturned sensor's angle must not leap by a whole turn.
        self._raw_rad += (raw_rad - self._raw_rad + pi) % tau - pi
        step_s, self._time_s = time_s - self._time_s, time_s
        angle_rad, rate = self._filter.update(time_s, self._raw_rad)

        portrait, stops, monotonic = self._portrait, self._stops, self._monotonic
        x, y = portrait.update(step_s, angle_rad, rate)
        radius = hypot(x, y)
        was_stopped = stops.stopped
        stops.update(step_s, angle_rad, rate, portrait)

        stride_radius = nan
        if stops.stopped:
            monotonic.stop()
            # Only a leg held well forward or back in a stride keeps its orbit; a first step would be lost in it.
            paused = abs(angle_rad) > _UPRIGHT_RAD and portrait.amplitude_rad < _LARGEST_STEP_AMPLITUDE_RAD
            if stops.resting and (isnan(monotonic.value) or not paused):
                portrait.centre_on(angle_rad)
        elif was_stopped:
            portrait.set_off(angle_rad, rate)
        if not stops.holding:
            completed = monotonic.advance(step_s, atan2(y, x) / tau, portrait.flexing, portrait.reversal)
            if completed or monotonic.value >= _FOURTH_QUADRANT:
                self._radius_sum += radius * step_s
                self._radius_time_s += step_s
            if completed:
                stride_radius = self._radius_sum / self._radius_time_s
                self._radius_sum = self._radius_time_s = 0.0
        angle_rad = (angle_rad + pi) % tau - pi
        return ThighPhase(time_s, monotonic.value, radius, angle_rad, rate, monotonic.waiting, stride_radius)

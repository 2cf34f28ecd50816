"""The one place that decides what a leg is doing."""

from collections.abc import Sequence

from gait_phase_common.vocabulary import Activity
from gait_phase_estimator import tuning
from gait_phase_estimator.leg.witness import Witness
from gait_phase_estimator.segments import Segment
from gait_phase_estimator.sensor.network import SensorEstimate
from gait_phase_estimator.sensor.pipeline import SensorPipeline


def hear(sensor: SensorPipeline, segment: Segment, estimate: SensorEstimate, time_s: float) -> Witness:
    """A network's claim of gait does not stand if its mounting is contradicted, or its segment has hardly swung."""
    still, walking, running, other, cycle, rate_hz, _, _, _, _, _ = estimate
    if sensor.mounting.contradicted:
        walking = running = 0.0
    elif sensor.reach_rad <= segment.least_swing_rad * (1 if sensor.mounting.known else tuning.UNCONFIRMED_SWING):
        still, walking, running = 1 - other, 0.0, 0.0
    return Witness(sensor, segment, estimate, still, walking, running, cycle + rate_hz * (time_s - sensor.estimate_s))


class ActivityJudge:
    """The leg is `stepping` on stairs too, though their activity is `other`. `chance` is the verdict's."""

    def __init__(self) -> None:
        self.stepping = self.running = False
        self.chance = self._running_share = self._doubt_s = 0.0
        self._at_rest = Activity.UNKNOWN

    def update(self, step_s: float, witnesses: Sequence[Witness], expects_a_step: bool, seated: bool) -> None:
        if not witnesses:
            self.stepping = self.running = False
            self._at_rest, self.chance = Activity.UNKNOWN, 0.0
            return
        still, walking, running = witnesses[0][3:6]
        for other in witnesses[1:]:
            vote = other.segment.vote
            still += vote * (other.still - still)
            walking += vote * (other.walking - walking)
            running += vote * (other.running - running)
        gait, was_stepping = walking + running, self.stepping
        # A slow walker's foot lies flat for longer than the network waits; the last strides say how long.
        lingering = was_stepping and expects_a_step and still + gait > tuning.LINGERING
        self._doubt_s = 0.0 if lingering or gait > tuning.GAIT[was_stepping] else self._doubt_s + step_s + 1e-9
        self.stepping = self._doubt_s <= tuning.BRIEF_DOUBT_S * was_stepping and not seated
        if not self.stepping:
            self.running = False
            self._at_rest, self.chance = (Activity.STILL, still) if still > 0.5 else (Activity.OTHER, 0.0)
            return
        share = step_s / tuning.RUNNING_MEMORY_S if was_stepping and step_s < tuning.RUNNING_MEMORY_S else 1
        self._running_share += (running / (gait + 1e-9) - self._running_share) * share
        self.running = self._running_share > tuning.RUNNING[self.running]
        self.chance = gait

    def activity(self, on_stairs: bool) -> Activity:
        if not self.stepping:
            return self._at_rest
        if on_stairs:
            return Activity.OTHER
        return Activity.RUNNING if self.running else Activity.WALKING

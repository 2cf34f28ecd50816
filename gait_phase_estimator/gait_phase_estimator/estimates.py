"""What comes out of a leg's estimator. A number that is unknown is NaN."""

from typing import NamedTuple

from gait_phase_common.vocabulary import Activity, Event, Phase, Task


class GaitEvent(NamedTuple):
    """`time_s` is when it happened, `detected_s` the time of the sample that revealed it."""

    time_s: float
    detected_s: float
    event: Event


class GaitState(NamedTuple):
    """All that is known of one leg at one sample; the fields are those of the message."""

    time_s: float
    activity: Activity
    phase: Phase
    phase_variable: float
    cycle: float
    cycle_rate_hz: float
    confidence: float
    speed_mps: float


class LegState(NamedTuple):
    """A `GaitState` that goes on through stairs, and what holds in every activity; the fields are the message's."""

    time_s: float
    activity: Activity
    phase: Phase
    phase_variable: float
    cycle: float
    cycle_rate_hz: float
    confidence: float
    speed_mps: float
    contact: float
    task: Task
    incline_rad: float
    step_rise_m: float
    landing_pitch_rad: float
    shoe_pitch_rad: float
    shank_pitch_rad: float
    thigh_pitch_rad: float


class Stride(NamedTuple):
    """One stride, from the heel strike at `start_s` to the next. `speed_source` names a segment."""

    start_s: float
    stride_time_s: float
    stance_time_s: float
    swing_time_s: float
    length_m: float
    speed_mps: float
    cadence_steps_per_min: float
    speed_source: str


class Detection(NamedTuple):
    phase: Phase
    events: tuple[GaitEvent, ...] = ()


class ThighPhase(NamedTuple):
    """`value` is in [0, 1), zero near peak flexion, and NaN until the leg first moves.

    `stride_radius_rad_per_s` is the mean radius in the fourth quadrant on the sample that completes an orbit, else NaN.
    """

    time_s: float
    value: float
    radius_rad_per_s: float
    angle_rad: float
    rate_rad_per_s: float
    stopped: bool
    stride_radius_rad_per_s: float


class _ReleasedUpdate(NamedTuple):
    state: GaitState | None = None
    events: tuple[GaitEvent, ...] = ()
    stride: Stride | None = None
    thigh: ThighPhase | None = None


class LegUpdate(_ReleasedUpdate):
    """What one sample brought. `state` is None for a dropped sample, and while a sensor nearer the ground keeps time.

    `thigh` is the phase variable, on the thigh's samples. `leg` comes with each `state`. It is an attribute and no
    field, so that the tuple unpacks as it always has.
    """

    leg: LegState | None = None

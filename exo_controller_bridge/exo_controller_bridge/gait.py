"""What the bridge is told of a leg, and what it tells a control law. A number that is unknown is NaN."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from gait_phase_common.vocabulary import GROUNDS, Activity, Event, Phase, Task

# A law gets words. Each word's index is its constant in gait_phase_msgs.
ACTIVITIES = tuple(activity.word for activity in Activity)
PHASES = tuple(phase.word for phase in Phase)
TASKS = tuple(task.word for task in Task)
EVENT_CODES = {event.value: event.word for event in Event}

EVENTS = tuple(EVENT_CODES.values())  # in the order of a stride
JOINTS = ("hip", "knee", "ankle")
CLOCKS = ("cycle", "phase_variable")  # what a curve can follow
STEP_TASKS = frozenset(task.word for task in GROUNDS)


class Now(NamedTuple):
    """One moment on both clocks. Stamps are compared with `node_s`; time-outs run on `steady_s`."""

    node_s: float
    steady_s: float


class State(NamedTuple):
    """A GaitState as it was received."""

    stamp_s: float
    activity: str
    phase: str
    phase_variable: float
    cycle: float
    cycle_rate_hz: float
    confidence: float
    speed_mps: float


class Leg(NamedTuple):
    """A LegState as it was received, or a GaitState with nothing known of the rest."""

    stamp_s: float
    activity: str
    phase: str
    phase_variable: float
    cycle: float
    cycle_rate_hz: float
    confidence: float
    speed_mps: float
    contact: float = math.nan
    task: str = "unknown"
    incline_rad: float = math.nan
    step_rise_m: float = math.nan
    landing_pitch_rad: float = math.nan
    shoe_pitch_rad: float = math.nan
    shank_pitch_rad: float = math.nan
    thigh_pitch_rad: float = math.nan


class Foot(NamedTuple):
    """By the contact and the device's load, or else by the phase. The usual times are those of the last steps."""

    in_air: bool = False
    on_ground: bool = False  # neither, while nothing says which
    age_s: float = math.inf  # since it lifted or landed
    stood_s: float = math.inf  # how long the last stance lasted
    swung_s: float = math.inf
    usual_swing_s: float = 0.45
    usual_stance_s: float = 0.7
    lost: bool = False  # the input had a gap, and no sure stance has been seen since


class _ReleasedGait(NamedTuple):
    dt_s: float  # since the previous command
    activity: str
    phase: str
    phase_age_s: float  # how long the phase has lasted
    cycle: float
    phase_variable: float
    speed_mps: float
    events: tuple[str, ...]  # since the previous command
    last_event: str  # empty before the first
    last_event_age_s: float


class Gait(_ReleasedGait):
    """The leg as a law sees it. `cycle` and `phase_variable` are advanced to when the command will take effect.

    The names below are attributes and no fields, so that the tuple unpacks as it always has.
    """

    confidence = cycle_rate_hz = contact = incline_rad = math.nan
    shoe_pitch_rad = shank_pitch_rad = thigh_pitch_rad = math.nan
    task = "unknown"
    foot = Foot()
    other: Leg | None = None  # the other leg, while it is heard
    joint_angles_rad: Mapping[str, float] = MappingProxyType({})  # of the device's joints that are heard
    joint_rates_rad_per_s: Mapping[str, float] = MappingProxyType({})
    load_n = math.nan

    @property
    def stepping(self) -> bool:
        """Forward, on any ground."""
        return self.activity in ("walking", "running") or self.task in STEP_TASKS
